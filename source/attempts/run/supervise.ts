// Sees one run of an attempt through, first or resumed: the command, its checks, and saving all of it.
import {packRefsIfDue} from '../../git/commands/ref-packing.js';
import {lockWorktree} from '../../git/commands/worktree.js';
import {hasChanges, livePath, type Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import type {Amendment} from '../../store/records/append.js';
import type {Ending} from '../../store/records/events.js';
import {prefixes} from '../../store/refs/names.js';
import {Spool} from '../../store/spool.js';
import {Failure, messageOf} from '../../system/failure.js';
import {exitCodeOf, type Signal} from '../../system/process/interruption.js';
import type {Exit} from '../../system/process/launch.js';
import {keepBeating} from '../../system/process/owner.js';
import {endMarkedUsers} from '../../system/process/processes.js';
import {runMark} from '../../workspace/environment.js';
import {runningLock} from '../../workspace/markers.js';
import {withCheckpoints} from '../capture/progress.js';
import {
	endRun, learnWorkspaceValues, saveWork, type Saved,
} from '../capture/save-work.js';
import {recordConversation} from '../conversation/record.js';
import type {Project} from '../project.js';
import {runChecks} from './checks.js';
import {launchCommand, type Launching} from './launch-command.js';
import type {PreparedWorkspace} from './prepare-workspace.js';
import {withSession, type Session} from './session.js';
import {editedSince, type StartingPoint} from './starting-point.js';
import {watchForStop, type Limits} from './stopping.js';

export type Run = Launching & Limits & {
	start: StartingPoint;
	isResumed: boolean;
	furnish: (session: Session) => Promise<PreparedWorkspace>;
};

export type RunResult = {
	attempt: Attempt;
	exitCode: number;
	start: StartingPoint;
	isResumed: boolean;
	/** Files of the user's checkout that changed while the command ran. */
	editedMeanwhile: string[];
	/** A signal reached us, so nothing more should be started. */
	isInterrupted: boolean;
	/** Why we stopped it, if we did. */
	stopReason: string | undefined;
};

const stoppingSignals = new Set<Signal | undefined>(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGKILL', 'SIGPIPE']);

function endingOf({exitCode, signal}: Exit, {interruption}: Session): Ending {
	const isStopped = stoppingSignals.has(signal) || exitCode === exitCodeOf('SIGINT') || interruption.signal !== undefined;
	const status = exitCode === 0 ? 'succeeded' : 'failed';
	return {status: isStopped ? 'stopped' : status, exitCode, signal};
}

async function work(project: Project, attempt: Attempt, run: Run, session: Session): Promise<{ending: Ending; failure?: unknown}> {
	try {
		const {workspace, setupFailure} = await run.furnish(session);
		learnWorkspaceValues(project, attempt, workspace);
		lockWorktree(workspace, runningLock(attempt.shortId));
		const {signal} = session.interruption;
		if (signal) {
			return {ending: {status: 'stopped', signal}};
		}

		if (setupFailure) {
			return {ending: {status: 'failed'}, failure: setupFailure};
		}

		return {ending: endingOf(await withCheckpoints(project, attempt, workspace, async () => launchCommand(project, attempt, session, run)), session)};
	} catch (error) {
		return {ending: {status: 'failed'}, failure: error};
	}
}

/** Captures the result and runs the checks on it. Their outcome is stored with the end of the run. */
async function check(project: Project, attempt: Attempt, session: Session, commands: readonly string[]): Promise<{attempt: Attempt; checked?: Amendment}> {
	const {attempt: captured, workspace} = await saveWork(project, attempt, 'end of run');
	const checks = workspace ? await runChecks(project, captured, workspace, {session, commands}) : [];
	return {
		attempt: await reloadAttempt(project.store, attempt.id),
		checked: checks.length > 0 ? {events: [{type: 'checked', data: {head: captured.head!, checks}}]} : undefined,
	};
}

async function windUp(project: Project, id: string, run: Run, {session, ending, stopReason}: {session: Session; ending: Ending; stopReason: () => string | undefined}): Promise<Saved> {
	// Nobody is there to use what an unattended command leaves running.
	const endLeftovers = async () => endMarkedUsers(session.root, runMark(id), stopReason() !== undefined);
	if (ending.status === 'stopped' || !run.stdout) {
		await endLeftovers();
	}

	const settings = await project.settings();
	const commands = run.checks?.length ? run.checks : settings.check;
	const recorded = await recordConversation(project, await reloadAttempt(project.store, id));
	const {attempt, checked} = ending.status === 'succeeded' && commands.length > 0 ? await check(project, recorded, session, commands) : {attempt: recorded};
	if (attempt !== recorded && (session.interruption.signal !== undefined || !run.stdout)) {
		await endLeftovers();
	}

	return endRun(project, attempt, {...ending, reason: ending.status === 'stopped' ? stopReason() : undefined}, checked);
}

/** Many conversations only ask a question. Their workspaces would pile up with nothing to decide. */
async function releaseIfIdle(project: Project, saved: Saved, {invocation}: Run): Promise<Attempt> {
	const {attempt} = saved;
	const isIdle = invocation.adapter && (!hasChanges(attempt) || attempt.status === 'applied') && !attempt.facts.skipped && !attempt.facts.rebase;
	if (!isIdle) {
		return attempt;
	}

	const {releaseWorkspace} = await import('../cleanup/release.js');
	return releaseWorkspace(project, saved);
}

/** Runs the command of an attempt that this process has just recorded as started, and records whatever it leaves. */
export async function superviseRun(project: Project, attempt: Attempt, run: Run): Promise<RunResult> {
	const folder = livePath(project.repository, attempt.id);
	const stopBeating = keepBeating(folder);
	const spool = new Spool(folder);
	let watch: ReturnType<typeof watchForStop> | undefined;
	let isMidLine = false;
	const record: Session['record'] = chunk => {
		isMidLine = chunk.at(-1) !== 0x0A;
		spool.write(chunk);
	};

	const {result, failure} = await withSession(project, attempt, attempt.workspace!, async unrecorded => {
		const session = {...unrecorded, record};
		watch = watchForStop(project, attempt.id, session, run);
		const {ending, failure} = await work(project, attempt, run, session);
		// After a `^C` or a prompt, what we say next starts on a line of its own.
		if (isMidLine && run.stdout?.isTTY) {
			project.notify('');
		}

		const [saved, editedMeanwhile] = await Promise.all([windUp(project, attempt.id, run, {session, ending, stopReason: watch.reason}), editedSince(project, run.start).catch(() => [])]);
		const {signal} = session.interruption;
		const exitCode = ending.exitCode ?? (signal ? exitCodeOf(signal) : 1);
		return {
			failure,
			result: {
				attempt: await releaseIfIdle(project, saved, run),
				exitCode,
				start: run.start,
				isResumed: run.isResumed,
				editedMeanwhile,
				isInterrupted: signal !== undefined,
				stopReason: watch.reason(),
			},
		};
	}).catch((error: unknown) => {
		throw new Failure(`Could not save attempt ${attempt.shortId}: ${messageOf(error)}`, {
			hint: `Nothing was deleted; its files are in ${attempt.workspace}. Once the cause is mended: git ait recover ${attempt.shortId}`, cause: error,
		});
	}).finally(() => {
		watch?.end();
		spool.close();
		stopBeating();
	});
	packRefsIfDue(project.repository, prefixes.localRecord);
	if (failure) {
		throw failure instanceof Error ? failure : new Failure(messageOf(failure));
	}

	return result;
}
