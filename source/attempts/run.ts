import path from 'node:path';
import {anything} from '../git/refs.js';
import type {Checkout} from '../git/repository.js';
import {lockWorktree} from '../git/worktree.js';
import {createAttempt, type Amendment} from '../store/append.js';
import {livePath, type Attempt} from '../store/attempt.js';
import type {Ending} from '../store/events.js';
import {newId} from '../store/ids.js';
import {reloadAttempt} from '../store/lookup.js';
import {refName, shortId} from '../store/ref-names.js';
import {Spool} from '../store/spool.js';
import {findExecutable} from '../system/executable.js';
import {Failure, messageOf} from '../system/failure.js';
import {exists, makeDirectory} from '../system/files.js';
import {exitCodeOf, type Signal} from '../system/interruption.js';
import {launchRecorded, type Exit} from '../system/launch.js';
import {keepBeating, thisProcess} from '../system/owner.js';
import {endMarkedUsers} from '../system/processes.js';
import {firstLine, oneLine, quoteCommand} from '../system/text.js';
import {chooseLocation} from '../workspace/create.js';
import {runMark} from '../workspace/environment.js';
import {runChecks} from './checks.js';
import {findLocalFiles, furnishWorkspace, workspaceFact} from './furnish.js';
import {withCheckpoints} from './progress.js';
import type {Project} from './project.js';
import {endRun, saveWork} from './salvage.js';
import {withSession, type Session} from './session.js';
import {editedSince, findStartingPoint, type StartingPoint} from './starting-point.js';

export type RunRequest = {
	command: string[];
	intent?: string;
	base?: string;
	dirty?: boolean;
	/** In place of the `check` setting. */
	checks?: string[];
	/** Where the command's standard output goes. */
	stdout: NodeJS.WriteStream;
	onStart?: (attempt: Attempt, start: StartingPoint) => void;
};

export type RunResult = {
	attempt: Attempt;
	exitCode: number;
	start: StartingPoint;
	/** Files of the user's checkout that changed while the command ran. */
	editedMeanwhile: string[];
	/** A signal reached us, so nothing more should be started. */
	isInterrupted: boolean;
};

const userDirectory = ({repository}: Project) => path.resolve(repository.root, repository.prefix);

/** A mistyped command makes no attempt. One that only setup or another base provides is given its chance. */
async function verifyCommand(project: Project, {command: [program = ''], base}: RunRequest): Promise<void> {
	const {workspace: {setup, env}} = await project.settings();
	const mayAppear = 'PATH' in env || (program.includes('/') && !path.isAbsolute(program) && (setup.length > 0 || base !== undefined));
	if (!mayAppear && !findExecutable(program, userDirectory(project))) {
		throw cannotRun(program, userDirectory(project));
	}
}

export function cannotRun(program: string, directory: string): Failure {
	if (program.includes('/') && exists(path.resolve(directory, program))) {
		return new Failure(`Not an executable file: ${oneLine(program)}`, {exitCode: 126});
	}

	return new Failure(`Command not found: ${oneLine(program)}${/\s/u.test(program) ? '; to run a shell line, use sh -c \'…\'' : ''}`, {exitCode: 127});
}

async function recordStart(project: Project, request: RunRequest, start: StartingPoint): Promise<Attempt> {
	const {repository, store} = project;
	const id = newId();
	const {base} = start;
	const root = chooseLocation(repository, await project.settings(), shortId(id));
	// Redacted before it is cut, since half a secret matches no rule.
	const title = request.intent?.trim() ? request.intent.trim() : firstLine(await store.redactor.redact(quoteCommand(request.command))).slice(0, 200);
	makeDirectory(livePath(repository, id));
	return createAttempt(store, id, {
		events: [
			{
				type: 'created', data: {
					intent: {id: newId(), title}, agent: 'shell', command: request.command, base, directory: repository.prefix || undefined, dirty: start.isDirty || undefined,
				},
			},
			{type: 'started', data: {}},
		],
		facts: {
			isOwn: true, owner: thisProcess(), workspace: workspaceFact(repository, root), foundations: [base],
		},
		refs: [{ref: refName('code', id), to: base, from: anything}],
	});
}

async function launchCommand(project: Project, request: RunRequest, session: Session): Promise<Exit> {
	const {environment, interruption} = session;
	const [program = '', ...arguments_] = request.command;
	// The user's subfolder may hold no tracked file, and a script of theirs may not be committed.
	const directory = path.resolve(session.root, project.repository.prefix);
	makeDirectory(directory);
	const file = findExecutable(program, directory, environment.PATH) ? program : findExecutable(program, userDirectory(project));
	if (file === undefined) {
		throw cannotRun(program, directory);
	}

	return launchRecorded({
		command: [file, ...arguments_], directory, environment, interruption,
	}, session.record!, request.stdout);
}

const stoppingSignals = new Set<Signal | undefined>(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGKILL', 'SIGPIPE']);

function endingOf({exitCode, signal}: Exit, {interruption}: Session): Ending {
	const isStopped = stoppingSignals.has(signal) || exitCode === exitCodeOf('SIGINT') || interruption.signal !== undefined;
	const status = exitCode === 0 ? 'succeeded' : 'failed';
	return {status: isStopped ? 'stopped' : status, exitCode, signal};
}

/** Captures the result and runs the checks on it. Their outcome is stored with the end of the run. */
async function check(project: Project, attempt: Attempt, session: Session, commands: readonly string[]): Promise<Amendment> {
	const {attempt: captured, workspace} = await saveWork(project, await reloadAttempt(project.store, attempt.id), 'end of run');
	const checks = workspace ? await runChecks(project, captured, workspace, {session, commands}) : [];
	return checks.length > 0 ? {events: [{type: 'checked', data: {head: captured.head!, checks}}]} : {};
}

type Outcome = {ending: Ending; checked?: Amendment; failure?: unknown};

async function work(project: Project, request: RunRequest, attempt: Attempt, {session, localFiles}: {session: Session; localFiles: string[]}): Promise<Outcome> {
	const settings = await project.settings();
	let workspace: Checkout;
	let ending: Ending;
	try {
		const furnished = await furnishWorkspace(project, attempt, session, localFiles);
		workspace = furnished.workspace;
		lockWorktree(workspace, `git ait: attempt ${attempt.shortId} is running`);
		const {signal} = session.interruption;
		if (signal) {
			return {ending: {status: 'stopped', signal}};
		}

		if (furnished.setupFailure) {
			return {ending: {status: 'failed'}, failure: furnished.setupFailure};
		}

		ending = endingOf(await withCheckpoints(project, attempt, workspace, async () => launchCommand(project, request, session)), session);
	} catch (error) {
		return {ending: {status: 'failed'}, failure: error};
	}

	if (ending.status === 'stopped') {
		await endMarkedUsers(workspace.root, runMark(attempt.id));
	}

	const commands = request.checks?.length ? request.checks : settings.check;
	return {ending, checked: ending.status === 'succeeded' && commands.length > 0 ? await check(project, attempt, session, commands) : {}};
}

async function supervise(project: Project, request: RunRequest, attempt: Attempt, {start, localFiles}: {start: StartingPoint; localFiles: string[]}) {
	return withSession(project, attempt, attempt.workspace!, async session => {
		const spool = new Spool(livePath(project.repository, attempt.id));
		const record: Session['record'] = chunk => {
			spool.write(chunk);
		};

		const {ending, checked, failure} = await work(project, request, attempt, {session: {...session, record}, localFiles});
		spool.close();
		const [saved, editedMeanwhile] = await Promise.all([
			endRun(project, await reloadAttempt(project.store, attempt.id), ending, checked),
			editedSince(project, start).catch(() => []),
		]);
		const {signal} = session.interruption;
		const result: RunResult = {
			attempt: saved.attempt, exitCode: ending.exitCode ?? (signal ? exitCodeOf(signal) : 1), start, editedMeanwhile, isInterrupted: signal !== undefined,
		};
		return {result, failure};
	});
}

/** Runs a command in a workspace of its own, and records whatever it leaves there. */
export async function runAttempt(project: Project, request: RunRequest): Promise<RunResult> {
	await verifyCommand(project, request);
	const [start, localFiles] = await Promise.all([findStartingPoint(project, request), findLocalFiles(project)]);
	const attempt = await recordStart(project, request, start);
	const stopBeating = keepBeating(livePath(project.repository, attempt.id));
	request.onStart?.(attempt, start);
	const {result, failure} = await supervise(project, request, attempt, {start, localFiles}).catch((error: unknown) => {
		throw new Failure(`Could not save attempt ${attempt.shortId}: ${messageOf(error)}`, {
			hint: `Nothing was deleted; its files are in ${attempt.workspace}. Once the cause is mended: git ait recover ${attempt.shortId}`, cause: error,
		});
	}).finally(stopBeating);
	if (failure) {
		throw failure instanceof Error ? failure : new Failure(messageOf(failure));
	}

	return result;
}
