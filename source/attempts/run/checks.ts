import {resolveCommit} from '../../git/commands/revision-range.js';
import {operationInProgress} from '../../git/commands/status.js';
import {isLinked} from '../../git/commands/worktree.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt, type Amendment} from '../../store/records/append.js';
import type {Check} from '../../store/records/event-data.js';
import {saveWork} from '../capture/save-work.js';
import {stopBackgroundProcesses} from '../cleanup/release.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {expectDebris, clearDebris} from '../recovery/debris.js';
import {ensureWorkspace} from '../recovery/rebuild.js';
import {runStep, withSession, type Session} from './session.js';
import {watchForStop, type Limits} from './stopping.js';

/** Runs each check on the captured code. A signal stops them, and an interrupted check has no result. */
export async function runChecks(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	{session, commands}: {session: Session; commands: readonly string[]},
): Promise<Check[]> {
	// What the checks leave in the workspace is taken out afterwards. But where the agent left git halfway through
	// something, that state is the agent's own and stays.
	const head = operationInProgress(workspace) ? undefined : await resolveCommit(workspace, 'HEAD');
	const shouldCleanUp = head !== undefined && head === attempt.head;
	if (shouldCleanUp) {
		expectDebris(workspace, head);
	}

	const checks: Check[] = [];
	for (const command of commands) {
		const {exitCode} = await runStep(project, session, 'Check', command);
		if (session.interruption.signal) {
			break;
		}

		checks.push({command, passed: exitCode === 0, exitCode});
	}

	if (shouldCleanUp && isLinked(workspace)) {
		await clearDebris(project, attempt, workspace, 'left by checks');
	}

	return checks;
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
		const {attempt, workspace} = await ensureWorkspace(project, await saveWork(project, found, 'edits'));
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
