import {ObjectBatch} from '../../git/objects/batch.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {amendAttempt} from '../../store/records/append.js';
import {saveUndoPoint} from '../../store/refs/undo-points.js';
import {Failure} from '../../system/failure.js';
import {moveSharedCode} from '../capture/code-sharing.js';
import {saveWork} from '../capture/save-work.js';
import {decidedNow, withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {stopBackgroundProcesses, releaseWorkspace} from './release.js';

async function recordDiscard({repository, store}: Project, attempt: Attempt, reason: string | undefined): Promise<Attempt> {
	const decision = decidedNow('discarded');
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

/** Releases an attempt's workspace and stops sharing its code. The record stays, and the code until cleanup expires it. */
export async function discardAttempt(project: Project, id: string, reason?: string): Promise<Attempt> {
	return withFinishedAttempt(project, id, async found => {
		await stopBackgroundProcesses(found);
		const {attempt, workspace} = await saveWork(project, found, 'before discard');
		if (attempt.status === 'applied') {
			throw new Failure(`${attempt.shortId} is applied, so there is nothing to discard; git ait undo ${attempt.shortId} takes it back.`);
		}

		return releaseWorkspace(project, {attempt: await recordDiscard(project, attempt, reason), workspace});
	});
}
