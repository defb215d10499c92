import {isClaimedElsewhere} from '../../git/commands/worktree.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {holdsWork, type Attempt} from '../../store/attempt.js';
import {loadAttemptsWhere} from '../../store/cache/summaries.js';
import {newId} from '../../store/ids.js';
import {amendAttempt} from '../../store/records/append.js';
import {saveUndoPoint} from '../../store/refs/undo-points.js';
import {Failure} from '../../system/failure.js';
import {moveSharedCode} from '../capture/code-sharing.js';
import {saveWork} from '../capture/save-work.js';
import {stopServing} from '../evidence/stop.js';
import {decidedNow, withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {stopBackgroundProcesses, releaseWorkspace} from './release.js';

async function recordDiscard({repository, store}: Project, attempt: Attempt, reason?: string): Promise<Attempt> {
	const decision = decidedNow('discarded');
	// With no new reason, a repeated discard adds no event. It only makes the decision this clone's own.
	if (attempt.status === 'discarded' && reason === undefined) {
		return amendAttempt(store, attempt, {facts: {decision}});
	}

	const batch = new ObjectBatch(repository);
	const undoPoint = saveUndoPoint(batch, {
		kind: 'discard', id: newId(), attempt: attempt.id, time: decision.time,
	});
	return amendAttempt(store, attempt, {
		events: [{type: 'discarded', data: {reason}}],
		facts: {decision},
		refs: [undoPoint, ...await moveSharedCode(store, attempt, undefined)],
		batch,
	});
}

/** Releases an attempt's workspace and stops sharing its code. The record stays, and the code until it expires. */
export async function discardAttempt(project: Project, id: string, reason?: string): Promise<Attempt> {
	return withFinishedAttempt(project, id, async found => {
		// A copy of a repository still names the original's workspaces, whose processes are not its own to end.
		const isOriginals = found.workspace !== undefined && isClaimedElsewhere(project.repository, found.workspace);
		// Background processes end first, so that they write nothing after the work is saved.
		if (!isOriginals) {
			await stopServing(project.repository, found);
			await stopBackgroundProcesses(found);
		}

		const {attempt, workspace} = await saveWork(project, found, 'before discard');
		if (attempt.status === 'applied') {
			const {shortId} = attempt;
			const advice = `git ait undo ${shortId} takes it back`;
			throw new Failure(`${shortId} is applied, so there is nothing to discard; ${advice}.`);
		}

		// The decision is recorded before any file goes. If the workspace has to stay, cleanup releases it later.
		const discarded = await recordDiscard(project, attempt, reason);
		return releaseWorkspace(project, {attempt: discarded, workspace});
	}, {takesInPlace: true});
}

/** Resolves with nothing, and discards nothing, if the workspace turns out to hold work. */
export async function discardIfEmpty(project: Project, id: string, reason?: string): Promise<Attempt | undefined> {
	const {attempt} = await withFinishedAttempt(project, id, async found => saveWork(project, found, 'edits'));
	return holdsWork(attempt) ? undefined : discardAttempt(project, id, reason);
}

const closedOrBusy = new Set(['applied', 'discarded', 'running']);

/** The undecided attempts that were started here and are not running. Conversations in place are none of them. */
export async function findOpenAttempts({store}: Project): Promise<Attempt[]> {
	const {attempts} = await loadAttemptsWhere(store, ['isOwn', 'status'], ({isOwn, status}) =>
		isOwn && !closedOrBusy.has(status));
	return attempts.filter(({unwrapped}) => !unwrapped);
}
