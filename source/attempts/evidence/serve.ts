// Running an attempt's code, and keeping what was seen.
//
//   serve.ts        starts its server
//   web.ts          drives its browser, with the words that browser-words.ts prepares
//   screenshots.ts  ties pictures to the code that they show
//   stop.ts         ends the server and the browser
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import type {Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {noteServer, readServer, serversPath} from '../../store/server.js';
import {Failure} from '../../system/failure.js';
import {readText} from '../../system/files/read.js';
import {makeDirectory} from '../../system/files/write.js';
import type {Environment} from '../../system/process/environment.js';
import {withAbortOnSignal} from '../../system/process/interruption.js';
import {ownerOf} from '../../system/process/owner.js';
import {usersOf} from '../../system/process/processes.js';
import {plainOutput} from '../../system/text/printable.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {claimPorts, isFree} from '../../workspace/ports.js';
import {saveWork} from '../capture/save-work.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {ensureWorkspace} from '../recovery/rebuild.js';
import {createSession} from '../run/session.js';
import {endServer, serverMark, withServerLock} from './stop.js';

const defaultTimeoutMs = 60_000;
const pollIntervalMs = 100;
const maxLinesShown = 20;
const maxTailLength = 64 * 1024;

export const serverLogPath = ({repository}: Project, id: string) => serversPath(repository, id, 'output.log');

async function serveCommand(project: Project): Promise<string> {
	const {workspace: {serve}, untrusted} = await project.settings();
	if (untrusted.includes('workspace.serve')) {
		throw new Failure('workspace.serve is not trusted yet.', {hint: 'Read it and approve it with: git ait trust'});
	}

	if (serve === undefined) {
		throw new Failure('No setting says how to serve this project.', {
			hint: 'Set workspace.serve to a command that listens on $AIT_PORT, such as: npx vite --port $AIT_PORT',
		});
	}

	return serve;
}

/** The port that this process was given, if it is part of the attempt's run. */
export const inheritedPort = ({id}: Attempt) =>
	process.env.AIT_ATTEMPT_ID === id && process.env.AIT_PORT ? Number(process.env.AIT_PORT) : undefined;

async function choosePort({repository}: Project, attempt: Attempt) {
	const port = inheritedPort(attempt);
	return port !== undefined && await isFree(port) ? {port, release: undefined} : claimPorts(repository, attempt.id);
}

/** Any status is an answer. */
async function answers(url: string, signal: AbortSignal): Promise<boolean> {
	const request = http.get(url, {agent: false, signal});
	try {
		await once(request, 'response');
		return true;
	} catch {
		return false;
	} finally {
		request.on('error', () => undefined).destroy();
	}
}

/** A server on `localhost` may listen on either address alone. */
export async function findUrl(port: number, signal: AbortSignal): Promise<string | undefined> {
	for (const url of [`http://127.0.0.1:${port}`, `http://[::1]:${port}`]) {
		if (await answers(url, signal)) {
			return url;
		}
	}

	return undefined;
}

function launch(command: string, {root, environment, log}: {root: string; environment: Environment; log: string}) {
	const output = fs.openSync(log, 'w', 0o600);
	try {
		const child = spawn('sh', ['-c', command], {
			cwd: root, env: {...environment, PWD: root}, detached: true, stdio: ['ignore', output, output],
		});
		child.on('error', () => undefined).unref();
		return child;
	} finally {
		fs.closeSync(output);
	}
}

type Start = {command: string; root: string; port: number; timeoutMs: number; signal: AbortSignal};

/** Resolves with what went wrong, unless the server answers. */
async function startAndWait(project: Project, attempt: Attempt, start: Start): Promise<string | undefined> {
	const {repository} = project;
	const {id} = attempt;
	const {command, root, port, timeoutMs} = start;
	const session = await createSession(project, attempt, root, port);
	const {workspace: {env}} = await project.settings();
	// Without the mark of a run, it outlives the checks and runs that end their own processes.
	const environment = {
		...session.environment, ...(!('PORT' in env) && {PORT: String(port)}), AIT_RUN: undefined, AIT_SERVER: id,
	};
	makeDirectory(serversPath(repository, id));
	const child = launch(command, {root, environment, log: serverLogPath(project, id)});
	// A command may put the server in the background, and end.
	const livingProcess = () => child.exitCode === 0
		? usersOf(root, serverMark(id), true).find(({isMarked}) => isMarked)?.pid
		: child.pid;
	const timeout = AbortSignal.timeout(timeoutMs);
	const signal = AbortSignal.any([start.signal, timeout]);
	while (!signal.aborted) {
		const url = await findUrl(port, signal);
		const owner = ownerOf(livingProcess());
		const ending = child.signalCode ?? (child.exitCode === null ? undefined : `exit ${child.exitCode}`);
		if (owner) {
			noteServer(repository, id, {owner, url});
		} else if (ending !== undefined) {
			return `ended (${ending}) before it answered on port ${port}`;
		}

		if (owner && url) {
			return undefined;
		}

		await setTimeout(pollIntervalMs);
	}

	const seconds = Math.ceil(timeoutMs / 1000);
	return timeout.aborted ? `did not answer on port ${port} within ${seconds} s, and was stopped` : 'was interrupted';
}

async function endOfOutput(project: Project, id: string): Promise<string> {
	const output = plainOutput(readText(serverLogPath(project, id))?.slice(-maxTailLength) ?? '');
	const redacted = await project.store.redactor.redact(output);
	const lines = redacted.trimEnd().split('\n').slice(-maxLinesShown).map(line => `  ${line}`);
	return redacted.trim() === '' ? 'It printed nothing.' : ['The end of its output:', ...lines].join('\n');
}

async function startServer(project: Project, attempt: Attempt, start: Omit<Start, 'port' | 'signal'>): Promise<void> {
	await withServerLock(project.repository, attempt.id, async () => {
		if (readServer(project.repository, attempt.id)?.url) {
			return;
		}

		await endServer(project.repository, attempt);
		const {port, release} = await choosePort(project, attempt);
		try {
			const problem = await withAbortOnSignal(async signal =>
				startAndWait(project, attempt, {...start, port, signal}));
			if (problem !== undefined) {
				const output = await endOfOutput(project, attempt.id);
				await endServer(project.repository, attempt);
				throw new Failure(`The server of ${attempt.shortId} ${problem}.`, {
					hint: `${output}\nworkspace.serve must keep running, and listen on $AIT_PORT.`,
				});
			}
		} finally {
			release?.();
		}
	});
}

/** Resolves with the attempt once its server answers. One that is running already is left as it is. */
export async function serveAttempt(project: Project, attempt: Attempt, timeoutMs = defaultTimeoutMs): Promise<Attempt> {
	if (attempt.url) {
		return attempt;
	}

	const command = await serveCommand(project);
	if (attempt.isLive) {
		const workspace = intactWorkspace(project.repository, attempt);
		if (!workspace) {
			throw new Failure(`The workspace of ${attempt.shortId} is still being made; try again in a moment.`);
		}

		await startServer(project, attempt, {command, root: workspace.root, timeoutMs});
	} else {
		await withFinishedAttempt(project, attempt.id, async found => {
			const present = await ensureWorkspace(project, await saveWork(project, found, 'edits'));
			await startServer(project, present.attempt, {command, root: present.workspace.root, timeoutMs});
		});
	}

	return reloadAttempt(project.store, attempt.id);
}
