// Moves a ref and its checkout together, all or nothing. The move is written down first. If this process is killed,
// the next command finds it, and finishes it if the ref has moved or takes it back if not.
import path from 'node:path';
import {isAncestor} from '../../git/commands/history.js';
import {
	anything, currentBranch, RefConflict, resolveCommit, shortBranch, updateRefs,
} from '../../git/commands/refs.js';
import {listCheckouts} from '../../git/commands/worktree.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {statePath, type Checkout, type Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt} from '../../store/records/append.js';
import {refName, shortId} from '../../store/refs/names.js';
import {noteLandings} from '../../store/refs/notes.js';
import {
	commitUndoPoint, listUndoPoints, type Move, type MovePoint, type Stored,
} from '../../store/refs/undo-points.js';
import {Failure, messageOf} from '../../system/failure.js';
import {tryLock, withLock} from '../../system/files/lock.js';
import {exists} from '../../system/files/read.js';
import {someOf} from '../../system/text/wording.js';
import {findOverlap} from '../../workspace/overlap.js';
import {
	lingeringLock, performTransition, reversed, rollBackTransition,
} from '../../workspace/transition.js';
import type {Project} from '../project.js';
import {held, type Held} from './obstacles.js';

const landingLock = (repository: Repository) => statePath(repository, 'locks', 'landing');

export const checkoutName = ({commonDirectory}: Repository, {gitDirectory}: Checkout) => path.relative(commonDirectory, gitDirectory);

/** The checkout that a move was made in, if it is still there. */
export const checkoutOfMove = (repository: Repository, move: Move) =>
	listCheckouts(repository).find(checkout => checkoutName(repository, checkout) === move.checkout?.gitDirectory && exists(checkout.root));

async function dropPending({repository}: Project, {id}: MovePoint): Promise<void> {
	await updateRefs(repository, [{ref: refName('pending', id), to: undefined, from: anything}]);
}

/** Records a move that has been made. Doing so twice changes nothing. */
async function finish(project: Project, point: Stored<MovePoint>): Promise<Attempt> {
	const {repository, store} = project;
	const {id, move, time} = point;
	let attempt = await reloadAttempt(store, point.attempt);
	if (!attempt.events.some(event => event.id === id)) {
		attempt = await amendAttempt(store, attempt, point.kind === 'undo'
			? {
				events: [{id, type: 'unapplied', data: {event: point.undoes}}],
				facts: {decision: undefined},
				refs: [{ref: refName('undo', point.undoes), to: undefined, from: anything}],
			}
			: {
				events: [{id, type: 'applied', data: {head: point.head, branch: move.ref === 'HEAD' ? undefined : shortBranch(move.ref), commits: point.commits}}],
				facts: {decision: {kind: 'applied', time}},
				refs: [{ref: refName('undo', id), to: point.commit, from: anything}],
			});
	}

	await noteLandings(repository, [attempt]);
	await dropPending(project, point);
	return attempt;
}

async function takeBack(project: Project, point: MovePoint, checkout: Checkout | undefined): Promise<string[]> {
	const strays = checkout && point.move.checkout ? await rollBackTransition(checkout, point.move.checkout.transition) : [];
	await dropPending(project, point);
	return strays;
}

const isOnRef = async (checkout: Checkout, ref: string) => (await currentBranch(checkout) ?? 'HEAD') === ref;

/** Makes the move, or changes nothing. The caller holds the landing lock. */
export async function makeMove(project: Project, point: MovePoint, checkout: Checkout | undefined): Promise<{kind: 'moved'; attempt: Attempt} | Held> {
	const {repository} = project;
	const {ref, from, to} = point.move;
	if (await resolveCommit(checkout ?? repository, ref) !== from || (checkout && !await isOnRef(checkout, ref))) {
		return held({kind: 'moved'});
	}

	const batch = new ObjectBatch(repository);
	const commit = commitUndoPoint(batch, point);
	await batch.write();
	await updateRefs(repository, [{ref: refName('pending', point.id), to: commit, from: undefined}]);
	try {
		if (checkout && point.move.checkout) {
			await performTransition(checkout, point.move.checkout.transition);
		}

		await updateRefs(checkout ?? repository, from === to ? [] : [{ref, from, to}], `ait: ${point.kind} ${shortId(point.attempt)}`);
	} catch (error) {
		// Git may have been killed just after it moved the ref.
		if (from === to || await resolveCommit(checkout ?? repository, ref) !== to) {
			await takeBack(project, point, checkout);
			if (error instanceof RefConflict) {
				return held({kind: 'moved'});
			}

			throw new Failure(messageOf(error), {hint: 'Nothing was changed.', cause: error});
		}
	}

	return {kind: 'moved', attempt: await finish(project, {...point, commit})};
}

async function wasMade(repository: Repository, {kind, move}: MovePoint, checkout: Checkout | undefined, tip: string | undefined): Promise<boolean> {
	if (move.from === move.to) {
		const overlap = checkout && move.checkout ? await findOverlap(checkout, reversed(move.checkout.transition)) : [];
		return overlap.length === 0;
	}

	// The user may have committed on top since. An undo moves backward, so its `to` is behind `from` as well.
	const contains = async (commit: string | undefined) => tip !== undefined && commit !== undefined && isAncestor(repository, commit, tip);
	return tip === move.to || (await contains(move.to) && !(kind === 'undo' && await contains(move.from)));
}

async function resume(project: Project, point: Stored<MovePoint>): Promise<void> {
	const {repository, notify} = project;
	const what = `${point.kind} of ${shortId(point.attempt)}`;
	const checkout = checkoutOfMove(repository, point.move);
	const lock = checkout && await lingeringLock(checkout);
	if (lock) {
		throw new Failure(`The ${what} was cut off, and git's lock is still there: ${lock}`, {hint: 'Nothing is lost. If no git command is running, delete that file; the next git ait command puts things right.'});
	}

	const tip = await resolveCommit(checkout ?? repository, point.move.ref);
	if (await wasMade(repository, point, checkout, tip)) {
		await finish(project, point);
		notify(`Finished the ${what}, which had been cut off.`);
		return;
	}

	// Once the user has committed or switched branch, the files are theirs.
	const isUntouched = checkout && tip === point.move.from && await isOnRef(checkout, point.move.ref);
	const strays = await takeBack(project, point, isUntouched ? checkout : undefined);
	notify(`The ${what} had been cut off, and was taken back.${strays.length > 0 ? ` These have changed since, and were left alone: ${someOf(strays)}` : ''}`);
}

async function resumeAll(project: Project): Promise<void> {
	for (const point of await listUndoPoints(project.repository, 'pending')) {
		if ('move' in point) {
			await resume(project, point);
		}
	}
}

/** One landing or undo at a time, and none on top of one that was cut off. */
export async function withLandingLock<T>(project: Project, work: () => Promise<T>): Promise<T> {
	return withLock(landingLock(project.repository), async () => {
		await resumeAll(project);
		return work();
	});
}

/** Settles moves whose process has died. Whatever stops that is reported, and does not stop the command. */
export async function settleCutOffMoves(project: Project): Promise<void> {
	let release: (() => void) | undefined;
	try {
		release = tryLock(landingLock(project.repository));
		if (release) {
			await resumeAll(project);
		}
	} catch (error) {
		project.notify([messageOf(error), error instanceof Failure ? error.hint : undefined].filter(Boolean).join('\n'));
	} finally {
		release?.();
	}
}
