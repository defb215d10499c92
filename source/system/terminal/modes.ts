// A run that is killed leaves its terminal raw. The shell would mend that, had git not exited in our place as if all
// were well. So the modes are saved before they are changed, and the next command on that terminal puts them back.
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

const savedModesSchema = v.object({owner: ownerSchema, modes: v.pipe(v.string(), v.regex(/^[\w:=]+$/u))});

/** Each terminal has a file, named by its device number. */
const savedModesFile = (folder: string) => path.join(folder, String(fs.fstatSync(0).rdev));

export const stty = (...arguments_: string[]) =>
	spawnSync('stty', arguments_, {stdio: ['inherit', 'pipe', 'ignore'], encoding: 'utf8'});

/** Saves the terminal's modes. Call the returned function to delete them, once they are as they were. */
export function saveModes(folder: string): () => void {
	const {status, stdout} = stty('-g');
	const file = savedModesFile(folder);
	if (status === 0) {
		writeAtomically(file, JSON.stringify({owner: thisProcess(), modes: stdout.trim()}));
	}

	return () => {
		remove(file);
	};
}

/** As it exits, Node puts back the modes that it found, on each of stdin, stdout and stderr that is still open. */
function closeTerminalOnExit(): void {
	process.once('exit', () => {
		const terminals = [0, 1, 2].filter(descriptor => fs.fstatSync(descriptor).isCharacterDevice());
		for (const descriptor of terminals) {
			fs.closeSync(descriptor);
		}
	});
}

/** Puts back the modes that a killed run saved for this terminal, if there are any. */
export function mendModes(folder: string): void {
	if (!process.stdout.isTTY || !fs.existsSync(folder)) {
		return;
	}

	const file = savedModesFile(folder);
	const saved = parseJson(savedModesSchema, readText(file));
	if (saved && !isAlive(saved.owner, file) && isInForeground()) {
		stty(saved.modes);
		remove(file);
		closeTerminalOnExit();
	}
}
