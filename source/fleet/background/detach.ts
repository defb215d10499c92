// Runs an attempt in another git-ait process, which outlives this one. The two talk through a private folder.
import {spawn} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import * as v from 'valibot';
import {statePath, type Repository} from '../../git/repository.js';
import {Failure, usageFailure, messageOf} from '../../system/failure.js';
import {tryLock, type Release} from '../../system/files/lock.js';
import {readText, exists} from '../../system/files/read.js';
import {remove, writeAtomically, removeIfEmpty} from '../../system/files/write.js';
import {withholdVariables} from '../../system/process/environment.js';
import {parseJson} from '../../system/text/json.js';
import {startInTmux, isTmuxRunning, socketNote} from './tmux.js';

const answerSchema = v.union([v.object({id: v.string()}), v.object({message: v.string(), hint: v.optional(v.string()), exitCode: v.number()})]);

const patience = 120_000;

/** Held by the background process until it has done all, applying included. */
export const backgroundLock = (repository: Repository, id: string) => statePath(repository, 'locks', `background-${id}`);

/** Resolves with the attempt's id once it has started, or fails as the run would have. */
export async function startInBackground(request: unknown, wantsTerminal: boolean): Promise<string> {
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'git-ait-'));
	const command = [process.execPath, process.argv[1]!, 'background', folder];
	const socket = path.join(folder, 'tmux');
	fs.writeFileSync(path.join(folder, 'request'), JSON.stringify(request));
	const child = wantsTerminal && await startInTmux(socket, command) ? undefined : spawn(command[0]!, command.slice(1), {detached: true, stdio: 'ignore'});
	child?.on('error', () => undefined).unref();
	for (const deadline = Date.now() + patience; ;) {
		const isGone = child ? (child.exitCode ?? child.signalCode) !== null : !await isTmuxRunning(socket);
		const answer = parseJson(answerSchema, readText(path.join(folder, 'answer')));
		if (answer ?? (isGone || Date.now() > deadline)) {
			remove(isGone ? folder : path.join(folder, 'request'));
			if (answer && 'id' in answer) {
				return answer.id;
			}

			throw new Failure(answer?.message ?? 'The run did not start in the background; try it without --detach to see why.', answer);
		}

		await setTimeout(20);
	}
}

/** The other side. `work` calls `announce` when its attempt exists. */
export async function serveInBackground(folder: string, work: (request: string, announce: (repository: Repository, id: string) => void) => Promise<number>): Promise<number> {
	const [requestFile, answerFile, socket] = [path.join(folder, 'request'), path.join(folder, 'answer'), path.join(folder, 'tmux')];
	const request = path.basename(folder).startsWith('git-ait-') ? readText(requestFile) : undefined;
	if (request === undefined) {
		throw usageFailure('git ait background is for git ait run --detach to call.');
	}

	// An agent's own tmux commands must not reach this server.
	withholdVariables('TMUX', 'TMUX_PANE');
	let release: Release | undefined;
	try {
		return await work(request, (repository, id) => {
			release = tryLock(backgroundLock(repository, id));
			if (exists(socket)) {
				writeAtomically(socketNote(repository, id), socket);
			}

			writeAtomically(answerFile, JSON.stringify({id}));
		});
	} catch (error) {
		if (!exists(answerFile)) {
			writeAtomically(answerFile, JSON.stringify({message: messageOf(error), ...(error instanceof Failure ? {hint: error.hint, exitCode: error.exitCode} : {exitCode: 1})}));
		}

		throw error;
	} finally {
		for (let waited = 0; exists(requestFile) && waited < 10_000; waited += 20) {
			await setTimeout(20);
		}

		for (const file of [requestFile, answerFile, socket]) {
			remove(file);
		}

		removeIfEmpty(folder);
		release?.();
	}
}
