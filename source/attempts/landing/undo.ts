// Reverses the last apply, promote, discard or rewind, unless that would cost newer work.
import {treeOf} from '../../git/commands/revision-range.js';
import {updateRefs} from '../../git/commands/refs.js';
import {shortBranch} from '../../git/commands/branches.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {
	dropUndoPoint, listUndoPoints, type Move, type Stored, type Transition, type UndoPoint,
} from '../../store/refs/undo-points.js';
import {Failure} from '../../system/failure.js';
import {withInterruption} from '../../system/process/interruption.js';
import {oneLine} from '../../system/text/printable.js';
import {findOverlap} from '../../workspace/overlap.js';
import {reverseTransition, uniformTransition} from '../../workspace/transition.js';
import {replaceCode} from '../capture/replace-code.js';
import {saveWork} from '../capture/save-work.js';
import {followTakenBack} from '../in-place/take-back.js';
import {withAttemptLock, withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {takeBackDiscard} from '../recovery/recover.js';
import {historyAt} from '../recovery/rewind.js';
import {dropHookChanges} from './hook-changes.js';
import {
	checkoutName, checkoutOfMove, makeMove, withLandingLock,
} from './journal.js';
import {held, type Held, type Obstacle} from './obstacles.js';
import {
	checkoutObstacle, targetAt, targetIn, type Target,
} from './target.js';

type Point = Stored<Exclude<UndoPoint, {kind: 'undo'}>>;
type LandingPoint = Extract<Point, {move: Move}>;
type RewindPoint = Extract<Point, {kind: 'rewind'}>;
type Result = {kind: 'undone'; attempt: Attempt} | Held;

/** The command that made the point. */
function actionOf({kind}: Point) {
	if (kind === 'apply-part') {
		return 'apply';
	}

	return kind === 'take-back' ? 'rewind' : kind;
}

export type UndoOutcome = Result & {attempt: Attempt; action: ReturnType<typeof actionOf>; move?: Move};

const shownHashLength = 12;

const refusal = (message: string, hint: string) => new Failure(message, {changedNothing: true, hint});

/** Where the landing's ref is now. A detached HEAD, or a change to the files alone, is tied to its checkout. */
async function currentTarget(repository: Repository, move: Move): Promise<Target> {
	if (move.ref !== 'HEAD' && move.from !== move.to) {
		return targetAt(repository, move.ref);
	}

	const checkout = checkoutOfMove(repository, move);
	const target = checkout ? await targetIn(checkout) : undefined;
	if (target?.ref !== move.ref) {
		const message = 'The checkout that this was applied to has been switched or removed.';
		throw refusal(message, 'Go back to it and undo there.');
	}

	return target;
}

function revertHint(commits: readonly string[]): string {
	const first = commits.at(0)?.slice(0, shownHashLength);
	const last = commits.at(-1)?.slice(0, shownHashLength);
	return first === undefined
		? 'Use git revert or git restore.'
		: `To reverse it with new commits: git revert ${first}^..${last}`;
}

/** How the checkout gets back: by the landing's own transition reversed, or else from one commit to the other. */
async function transitionBack(repository: Repository, move: Move, checkout: Checkout): Promise<Transition> {
	if (move.checkout?.gitDirectory === checkoutName(repository, checkout)) {
		const reversed = reverseTransition(move.checkout.transition);
		// The user's edits at the time may have been committed or dropped since; the plain reverse may then still fit.
		const overlap = move.from === move.to ? [] : await findOverlap(checkout, reversed);
		if (overlap.length === 0) {
			return reversed;
		}
	}

	if (move.from === undefined || move.to === undefined) {
		throw new Error(`A checkout cannot follow ${move.ref} to or from no commit.`);
	}

	return uniformTransition(await treeOf(repository, move.to), await treeOf(repository, move.from));
}

async function reverseMove(repository: Repository, point: LandingPoint, {tip, checkout}: Target): Promise<Move> {
	const {move} = point;
	const commits = 'commits' in point ? point.commits : [];
	const name = oneLine(shortBranch(move.ref));
	// Turns are taken back in the files alone, whatever has been committed since.
	if (point.kind === 'take-back' && move.checkout) {
		const transition = reverseTransition(move.checkout.transition);
		return {
			...move, from: tip, to: tip, checkout: {...move.checkout, transition},
		};
	}

	// The user has already taken the commits off, with a reset or by deleting the branch.
	if (tip === move.from && move.from !== move.to) {
		return {ref: move.ref, from: tip, to: tip};
	}

	if (tip !== move.to) {
		throw refusal(`${name} has moved since, and undoing would drop the newer commits.`, revertHint(commits));
	}

	const back = {ref: move.ref, from: move.to, to: move.from};
	if (!checkout) {
		return {...back, checkout: undefined};
	}

	if (move.from === undefined) {
		const message = `${name} was made by the promote and is now checked out at ${checkout.root}.`;
		throw refusal(message, 'Switch to another branch there first.');
	}

	const transition = await transitionBack(repository, move, checkout);
	return {...back, checkout: {gitDirectory: checkoutName(repository, checkout), transition}};
}

async function findObstacle(checkout: Checkout, transition: Transition): Promise<Obstacle | undefined> {
	const obstacle = await checkoutObstacle(checkout);
	if (obstacle) {
		return obstacle;
	}

	const paths = await findOverlap(checkout, transition);
	return paths.length > 0 ? {kind: 'overlap', paths, root: checkout.root} : undefined;
}

/** An undo is a move like a landing: checked against the user's files first, and then made through the journal. */
async function undoLanding(project: Project, point: LandingPoint): Promise<Result> {
	const target = await currentTarget(project.repository, point.move);
	const move = await reverseMove(project.repository, point, target);
	if (move.checkout && target.checkout) {
		const obstacle = await findObstacle(target.checkout, move.checkout.transition);
		if (obstacle) {
			return held(obstacle);
		}
	}

	const moved = await makeMove(project, {
		kind: 'undo', id: newId(), attempt: point.attempt, time: new Date().toISOString(), undoes: point.id, move,
	}, target.checkout);
	if (moved.kind === 'held') {
		return moved;
	}

	const attempt = point.kind === 'take-back'
		? await followTakenBack(project, moved.attempt)
		: await dropHookChanges(project, moved.attempt, point);
	return {kind: 'undone', attempt};
}

async function undoRewind(project: Project, found: Attempt, point: RewindPoint): Promise<Attempt> {
	// Saving comes first, so that edits made since the rewind show as a new head.
	const saved = await saveWork(project, found, 'edits');
	const {head, shortId} = saved.attempt;
	if (head !== point.after) {
		const message = `${shortId} has changed since it was rewound, and undoing would drop the newer work.`;
		throw refusal(message, `Every state is a checkpoint: git ait checkpoints ${shortId}`);
	}

	const history = await historyAt(project, saved, point.before);
	return replaceCode(project, saved, history, {refs: [dropUndoPoint(point)], facts: {rewound: undefined}});
}

async function undoDecision(project: Project, attempt: Attempt, point: Point): Promise<Result> {
	if (point.kind === 'rewind') {
		return {kind: 'undone', attempt: await undoRewind(project, attempt, point)};
	}

	if (point.kind !== 'discard') {
		return undoLanding(project, point);
	}

	// `takeBackDiscard` drops the point only for an attempt that is still discarded.
	if (attempt.status !== 'discarded') {
		await updateRefs(project.repository, [dropUndoPoint(point)]);
	}

	return {kind: 'undone', attempt: await takeBackDiscard(project, attempt)};
}

/** Undoes the last decision made in this clone, or the last one about the attempt given. */
export async function undoLast(project: Project, id?: string): Promise<UndoOutcome> {
	return withLandingLock(project, async () => {
		const points = await listUndoPoints(project.repository, 'undo');
		const decisions = points.filter(candidate => candidate.kind !== 'undo');
		const point = decisions.find(candidate => id === undefined || candidate.attempt === id);
		if (!point) {
			throw new Failure(`There is nothing to undo${id === undefined ? '' : ' for this attempt'}.`);
		}

		const undo = async (attempt: Attempt): Promise<UndoOutcome> => ({
			attempt,
			...await withInterruption(async () => undoDecision(project, attempt, point)),
			action: actionOf(point),
			move: 'commits' in point ? point.move : undefined,
		});

		// Taking a part off the branch does not touch the attempt's code, so it may still be running.
		return point.kind === 'apply-part'
			? withAttemptLock(project, point.attempt, undo)
			: withFinishedAttempt(project, point.attempt, undo, {takesInPlace: true});
	});
}
