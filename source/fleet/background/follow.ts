// Passes on a running attempt's output as it comes, in whole lines, so that each can be redacted.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {StringDecoder} from 'node:string_decoder';
import {setTimeout} from 'node:timers/promises';
import {learnWorkspaceValues} from '../../attempts/capture/save-work.js';
import type {Project} from '../../attempts/project.js';
import {livePath, type Attempt} from '../../store/attempt.js';
import {openSpoolParts} from '../../store/spool.js';
import {exists} from '../../system/files/read.js';
import {isAlive} from '../../system/process/owner.js';
import {plainOutput} from '../../system/text/printable.js';

const longestLine = 64 * 1024;

/** Resolves with whether there was a spool to follow. One that is open can be read to its end after the run has removed it. */
export async function followOutput(project: Project, attempt: Attempt, print: (text: string) => boolean): Promise<boolean> {
	const {repository, store} = project;
	const folder = livePath(repository, attempt.id);
	const decoder = new StringDecoder();
	const buffer = Buffer.alloc(longestLine);
	let part = -1;
	let descriptor: number | undefined;
	let pending = '';
	let isWanted = true;
	const pass = async (text: string) => {
		isWanted &&= text === '' || print(await store.redactor.redact(plainOutput(text)));
	};

	const drain = async () => {
		for (let size = 1; size > 0;) {
			size = descriptor === undefined ? 0 : fs.readSync(descriptor, buffer);
			pending += decoder.write(buffer.subarray(0, size));
			const end = pending.length > longestLine ? pending.length : pending.lastIndexOf('\n') + 1;
			await pass(pending.slice(0, end));
			pending = pending.slice(end);
		}
	};

	learnWorkspaceValues(project, attempt);
	const {owner} = attempt.facts;
	for (let isLive = true; isLive && isWanted;) { // eslint-disable-line no-unmodified-loop-condition
		isLive = owner !== undefined && exists(folder) && isAlive(owner, folder);
		for (const next of openSpoolParts(folder, part)) {
			await drain();
			if (descriptor !== undefined) {
				fs.closeSync(descriptor);
			}

			({part, descriptor} = next);
		}

		await drain();
		await setTimeout(isLive ? 100 : 0);
	}

	await pass(pending && `${pending}\n`);
	return descriptor !== undefined;
}
