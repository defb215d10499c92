// The steps of a run after its command has ended.
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import type {Amendment} from '../../store/records/append.js';
import type {Ending} from '../../store/records/event-data.js';
import {endMarkedUsers} from '../../system/process/processes.js';
import {runMark} from '../../workspace/environment.js';
import {endRun, saveWork, type Saved} from '../capture/save-work.js';
import {recordConversation} from '../conversation/record.js';
import type {Project} from '../project.js';
import {checkedAmendment, runChecks} from './checks.js';
import type {ActiveRun} from './plan.js';

/** Records the conversation, runs the checks if the command succeeded, and stores the work with how the run ended. */
export async function finishRun(project: Project, run: ActiveRun, ending: Ending): Promise<Saved> {
	const {options, session, stopWatcher} = run;
	const wasStopped = ending.status === 'stopped';
	// Nobody is there to use what an unattended command leaves running.
	const isUnattended = !options.stdout;
	if (wasStopped || isUnattended) {
		await stopLeftoverProcesses(run);
	}

	const settings = await project.settings();
	const checkCommands = options.checks?.length ? options.checks : settings.check;
	const attempt = await recordConversation(project, await reloadAttempt(project.store, run.attempt.id));
	if (ending.status !== 'succeeded' || checkCommands.length === 0) {
		return endRun(project, attempt, {...ending, reason: wasStopped ? stopWatcher.reason() : undefined});
	}

	const checked = await captureAndCheck(project, run, attempt, checkCommands);
	if (session.interruption.signal !== undefined || isUnattended) {
		await stopLeftoverProcesses(run);
	}

	return endRun(project, checked.attempt, ending, checked.results);
}

async function stopLeftoverProcesses({attempt, session, stopWatcher}: ActiveRun): Promise<void> {
	const wasStoppedByUs = stopWatcher.reason() !== undefined;
	await endMarkedUsers(session.root, runMark(attempt.id), wasStoppedByUs);
}

/** Captures the work and runs the checks on it. Their `results` are for the caller to store with the end of the run. */
async function captureAndCheck(
	project: Project,
	{session}: ActiveRun,
	attempt: Attempt,
	commands: readonly string[],
): Promise<{attempt: Attempt; results: Amendment | undefined}> {
	const {attempt: captured, workspace} = await saveWork(project, attempt, 'end of run');
	const checks = workspace ? await runChecks(project, captured, workspace, {session, commands}) : [];
	return {
		attempt: await reloadAttempt(project.store, attempt.id),
		results: checks.length > 0 ? checkedAmendment(captured, checks) : undefined,
	};
}

/** Many conversations with an agent only ask a question. Their workspaces would pile up with nothing to decide. */
export async function releaseIfIdle(project: Project, {invocation}: ActiveRun, saved: Saved): Promise<Attempt> {
	const {attempt} = saved;
	const hasWorkToDecide = hasChanges(attempt) && attempt.status !== 'applied';
	const hasWorkOnlyOnDisk = attempt.facts.skipped !== undefined || attempt.facts.rebase !== undefined;
	if (!invocation.adapter || hasWorkToDecide || hasWorkOnlyOnDisk) {
		return attempt;
	}

	const {releaseWorkspace} = await import('../cleanup/release.js');
	return releaseWorkspace(project, saved);
}
