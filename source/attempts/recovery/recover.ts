// Getting work back.
//
//   recover.ts    after a crash or a discard
//   rewind.ts     from a checkpoint
//   rebuild.ts    into a new workspace, when the old one is gone
//   stray-changes.ts    keeps out of an attempt what a check or a killed command left in its workspace
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import {dropUndoPoint, listUndoPoints} from '../../store/refs/undo-points.js';
import {Failure} from '../../system/failure.js';
import {shareAgain} from '../capture/code-sharing.js';
import {saveWork} from '../capture/save-work.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';

/** Makes a discarded attempt undecided again. Any other is returned as it is. */
export async function takeBackDiscard({repository, store}: Project, attempt: Attempt): Promise<Attempt> {
	if (attempt.status !== 'discarded') {
		return attempt;
	}

	if (attempt.facts.isExpired) {
		const {shortId} = attempt;
		throw new Failure(`${shortId} was discarded and its code has since expired; only its record is left.`);
	}

	const points = await listUndoPoints(repository, 'undo');
	const discards = points.filter(point => point.kind === 'discard' && point.attempt === attempt.id);
	const sharedCode = await shareAgain(store, attempt);
	return amendAttempt(store, attempt, {
		events: [{type: 'recovered', data: {}}],
		facts: {decision: undefined},
		refs: [...sharedCode, ...discards.map(point => dropUndoPoint(point))],
	});
}

/** Saves whatever a crashed run or a vanished workspace left, and brings back a discarded attempt. */
export async function recoverAttempt(project: Project, id: string): Promise<Attempt> {
	return withFinishedAttempt(project, id, async found => {
		const undiscarded = await takeBackDiscard(project, found);
		const {attempt} = await saveWork(project, undiscarded, 'recovered');
		return attempt;
	}, {takesInPlace: true});
}
