// A run that is killed leaves its terminal raw. The shell would mend that, had git not exited in our place as if all
// were well. So the modes are noted before they are changed, and the next command on that terminal puts them back.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import * as v from 'valibot';
import {readText} from '../files/read.js';
import {remove, writeAtomically} from '../files/write.js';
import {isAlive, ownerSchema, thisProcess} from '../process/owner.js';
import {parseJson} from '../text/json.js';
import {isInForeground} from './job-control.js';

const noteSchema = v.object({owner: ownerSchema, modes: v.pipe(v.string(), v.regex(/^[\w:=]+$/u))});

const noteIn = (folder: string) => path.join(folder, String(fs.fstatSync(0).rdev));

export const stty = (...arguments_: string[]) => spawnSync('stty', arguments_, {stdio: ['inherit', 'pipe', 'ignore'], encoding: 'utf8'});

/** The function returned drops the note, once the modes are as they were. */
export function noteModes(folder: string): () => void {
	const {status, stdout} = stty('-g');
	const file = noteIn(folder);
	if (status === 0) {
		writeAtomically(file, JSON.stringify({owner: thisProcess(), modes: stdout.trim()}));
	}

	return () => {
		remove(file);
	};
}

export function mendModes(folder: string): void {
	const file = process.stdout.isTTY && fs.existsSync(folder) ? noteIn(folder) : undefined;
	const note = file && parseJson(noteSchema, readText(file));
	if (note && !isAlive(note.owner, file) && isInForeground()) {
		stty(note.modes);
		remove(file);
		// As it exits, Node puts back the modes that it found, on each of these that is still open.
		process.once('exit', () => {
			for (const descriptor of [0, 1, 2].filter(descriptor => fs.fstatSync(descriptor).isCharacterDevice())) {
				fs.closeSync(descriptor);
			}
		});
	}
}
