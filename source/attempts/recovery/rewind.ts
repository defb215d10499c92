import {treeOf} from '../../git/commands/revision-range.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {turnsLosingLines} from '../../provenance/attribution.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {loadAttempt} from '../../store/lookup.js';
import {listCheckpoints} from '../../store/refs/checkpoints.js';
import {saveUndoPoint} from '../../store/refs/undo-points.js';
import {historyOf} from '../capture/capture.js';
import type {History} from '../capture/own-history.js';
import {replaceCode, requireUndecided} from '../capture/replace-code.js';
import {saveWork, type Saved} from '../capture/save-work.js';
import {pickCheckpoint} from '../diff-range.js';
import {takeBackTurns} from '../in-place/take-back.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';

/** A state of an attempt. `tree` has its files, where they may differ from those of `head`. */
type State = {base: string; head: string; tree?: string};

/** The attempt's history as it was at an earlier state. */
export async function historyAt(project: Project, {attempt, workspace}: Saved, state: State): Promise<History> {
	const {base, head} = state;
	const tree = state.tree ?? await treeOf(project.repository, head);
	return historyOf(project, {...attempt, base}, workspace ?? project.repository, {head, tree});
}

/** Makes a checkpoint the attempt's code; 0 is its base. The state before becomes a checkpoint too. */
export async function rewindAttempt(project: Project, id: string, number: number): Promise<Attempt> {
	const {repository, store} = project;
	const {facts: {inPlace}} = await loadAttempt(store, id);
	if (inPlace) {
		return takeBackTurns(project, id, number);
	}

	return withFinishedAttempt(project, id, async found => {
		// The number is looked up before saving adds a checkpoint, so that it means one that the user has seen.
		const wanted = number === 0 ? undefined : pickCheckpoint(found, await listCheckpoints(repository, id), number);
		const saved = await saveWork(project, found, 'before rewind');
		const {base, head = base} = saved.attempt;
		requireUndecided(saved.attempt);
		const history = await historyAt(project, saved, wanted ?? {base, head: base});
		if (history.head === head) {
			return saved.attempt;
		}

		// The undo point is written together with the new code, so that neither exists without the other.
		const batch = new ObjectBatch(repository);
		const undoPoint = saveUndoPoint(batch, {
			kind: 'rewind',
			id: newId(),
			attempt: id,
			time: new Date().toISOString(),
			before: {base, head},
			after: history.head,
		});
		const lost = await turnsLosingLines(repository, saved.attempt, history.head);
		const turns = [...new Set([...saved.attempt.facts.rewound?.turns ?? [], ...lost])];
		return replaceCode(project, saved, history, {refs: [undoPoint], batch, facts: {rewound: {turns}}});
	});
}
