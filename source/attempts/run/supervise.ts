// Sees one run of an attempt through, first or resumed. `runSteps` lists what happens, in order.
import {packRefsIfDue} from '../../git/commands/ref-packing.js';
import {lockWorktree} from '../../git/commands/worktree.js';
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import type {Ending} from '../../store/records/event-data.js';
import {prefixes} from '../../store/refs/names.js';
import {Failure, messageOf} from '../../system/failure.js';
import {exitCodeOf, type Signal} from '../../system/process/interruption.js';
import type {Exit} from '../../system/process/user-command.js';
import {keepBeating} from '../../system/process/owner.js';
import {runningLock} from '../../workspace/markers.js';
import {withCheckpoints} from '../capture/progress.js';
import type {Project} from '../project.js';
import {releaseStashEntries} from '../shared-state/stash.js';
import {withSharedStateWatched} from '../shared-state/watch.js';
import {provideAgentFiles} from './confinement.js';
import {finishRun, releaseIfIdle} from './finish.js';
import {launchCommand} from './launch-command.js';
import {OutputLog} from './output-log.js';
import {provideOutsidePaths} from './outside-paths.js';
import type {ActiveRun, RunPlan} from './plan.js';
import {prepareWorkspace, type PreparedWorkspace} from './prepare-workspace.js';
import {withSession, type Session} from './session.js';
import {editedSince, type StartingPoint} from './starting-point.js';
import {watchForStop} from './stopping.js';

export type RunResult = {
	attempt: Attempt;
	exitCode: number;
	start: StartingPoint;
	isResumed: boolean;
	/** Files of the user's checkout that changed while the command ran. */
	editedMeanwhile: string[];
	/** A signal reached git ait itself, so nothing more should be started. */
	isInterrupted: boolean;
	/** Why git ait stopped the command, if it did. */
	stopReason: string | undefined;
};

/** `failure` is what kept the command from running. It is thrown only once the attempt is saved. */
type CommandOutcome = {ending: Ending; failure?: unknown};
type SavedRun = {result: RunResult; failure: unknown};

/** Runs the command of an attempt that this process has just recorded as started, and records whatever it leaves. */
export async function superviseRun(project: Project, attempt: Attempt, plan: RunPlan): Promise<RunResult> {
	plan.options.onStart?.(attempt, {start: plan.start, isResumed: plan.isResumed});
	const {result, failure} = await runInSession(project, attempt, plan);
	packRefsIfDue(project.repository, prefixes.localRecord);
	if (failure) {
		throw failure instanceof Error ? failure : new Failure(messageOf(failure));
	}

	return result;
}

/** Holds what lasts for the whole run: the heartbeat, the log of output, the session, and the watch for a stop. */
async function runInSession(project: Project, attempt: Attempt, plan: RunPlan): Promise<SavedRun> {
	const {id, shortId, workspace: root} = attempt;
	if (root === undefined) {
		throw new Error(`Attempt ${shortId} was started without a place for its workspace.`);
	}

	const liveFolder = livePath(project.repository, id);
	const stopHeartbeat = keepBeating(liveFolder);
	const log = new OutputLog(liveFolder);
	try {
		return await withSession(project, attempt, root, async unrecorded => {
			const session = {...unrecorded, record: log.record};
			const stopWatcher = watchForStop(project, id, session, plan.options);
			const run = {
				...plan, attempt, session, stopWatcher,
			};
			try {
				return await runSteps(project, run, log);
			} finally {
				stopWatcher.end();
			}
		});
	} catch (error) {
		throw new Failure(`Could not save attempt ${shortId}: ${messageOf(error)}`, {
			hint: `Nothing was deleted; its files are in ${root}. Once the cause is mended: git ait recover ${shortId}`,
			cause: error,
		});
	} finally {
		log.close();
		stopHeartbeat();
	}
}

async function runSteps(project: Project, run: ActiveRun, log: OutputLog): Promise<SavedRun> {
	const {ending, failure} = await prepareAndLaunch(project, run);
	// After a `^C` or a prompt, the next message should start on a line of its own.
	if (log.isMidLine && run.options.stdout?.isTTY) {
		project.notify('');
	}

	const [saved, editedMeanwhile] = await Promise.all([
		finishRun(project, run, ending),
		editedSince(project, run.start).catch(() => []),
	]);
	const {signal} = run.session.interruption;
	const attempt = await withScreenshotsTied(project, await releaseIfIdle(project, run, saved));
	// A ref that is left over does no harm.
	await releaseStashEntries(project, attempt).catch(() => undefined);
	const result = {
		attempt,
		exitCode: ending.exitCode ?? (signal ? exitCodeOf(signal) : 1),
		start: run.start,
		isResumed: run.isResumed,
		editedMeanwhile,
		isInterrupted: signal !== undefined,
		stopReason: run.stopWatcher.reason(),
	};
	return {result, failure};
}

async function withScreenshotsTied(project: Project, attempt: Attempt): Promise<Attempt> {
	if (!attempt.facts.evidence?.some(({tree}) => tree !== undefined)) {
		return attempt;
	}

	const {tieScreenshots} = await import('../evidence/screenshots.js');
	return tieScreenshots(project, attempt);
}

/** The steps up to the end of the command. It never throws, since the attempt must be saved whatever goes wrong. */
async function prepareAndLaunch(project: Project, run: ActiveRun): Promise<CommandOutcome> {
	const {attempt, session} = run;
	try {
		const {workspace, setupFailure} = await obtainWorkspace(project, run);
		await provideAgentFiles(project, run, workspace);
		// The command may print a `.env` file that setup made, and then delete it.
		await project.store.redactor.prepare();
		lockWorktree(workspace, runningLock(attempt.shortId));
		const {signal} = session.interruption;
		if (signal) {
			return {ending: {status: 'stopped', signal}};
		}

		if (setupFailure) {
			return {ending: {status: 'failed'}, failure: setupFailure};
		}

		await provideOutsidePaths(project, run, workspace);
		const launch = async () => launchCommand(project, run);
		const launchWithCheckpoints = async () => withCheckpoints(project, attempt, workspace, launch);
		const exit = await withSharedStateWatched(project, attempt, workspace, launchWithCheckpoints);
		return {ending: endingOf(exit, session)};
	} catch (error) {
		return {ending: {status: 'failed'}, failure: error};
	}
}

async function obtainWorkspace(project: Project, {attempt, session, workspace}: ActiveRun): Promise<PreparedWorkspace> {
	return workspace.kind === 'new'
		? prepareWorkspace(project, attempt, session, workspace.files)
		: {workspace: workspace.checkout, setupFailure: undefined};
}

const stoppingSignals = new Set<Signal | undefined>(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGKILL', 'SIGPIPE']);

function endingOf({exitCode, signal}: Exit, {interruption}: Session): Ending {
	const wasInterrupted = exitCode === exitCodeOf('SIGINT') || interruption.signal !== undefined;
	if (wasInterrupted || stoppingSignals.has(signal)) {
		return {status: 'stopped', exitCode, signal};
	}

	return {status: exitCode === 0 ? 'succeeded' : 'failed', exitCode, signal};
}
