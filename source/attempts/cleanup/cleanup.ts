import {unpushedCommits} from '../../git/commands/history.js';
import {anything, updateRefs} from '../../git/commands/refs.js';
import type {Attempt} from '../../store/attempt.js';
import {dropLastCommand} from '../../store/last-command.js';
import {amendAttempt} from '../../store/records/append.js';
import {refName} from '../../store/refs/names.js';
import {dropUndoPoint, listUndoPoints} from '../../store/refs/undo-points.js';
import {hasCode} from '../../system/failure.js';
import {move, remove, uniqueName} from '../../system/files/write.js';
import {sweepScratchWorktrees} from '../../workspace/scratch.js';
import {sparesPath} from '../../workspace/spares.js';
import {moveSharedCode} from '../capture/code-sharing.js';
import {saveWork} from '../capture/save-work.js';
import {withLandingLock} from '../landing/journal.js';
import {withAttemptLock} from '../locks.js';
import type {Project} from '../project.js';
import {releaseWorkspace} from './release.js';
import {
	hasExpired, judgeWorkspace, survey, type CleanupOptions, type Item,
} from './survey.js';

async function release(project: Project, found: Attempt, options: CleanupOptions): Promise<boolean> {
	const verdict = found.workspace ? await judgeWorkspace(project, found, options) : undefined;
	if (verdict?.action !== 'remove') {
		return !found.workspace;
	}

	const saved = await saveWork(project, found, 'before cleanup');
	// A workspace that had to be mended first may turn out to hold new work.
	const isNew = saved.workspace && saved.attempt.facts.code?.head !== found.facts.code?.head;
	const {workspace} = isNew ? await amendAttempt(project.store, saved.attempt, {facts: {decision: undefined}}) : await releaseWorkspace(project, saved);
	return workspace === undefined;
}

/** Drops a decided attempt's checkpoints and undo points, and a discarded one's code. `git gc` frees the space. */
async function expire({repository, store}: Project, attempt: Attempt): Promise<void> {
	const isDiscarded = attempt.status === 'discarded';
	const drop = (kind: 'code' | 'checkpoints') => ({ref: refName(kind, attempt.id), to: undefined, from: anything});
	const points = await listUndoPoints(repository, 'undo');
	const landed = attempt.landings.flatMap(landing => landing.commits);
	const unpushed = await unpushedCommits(repository, landed);
	// Every shared ref slows pushes, and colleagues have these commits through the branch.
	const isSharedNoMore = isDiscarded || (landed.length > 0 && unpushed.size === 0);
	const refs = [
		drop('checkpoints'),
		...(isDiscarded ? [drop('code')] : []),
		...(isSharedNoMore ? await moveSharedCode(store, attempt, undefined) : []),
		...points.filter(point => point.attempt === attempt.id).map(point => dropUndoPoint(point)),
	];
	dropLastCommand(repository, attempt.id);
	await (isDiscarded ? amendAttempt(store, attempt, {facts: {isExpired: true, code: undefined, withheld: undefined}, refs}) : updateRefs(repository, refs));
}

/** A spare is claimed first, or a run that starts now could adopt half of it. */
function removeSpare({repository}: Project, folder: string): void {
	const claimed = sparesPath(repository, `draft-${uniqueName()}`);
	try {
		move(folder, claimed);
		remove(claimed);
	} catch (error) {
		if (!hasCode(error, 'ENOENT')) {
			throw error;
		}
	}
}

/** Each attempt is judged again under its lock, since the survey may be out of date by now. */
async function removeItem(project: Project, {kind, attempt, path}: Item, options: CleanupOptions): Promise<boolean> {
	if (!attempt) {
		if (kind === 'spare') {
			removeSpare(project, path!);
		} else if (path!.startsWith(project.repository.commonDirectory)) {
			remove(path!);
		}

		return true;
	}

	return withAttemptLock(project, attempt.id, async current => {
		if (kind === 'workspace') {
			return release(project, current, options);
		}

		const isDue = !current.workspace && hasExpired(current, options);
		if (isDue && kind === 'kept files') {
			remove(path!);
		} else if (isDue) {
			await expire(project, current);
		}

		return isDue;
	});
}

/** Removes what the survey marks for removal. In the result, whatever had to stay after all is marked so. */
export async function cleanUp(project: Project, options: CleanupOptions): Promise<Item[]> {
	return withLandingLock(project, async () => {
		const items: Item[] = [];
		const found = await survey(project, options);
		await sweepScratchWorktrees(project.repository);
		for (const item of found) {
			const isDone = item.action === 'keep' || await removeItem(project, item, options);
			items.push(isDone ? item : {...item, action: 'keep', reason: 'still needed'});
		}

		return items;
	});
}
