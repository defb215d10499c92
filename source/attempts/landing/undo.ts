// Reverses the last apply, promote, discard or rewind, unless that would cost newer work.
import {treeOf} from '../../git/commands/history.js';
import {shortBranch, updateRefs} from '../../git/commands/refs.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {
	dropUndoPoint, listUndoPoints, type Move, type Stored, type UndoPoint,
} from '../../store/refs/undo-points.js';
import {Failure} from '../../system/failure.js';
import {withInterruption} from '../../system/process/interruption.js';
import {oneLine} from '../../system/text/printable.js';
import {findOverlap} from '../../workspace/overlap.js';
import {reversed, uniform} from '../../workspace/transition.js';
import {replaceCode} from '../capture/replace-code.js';
import {saveWork} from '../capture/save-work.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {takeBackDiscard} from '../recovery/recover.js';
import {historyAt} from '../recovery/rewind.js';
import {
	checkoutName, checkoutOfMove, makeMove, withLandingLock,
} from './journal.js';
import {held, type Held} from './obstacles.js';
import {
	checkoutObstacle, targetAt, targetIn, type Target,
} from './target.js';

type Point = Stored<Exclude<UndoPoint, {kind: 'undo'}>>;
type LandingPoint = Extract<Point, {move: Move}>;
type Result = {kind: 'undone'; attempt: Attempt} | Held;

export type UndoOutcome = Result & {attempt: Attempt; action: Point['kind']; move?: Move};

const refuse = (message: string, hint: string) => new Failure(message, {changedNothing: true, hint});

/** Where the landing's ref is now. A detached HEAD, or a change to the files alone, is tied to its checkout. */
async function presentTarget({repository}: Project, {move}: LandingPoint): Promise<Target> {
	if (move.ref !== 'HEAD' && move.from !== move.to) {
		return targetAt(repository, move.ref);
	}

	const checkout = checkoutOfMove(repository, move);
	const target = checkout && await targetIn(checkout);
	if (target?.ref !== move.ref) {
		throw refuse('The checkout that this was applied to has been switched or removed.', 'Go back to it and undo there.');
	}

	return target;
}

async function reverseMove({repository}: Project, {move, commits}: LandingPoint, {tip, checkout}: Target): Promise<Move> {
	const name = oneLine(shortBranch(move.ref));
	// The user has already taken the commits off, with a reset or by deleting the branch.
	if (tip === move.from && move.from !== move.to) {
		return {ref: move.ref, from: tip, to: tip};
	}

	if (tip !== move.to) {
		const way = commits.length > 0 ? `To reverse it with new commits: git revert ${commits[0]!.slice(0, 12)}^..${commits.at(-1)!.slice(0, 12)}` : 'Use git revert or git restore.';
		throw refuse(`${name} has moved since, and undoing would drop the newer commits.`, way);
	}

	if (checkout && move.from === undefined) {
		throw refuse(`${name} was made by the promote and is now checked out at ${checkout.root}.`, 'Switch to another branch there first.');
	}

	const gitDirectory = checkout && checkoutName(repository, checkout);
	const asMade = move.checkout && move.checkout.gitDirectory === gitDirectory ? reversed(move.checkout.transition) : undefined;
	// The user's edits at the time may have been committed or dropped since; the plain reverse may then still fit.
	const overlap = checkout && asMade && move.from !== move.to ? await findOverlap(checkout, asMade) : [];
	const transition = asMade && overlap.length === 0 ? asMade : checkout && uniform(await treeOf(repository, move.to!), await treeOf(repository, move.from!));
	return {
		ref: move.ref, from: move.to, to: move.from, checkout: gitDirectory === undefined ? undefined : {gitDirectory, transition: transition!},
	};
}

async function undoLanding(project: Project, point: LandingPoint): Promise<Result> {
	const target = await presentTarget(project, point);
	const move = await reverseMove(project, point, target);
	const checkout = move.checkout && target.checkout;
	if (checkout) {
		const obstacle = await checkoutObstacle(checkout);
		const paths = obstacle ? [] : await findOverlap(checkout, move.checkout!.transition);
		if (obstacle ?? paths.length > 0) {
			return held(obstacle ?? {kind: 'overlap', paths, root: checkout.root});
		}
	}

	const moved = await makeMove(project, {
		kind: 'undo', id: newId(), attempt: point.attempt, time: new Date().toISOString(), undoes: point.id, move,
	}, target.checkout);
	return moved.kind === 'held' ? moved : {kind: 'undone', attempt: moved.attempt};
}

async function undoRewind(project: Project, found: Attempt, point: Extract<Point, {kind: 'rewind'}>): Promise<Attempt> {
	const saved = await saveWork(project, found, 'edits');
	const {head, shortId} = saved.attempt;
	if (head !== point.after) {
		throw refuse(`${shortId} has changed since it was rewound, and undoing would drop the newer work.`, `Every state is a checkpoint: git ait checkpoints ${shortId}`);
	}

	return replaceCode(project, saved, await historyAt(project, saved, point.before), {refs: [dropUndoPoint(point)]});
}

async function undoPoint(project: Project, attempt: Attempt, point: Point): Promise<Result> {
	if (point.kind === 'rewind') {
		return {kind: 'undone', attempt: await undoRewind(project, attempt, point)};
	}

	if (point.kind !== 'discard') {
		return undoLanding(project, point);
	}

	if (attempt.status !== 'discarded') {
		await updateRefs(project.repository, [dropUndoPoint(point)]);
	}

	return {kind: 'undone', attempt: await takeBackDiscard(project, attempt)};
}

/** Undoes the last decision made in this clone, or the last one about the attempt given. */
export async function undoLast(project: Project, id?: string): Promise<UndoOutcome> {
	return withLandingLock(project, async () => {
		const points = await listUndoPoints(project.repository, 'undo');
		const point = points.filter(candidate => candidate.kind !== 'undo').find(candidate => id === undefined || candidate.attempt === id);
		if (!point) {
			throw new Failure(`There is nothing to undo${id === undefined ? '' : ' for this attempt'}.`);
		}

		return withFinishedAttempt(project, point.attempt, async attempt => ({
			attempt,
			...await withInterruption(async () => undoPoint(project, attempt, point)),
			action: point.kind,
			move: 'move' in point ? point.move : undefined,
		}));
	});
}
