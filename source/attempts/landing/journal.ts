// Moves a ref and its checkout together, all or nothing. The move is written down first. If this process is killed,
// the next command finds it, and finishes it if the ref has moved or takes it back if not.
import path from 'node:path';
import {isAncestor} from '../../git/commands/merge-base.js';
import {anything, RefConflict, updateRefs} from '../../git/commands/refs.js';
import {currentBranch} from '../../git/commands/branches.js';
import {resolveCommit} from '../../git/commands/revision-range.js';
import {listCheckouts} from '../../git/commands/worktree.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {statePath, type Checkout, type Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt, type Amendment} from '../../store/records/append.js';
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
	lingeringLock, performTransition, reverseTransition, rollBackTransition,
} from '../../workspace/transition.js';
import type {Project} from '../project.js';
import {held, type Held} from './obstacles.js';
import {branchNameOf} from './target.js';

type Moved = {kind: 'moved'; attempt: Attempt};

const landingLock = (repository: Repository) => statePath(repository, 'locks', 'landing');

/** How a move names a checkout: by its git folder, relative to the common one. */
export const checkoutName = ({commonDirectory}: Repository, {gitDirectory}: Checkout) =>
	path.relative(commonDirectory, gitDirectory);

/** The checkout that a move was made in, if it is still there. */
export function checkoutOfMove(repository: Repository, move: Move): Checkout | undefined {
	const name = move.checkout?.gitDirectory;
	return listCheckouts(repository)
		.find(checkout => checkoutName(repository, checkout) === name && exists(checkout.root));
}

const isOnRef = async (checkout: Checkout, ref: string) => (await currentBranch(checkout) ?? 'HEAD') === ref;

/** Resolves with the commit that describes the move. */
async function writePending(repository: Repository, point: MovePoint): Promise<string> {
	const batch = new ObjectBatch(repository);
	const commit = commitUndoPoint(batch, point);
	await batch.write();
	await updateRefs(repository, [{ref: refName('pending', point.id), to: commit, from: undefined}]);
	return commit;
}

async function dropPending(repository: Repository, {id}: MovePoint): Promise<void> {
	await updateRefs(repository, [{ref: refName('pending', id), to: undefined, from: anything}]);
}

/** What a move adds to the record. The event has the move's id, which shows whether it was added already. */
function amendmentFor(point: Stored<MovePoint>): Amendment {
	const {id, move, time} = point;
	if (point.kind === 'undo') {
		return {
			events: [{id, type: 'unapplied', data: {event: point.undoes}}],
			facts: {decision: undefined},
			refs: [{ref: refName('undo', point.undoes), to: undefined, from: anything}],
		};
	}

	const undoPoint = {ref: refName('undo', id), to: point.commit, from: anything};
	if (point.kind === 'take-back') {
		return {events: [{id, type: 'rewound', data: {turns: point.turns}}], refs: [undoPoint]};
	}

	const data = {head: point.head, branch: branchNameOf(move.ref), commits: point.commits};
	if (point.kind === 'apply-part') {
		// The links are all that an older version reads of it. They trace its lines, and decide nothing.
		const links = point.commits.map(commit => ({type: 'linked' as const, data: {commit, head: point.head}}));
		const part = {...data, taken: point.taken};
		return {events: [{id, type: 'partly-applied', data: part}, ...links], refs: [undoPoint]};
	}

	return {
		events: [{id, type: 'applied', data}],
		facts: {decision: {kind: 'applied', time}},
		refs: [undoPoint],
	};
}

/** Records a move that has been made. Doing so twice changes nothing. */
async function finishMove({repository, store}: Project, point: Stored<MovePoint>): Promise<Attempt> {
	const found = await reloadAttempt(store, point.attempt);
	const isRecorded = found.events.some(event => event.id === point.id);
	const attempt = isRecorded ? found : await amendAttempt(store, found, amendmentFor(point));
	await noteLandings(repository, [attempt]);
	// The pending ref goes last. After a kill anywhere above, it makes the next command finish the job.
	await dropPending(repository, point);
	return attempt;
}

/** Resolves with the files that somebody else has changed since, which are left alone. */
async function takeBackMove(repository: Repository, point: MovePoint, checkout?: Checkout): Promise<string[]> {
	const transition = point.move.checkout?.transition;
	const leftAlone = checkout && transition ? await rollBackTransition(checkout, transition) : [];
	// The pending ref goes last, so that a rollback which is itself cut off is tried again.
	await dropPending(repository, point);
	return leftAlone;
}

/** Makes the move, or changes nothing. The caller holds the landing lock. */
export async function makeMove(
	project: Project,
	point: MovePoint,
	checkout: Checkout | undefined,
): Promise<Moved | Held> {
	const {repository} = project;
	const {ref, from, to} = point.move;
	const place = checkout ?? repository;
	// Our lock does not stop plain git, with which the user may have committed or switched since the plan was made.
	if (await resolveCommit(place, ref) !== from || (checkout && !await isOnRef(checkout, ref))) {
		return held({kind: 'moved'});
	}

	// The move is written down before any file changes, so that no half-changed checkout goes unexplained.
	const commit = await writePending(repository, point);
	try {
		if (checkout && point.move.checkout) {
			await performTransition(checkout, point.move.checkout.transition);
		}

		// The ref moves after the files. That one atomic step decides whether the move was made.
		if (from !== to) {
			await updateRefs(place, [{ref, from, to}], `ait: ${point.kind} ${shortId(point.attempt)}`);
		}
	} catch (error) {
		// Git may have been killed just after it moved the ref.
		const hasRefMoved = from !== to && await resolveCommit(place, ref) === to;
		if (!hasRefMoved) {
			await takeBackMove(repository, point, checkout);
			if (error instanceof RefConflict) {
				return held({kind: 'moved'});
			}

			throw new Failure(messageOf(error), {hint: 'Nothing was changed.', cause: error});
		}
	}

	return {kind: 'moved', attempt: await finishMove(project, {...point, commit})};
}

async function wasMade(
	repository: Repository,
	{kind, move}: MovePoint,
	checkout: Checkout | undefined,
	tip: string | undefined,
): Promise<boolean> {
	// With no ref to go by, a move was made if the checkout is in the state that it leads to.
	if (move.from === move.to) {
		const transition = move.checkout?.transition;
		const overlap = checkout && transition ? await findOverlap(checkout, reverseTransition(transition)) : [];
		return overlap.length === 0;
	}

	if (tip === move.to) {
		return true;
	}

	// The user may have committed on top since.
	const tipContains = async (commit: string | undefined) =>
		tip !== undefined && commit !== undefined && isAncestor(repository, commit, tip);
	if (!await tipContains(move.to)) {
		return false;
	}

	// An undo moves backward, so the branch contained its `to` all along. It was made only if `from` is gone.
	return kind !== 'undo' || !await tipContains(move.from);
}

/** Finishes or takes back one move that was cut off. */
async function settleMove(project: Project, point: Stored<MovePoint>): Promise<void> {
	const {repository, notify} = project;
	const what = `${point.kind} of ${shortId(point.attempt)}`;
	const checkout = checkoutOfMove(repository, point.move);
	// While the index is locked, git may still be writing files, and nothing can be told from them.
	const lock = checkout ? await lingeringLock(checkout) : undefined;
	if (lock) {
		throw new Failure(`The ${what} was cut off, and git's lock is still there: ${lock}`, {
			hint: 'Nothing is lost. If no git command is running, delete that file; '
				+ 'the next git ait command puts things right.',
		});
	}

	const tip = await resolveCommit(checkout ?? repository, point.move.ref);
	if (await wasMade(repository, point, checkout, tip)) {
		await finishMove(project, point);
		notify(`Finished the ${what}, which had been cut off.`);
		return;
	}

	// Once the user has committed or switched branch, the files are theirs.
	const isUntouched = checkout && tip === point.move.from && await isOnRef(checkout, point.move.ref);
	const leftAlone = await takeBackMove(repository, point, isUntouched ? checkout : undefined);
	const note = leftAlone.length > 0 ? ` These have changed since, and were left alone: ${someOf(leftAlone)}` : '';
	notify(`The ${what} had been cut off, and was taken back.${note}`);
}

/** The caller holds the landing lock, so no pending move belongs to a live process. */
async function settlePendingMoves(project: Project): Promise<void> {
	for (const point of await listUndoPoints(project.repository, 'pending')) {
		if ('move' in point) {
			await settleMove(project, point);
		}
	}
}

/** One landing or undo at a time, and none on top of one that was cut off. */
export async function withLandingLock<T>(project: Project, work: () => Promise<T>): Promise<T> {
	return withLock(landingLock(project.repository), async () => {
		await settlePendingMoves(project);
		return work();
	});
}

/** Settles moves whose process has died. Whatever stops that is reported, and does not stop the command. */
export async function settleCutOffMoves(project: Project): Promise<void> {
	let release: (() => void) | undefined;
	try {
		release = tryLock(landingLock(project.repository));
		if (release) {
			await settlePendingMoves(project);
		}
	} catch (error) {
		const hint = error instanceof Failure ? error.hint : undefined;
		project.notify([messageOf(error), hint].filter(Boolean).join('\n'));
	} finally {
		release?.();
	}
}
