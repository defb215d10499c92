import {Buffer} from 'node:buffer';
import {resolveCommit} from '../../git/commands/revision-range.js';
import {operationInProgress} from '../../git/commands/status.js';
import {isLinked} from '../../git/commands/worktree.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {readLastCommand} from '../../store/last-command.js';
import {amendAttempt, type Amendment} from '../../store/records/append.js';
import type {Check} from '../../store/records/event-data.js';
import {keepEvidence} from '../../store/refs/evidence.js';
import {Failure} from '../../system/failure.js';
import {plainOutput} from '../../system/text/printable.js';
import {someOf} from '../../system/text/wording.js';
import {recordedUnfinished} from '../capture/flaws.js';
import {saveWork} from '../capture/save-work.js';
import {stopBackgroundProcesses} from '../cleanup/release.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {expectDebris, clearDebris} from '../recovery/debris.js';
import {withFilesHidden} from '../recovery/hidden-files.js';
import {ensureWorkspace} from '../recovery/rebuild.js';
import {runStep, withSession, type Session} from './session.js';
import {watchForStop, type Limits} from './stopping.js';
import {listUnlandedSource} from './unlanded-files.js';

const maxNamedFiles = 100;
const maxOutputBytes = 256 * 1024;

/** `unlanded` is the source in the workspace that no commit holds. */
type CheckSite = {id: string; workspace: Checkout; session: Session; unlanded: readonly string[]};

type CheckRun = {check: Check; output: Buffer};

/** A check runs on what will land. If it fails there, a second run tells whether it only missed the other files. */
async function runCheck(project: Project, site: CheckSite, command: string): Promise<CheckRun> {
	const {session, unlanded} = site;
	async function run(label: string): Promise<CheckRun> {
		let output = Buffer.alloc(0);
		const record = (chunk: Buffer) => {
			output = Buffer.concat([output, chunk]).subarray(-maxOutputBytes);
			session.record?.(chunk);
		};

		const {exitCode} = await runStep(project, {...session, record}, label, command);
		return {check: {command, passed: exitCode === 0, exitCode}, output};
	}

	if (unlanded.length === 0) {
		return run('Check');
	}

	const without = await withFilesHidden(project, site, unlanded, async () => run('Check'));
	if (without.check.passed || session.interruption.signal) {
		return without;
	}

	const again = await run(`Check again, with ignored files that will not land (${someOf(unlanded, 3)})`);
	const reliesOn = unlanded.slice(0, maxNamedFiles);
	return again.check.passed ? {...again, check: {...again.check, reliesOn}} : again;
}

async function keepOutputs({store}: Project, {id, base, head = base}: Attempt, runs: readonly CheckRun[]) {
	const items = await Promise.all(runs.map(async ({check: {command, passed}, output}) => ({
		kind: 'check',
		name: await store.redactor.redact(command),
		head,
		passed,
		// The first line is either our own heading, or was cut and may begin in the middle of a secret.
		content: await store.redactor.redact(plainOutput(output.toString()).replace(/^\n?.*\n/u, '')),
	})));
	await keepEvidence(store, id, items);
}

/**
 The checks that were given to the attempt's run in this clone, and those in the settings.
 The check commands in a record are never run.
 */
export async function knownChecks(project: Project, attempt: Attempt | undefined): Promise<string[]> {
	const {check, untrusted} = await project.settings();
	const last = attempt && readLastCommand(project.repository, attempt.id, attempt.agent);
	const commands = [...new Set([...last?.checks ?? [], ...check])];
	if (commands.length === 0 && untrusted.includes('check')) {
		throw new Failure('the check in the settings is not trusted, so it cannot run', {hint: 'See: git ait trust'});
	}

	return commands;
}

/** Runs each check on the captured code. A signal stops them, and an interrupted check has no result. */
export async function runChecks(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	{session, commands}: {session: Session; commands: readonly string[]},
): Promise<Check[]> {
	// What the checks leave in the workspace is taken out afterwards. But where the agent left git halfway through
	// something, that state is the agent's own and stays.
	const isHalfway = operationInProgress(workspace) !== undefined || recordedUnfinished(attempt) !== undefined;
	const head = isHalfway ? undefined : await resolveCommit(workspace, 'HEAD');
	const shouldCleanUp = head !== undefined && head === attempt.head;
	if (shouldCleanUp) {
		expectDebris(workspace, head);
	}

	const unlanded = await listUnlandedSource(project, attempt, workspace);
	const site = {
		id: attempt.id, workspace, session, unlanded,
	};
	const runs: CheckRun[] = [];
	for (const command of commands) {
		const run = await runCheck(project, site, command);
		if (session.interruption.signal) {
			break;
		}

		runs.push(run);
	}

	if (shouldCleanUp && isLinked(workspace)) {
		await clearDebris(project, attempt, workspace, 'left by checks');
	}

	const {storePrompts} = await project.settings();
	if (runs.length > 0 && storePrompts) {
		await keepOutputs(project, attempt, runs);
	}

	return runs.map(({check}) => check);
}

/** What to store for the results of checks on the attempt's present code. */
export function checkedAmendment({base, head = base}: Attempt, checks: Check[]): Amendment {
	return {events: [{type: 'checked', data: {head, checks}}]};
}

/** Runs the checks on a finished attempt's code as it is now, and records them. Interrupted, it records none. */
export async function checkAttempt(
	project: Project,
	id: string,
	commands: readonly string[],
	limits: Limits = {},
): Promise<{attempt: Attempt; isComplete: boolean}> {
	return withFinishedAttempt(project, id, async found => {
		const saved = await saveWork(project, found, 'edits');
		const {attempt: present, workspace} = await ensureWorkspace(project, saved);
		// A rebuilt workspace gets back the files that were set aside, and saving notes which are in no commit.
		const {attempt} = saved.workspace ? saved : await saveWork(project, present, 'edits');
		const checks = await withSession(project, attempt, workspace.root, async session => {
			const stopWatcher = watchForStop(project, id, session, limits);
			try {
				return await runChecks(project, attempt, workspace, {session, commands});
			} finally {
				stopWatcher.end();
				await stopBackgroundProcesses(attempt);
			}
		});
		if (checks.length < commands.length) {
			return {isComplete: false, attempt};
		}

		const checked = await amendAttempt(project.store, attempt, checkedAmendment(attempt, checks));
		return {isComplete: true, attempt: checked};
	});
}
