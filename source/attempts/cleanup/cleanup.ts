// Giving up what attempts no longer need.
//
//   survey.ts     lists what could go, and changes nothing; verdict.ts decides for each attempt
//   cleanup.ts    removes what the survey marked
//   release.ts    takes one workspace away, once all that is in it is saved
//   discard.ts    records the decision against an attempt, and releases its workspace
import {defaultRoot, nestedRoot} from '../../config/default-root.js';
import {unpushedCommits} from '../../git/commands/history.js';
import {anything, updateRefs, type RefUpdate} from '../../git/commands/refs.js';
import type {Attempt} from '../../store/attempt.js';
import {dropLastCommand} from '../../store/last-command.js';
import {amendAttempt} from '../../store/records/append.js';
import {refName} from '../../store/refs/names.js';
import {dropUndoPoint, listUndoPoints} from '../../store/refs/undo-points.js';
import {hasCode} from '../../system/failure.js';
import {move, remove, uniqueName} from '../../system/files/write.js';
import {removeRootIfEmpty} from '../../workspace/root.js';
import {sweepScratchWorktrees} from '../../workspace/scratch.js';
import {sparesPath} from '../../workspace/spares.js';
import {moveSharedCode} from '../capture/code-sharing.js';
import {saveWork} from '../capture/save-work.js';
import {withLandingLock} from '../landing/journal.js';
import {withAttemptLock} from '../locks.js';
import type {Project} from '../project.js';
import {forgetLooks} from '../review/looks.js';
import {releaseWorkspace} from './release.js';
import {survey, type Item} from './survey.js';
import {hasExpired, judgeWorkspace, type CleanupOptions} from './verdict.js';

/** Resolves with whether the attempt is without a workspace afterwards. */
async function releaseIfDue(project: Project, found: Attempt, options: CleanupOptions): Promise<boolean> {
	if (!found.workspace) {
		return true;
	}

	const verdict = await judgeWorkspace(project, found, found.workspace, options);
	if (verdict.action !== 'remove') {
		return false;
	}

	const saved = await saveWork(project, found, 'before cleanup');
	// A workspace that had to be mended first may turn out to hold new work, which the decision did not cover.
	const hasNewWork = saved.workspace && saved.attempt.facts.code?.head !== found.facts.code?.head;
	const attempt = hasNewWork
		? await amendAttempt(project.store, saved.attempt, {facts: {decision: undefined}})
		: await releaseWorkspace(project, saved);
	return attempt.workspace === undefined;
}

/** Drops a decided attempt's checkpoints and undo points, and a discarded one's code. `git gc` frees the space. */
async function expire({repository, store}: Project, attempt: Attempt): Promise<void> {
	const isDiscarded = attempt.status === 'discarded';
	const points = await listUndoPoints(repository, 'undo');
	const landed = attempt.landings.flatMap(landing => landing.commits);
	const unpushed = await unpushedCommits(repository, landed);

	const kinds = isDiscarded ? ['checkpoints', 'code'] as const : ['checkpoints'] as const;
	const refs: RefUpdate[] = kinds.map(kind => ({ref: refName(kind, attempt.id), to: undefined, from: anything}));
	// Every shared ref slows pushes, and colleagues have pushed commits through the branch.
	const isLandedAndPushed = landed.length > 0 && unpushed.size === 0;
	if (isDiscarded || isLandedAndPushed) {
		refs.push(...await moveSharedCode(store, attempt, undefined));
	}

	refs.push(...points.filter(point => point.attempt === attempt.id).map(point => dropUndoPoint(point)));

	const hasEvidence = attempt.facts.evidence !== undefined;
	if (hasEvidence) {
		refs.push({ref: refName('evidence', attempt.id), to: undefined, from: anything});
	}

	dropLastCommand(repository, attempt.id);
	forgetLooks(repository, attempt.id);
	if (isDiscarded || hasEvidence) {
		// The facts change together with the refs, so that the record never names what is gone.
		const ofCode = isDiscarded && {isExpired: true, code: undefined, withheld: undefined};
		await amendAttempt(store, attempt, {facts: {...ofCode, evidence: undefined}, refs});
		return;
	}

	await updateRefs(repository, refs);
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

/** Resolves with whether the item is gone. */
async function removeItem(project: Project, item: Item, options: CleanupOptions): Promise<boolean> {
	if (item.kind === 'spare') {
		removeSpare(project, item.path);
		return true;
	}

	if (!item.attempt) {
		// A leftover outside the git folder is a scratch worktree, which the sweep has dealt with.
		if (item.path?.startsWith(project.repository.commonDirectory)) {
			remove(item.path);
		}

		return true;
	}

	// Each attempt is judged again under its lock, since the survey may be out of date by now.
	return withAttemptLock(project, item.attempt.id, async current => {
		if (item.kind === 'workspace') {
			return releaseIfDue(project, current, options);
		}

		if (current.workspace !== undefined || !hasExpired(current, options)) {
			return false;
		}

		if (item.kind === 'kept files') {
			remove(item.path);
		} else {
			await expire(project, current);
		}

		return true;
	});
}

/** Removes what the survey marks for removal. In the result, whatever had to stay after all is marked so. */
export async function cleanUp(project: Project, options: CleanupOptions): Promise<Item[]> {
	return withLandingLock(project, async () => {
		const items: Item[] = [];
		// The survey comes before the sweep, so that the result lists the scratch worktrees too.
		const found = await survey(project, options);
		await sweepScratchWorktrees(project.repository);
		for (const item of found) {
			const isDone = item.action === 'keep' || await removeItem(project, item, options);
			items.push(isDone ? item : {...item, action: 'keep', reason: 'still needed'});
		}

		// A command that was killed may have left one of these behind.
		await removeRootIfEmpty(project.repository, defaultRoot(project.repository));
		await removeRootIfEmpty(project.repository, nestedRoot(project.repository));
		return items;
	});
}
