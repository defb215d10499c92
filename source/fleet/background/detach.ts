// Runs an attempt in another git-ait process, which outlives this one. The two talk through files in a private folder.
//
//   detach.ts    starts the background process, and is that process's side too
//   tmux.ts      gives it a terminal, for `attach` and `send`
//   follow.ts    passes on its output, for `logs -f`
//   waiting.ts   waits for it or stops it, for `wait` and `stop`
import {spawn} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import * as v from 'valibot';
import {statePath, type Repository} from '../../git/repository.js';
import {socketPointerPath} from '../../store/live.js';
import {Failure, usageFailure, messageOf} from '../../system/failure.js';
import {tryLock, type Release} from '../../system/files/lock.js';
import {readText, exists} from '../../system/files/read.js';
import {remove, writeAtomically, removeIfEmpty} from '../../system/files/write.js';
import {withholdVariables} from '../../system/process/environment.js';
import {parseJson} from '../../system/text/json.js';
import {startInTmux, isTmuxRunning} from './tmux.js';

const startedSchema = v.object({id: v.string()});
const failedSchema = v.object({message: v.string(), hint: v.optional(v.string()), exitCode: v.number()});
const answerSchema = v.union([startedSchema, failedSchema]);

type Answer = v.InferOutput<typeof answerSchema>;

const folderPrefix = 'git-ait-';
const startTimeoutMs = 120_000;
const answerReadTimeoutMs = 10_000;
const pollIntervalMs = 20;

const filesIn = (folder: string) => ({
	requestFile: path.join(folder, 'request'),
	answerFile: path.join(folder, 'answer'),
	socket: path.join(folder, 'tmux'),
});

/** Held by the background process until it has done everything, including applying the attempt. */
export const backgroundLock = (repository: Repository, id: string) =>
	statePath(repository, 'locks', `background-${id}`);

/** Starts `git ait background`, under tmux if that is wanted and works. Returns a way to ask whether it has exited. */
async function launch(folder: string, wantsTerminal: boolean): Promise<() => Promise<boolean>> {
	const [, script] = process.argv;
	if (script === undefined) {
		throw new Error('Node was started without a script, so git-ait cannot start itself again.');
	}

	const {socket} = filesIn(folder);
	const arguments_ = [script, 'background', folder];
	if (wantsTerminal && await startInTmux(socket, [process.execPath, ...arguments_])) {
		return async () => !await isTmuxRunning(socket);
	}

	const child = spawn(process.execPath, arguments_, {detached: true, stdio: 'ignore'});
	child.on('error', () => undefined).unref();
	return async () => child.exitCode !== null || child.signalCode !== null;
}

async function waitForAnswer(folder: string, checkExited: () => Promise<boolean>): Promise<Answer | undefined> {
	const {requestFile, answerFile} = filesIn(folder);
	const deadline = Date.now() + startTimeoutMs;
	for (;;) {
		const hasExited = await checkExited();
		const answer = parseJson(answerSchema, readText(answerFile));
		if (answer !== undefined || hasExited || Date.now() > deadline) {
			// Removing the request tells the background process that it may remove the folder.
			remove(hasExited ? folder : requestFile);
			return answer;
		}

		await setTimeout(pollIntervalMs);
	}
}

/** Resolves with the attempt's id once it has started, or fails as the run would have. */
export async function startInBackground(request: unknown, wantsTerminal: boolean): Promise<string> {
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), folderPrefix));
	fs.writeFileSync(filesIn(folder).requestFile, JSON.stringify(request));
	const checkExited = await launch(folder, wantsTerminal);
	const answer = await waitForAnswer(folder, checkExited);
	if (!answer) {
		throw new Failure('The run did not start in the background; try it without --detach to see why.');
	}

	if ('id' in answer) {
		return answer.id;
	}

	throw new Failure(answer.message, answer);
}

function failureAnswer(error: unknown): Answer {
	const message = messageOf(error);
	return error instanceof Failure ? {message, hint: error.hint, exitCode: error.exitCode} : {message, exitCode: 1};
}

/** The process that started this one removes the request when it has read the answer. */
async function removeFolderOnceRead(folder: string): Promise<void> {
	const {requestFile, answerFile, socket} = filesIn(folder);
	for (let waitedMs = 0; exists(requestFile) && waitedMs < answerReadTimeoutMs; waitedMs += pollIntervalMs) {
		await setTimeout(pollIntervalMs);
	}

	for (const file of [requestFile, answerFile, socket]) {
		remove(file);
	}

	removeIfEmpty(folder);
}

/** Carries out a request and resolves with an exit code. It calls `announce` as soon as its attempt exists. */
type BackgroundWork = (request: string, announce: (repository: Repository, id: string) => void) => Promise<number>;

/** The background process's side of `startInBackground`. */
export async function serveInBackground(folder: string, work: BackgroundWork): Promise<number> {
	const {requestFile, answerFile, socket} = filesIn(folder);
	const request = path.basename(folder).startsWith(folderPrefix) ? readText(requestFile) : undefined;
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
				writeAtomically(socketPointerPath(repository, id), socket);
			}

			writeAtomically(answerFile, JSON.stringify({id}));
		});
	} catch (error) {
		if (!exists(answerFile)) {
			writeAtomically(answerFile, JSON.stringify(failureAnswer(error)));
		}

		throw error;
	} finally {
		await removeFolderOnceRead(folder);
		release?.();
	}
}
