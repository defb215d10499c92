import {shortBranch} from '../../git/commands/branches.js';
import {isAncestor} from '../../git/commands/merge-base.js';
import {readMoves, type RefMove} from '../../git/commands/reflog.js';
import {listRefs} from '../../git/commands/refs.js';
import {checkoutOfBranch} from '../../git/commands/worktree.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {SharedChange} from '../../store/records/facts.js';
import type {Project} from '../project.js';
import {
	hasCheckedOut, movesElsewhere, readActivity, type Activity,
} from './activity.js';
import {undoCommand} from './undo.js';

export type BranchComparison = {
	changes: SharedChange[];
	/** The branches that appeared during the run, whoever made them. */
	added: string[];
	/** Those of them that the command made. */
	made: string[];
};

type Context = {repository: Repository; id: string; activity: Activity};

/** What the reflog says when git ait lands an attempt or undoes that. */
const isByGitAit = ({action}: RefMove) => action.startsWith('ait: ');

/** A command that moves the branch that is checked out writes to the reflog of that checkout's HEAD as well. */
function isAmong(headMoves: readonly RefMove[], ref: string, move: RefMove): boolean {
	const arrivesAtBranch = (action: string) => [ref, shortBranch(ref)].some(name => action.endsWith(` to ${name}`));
	return headMoves.some(({oid, action, time}) =>
		oid === move.oid && Math.abs(time - move.time) <= 1 && (action === move.action || arrivesAtBranch(action)));
}

/** A stretch of a branch's history that nobody else accounts for. */
type Stretch = {from: string; to: string; isByCommand: boolean};

/** Without a reflog, new commits on a branch that somebody has checked out are taken to be theirs. */
async function judgeWithoutReflog({repository, activity}: Context, ref: string, from: string, to: string) {
	const isByCommand = hasCheckedOut(activity.here, shortBranch(ref));
	const isInUse = !isByCommand && await checkoutOfBranch(repository, ref) !== undefined;
	return isInUse && await isAncestor(repository, from, to) ? undefined : {from, to, isByCommand};
}

async function findUnexplained(context: Context, ref: string, from: string, to: string): Promise<Stretch | undefined> {
	const {repository, activity} = context;
	const reflog = await readMoves(repository, ref);
	if (reflog[0]?.oid !== to) {
		return judgeWithoutReflog(context, ref, from, to);
	}

	const start = reflog.findIndex(({oid}) => oid === from);
	const moves = start === -1 ? reflog : reflog.slice(0, start);
	const elsewhere = movesElsewhere(activity);
	const unexplained = moves.filter(move => !isByGitAit(move) && !isAmong(elsewhere, ref, move));
	const [newest] = unexplained;
	const oldest = unexplained.at(-1);
	if (!newest || !oldest) {
		return undefined;
	}

	return {
		from: moves[moves.indexOf(oldest) + 1]?.oid ?? from,
		to: newest.oid,
		isByCommand: unexplained.every(move => isAmong(activity.here.moves, ref, move)),
	};
}

async function describeMove(context: Context, ref: string, from: string, to: string): Promise<SharedChange[]> {
	const stretch = await findUnexplained(context, ref, from, to);
	if (!stretch || stretch.from === stretch.to) {
		return [];
	}

	// Given the present value too, git refuses if the branch has moved on, and so no later commit is lost.
	const command = ['git', 'update-ref', ref, stretch.from, stretch.to];
	return [{
		kind: 'branch',
		name: shortBranch(ref),
		action: 'changed',
		isByCommand: stretch.isByCommand,
		commit: stretch.from,
		undo: undoCommand(context.repository, context.id, [command]),
	}];
}

const describeRemoval = ({repository, id}: Context, ref: string, commit: string): SharedChange => ({
	kind: 'branch',
	name: shortBranch(ref),
	action: 'removed',
	isByCommand: false,
	commit,
	undo: undoCommand(repository, id, [['git', 'branch', '--', shortBranch(ref), commit]]),
});

/** A new branch is the command's if it checked it out, or if it is at a commit that only the workspace has been at. */
function isMadeHere(activity: Activity, ref: string, tip: string): boolean {
	const hasTip = (moves: RefMove[]) => moves.some(({oid}) => oid === tip);
	const isAtOwnCommit = hasTip(activity.here.moves) && !hasTip(movesElsewhere(activity));
	return isAtOwnCommit || hasCheckedOut(activity.here, shortBranch(ref));
}

export async function watchBranches({repository}: Project, {id, facts}: Attempt, workspace: Checkout) {
	const before = await listRefs(repository, ['refs/heads/']);
	return async (): Promise<BranchComparison> => {
		const after = await listRefs(repository, ['refs/heads/']);
		const isOwn = (ref: string) => facts.ownBranches?.includes(shortBranch(ref)) ?? false;
		const altered = [...before].filter(([ref, tip]) => after.get(ref) !== tip && !isOwn(ref));
		const added = [...after].filter(([ref]) => !before.has(ref));
		if (altered.length === 0 && added.length === 0) {
			return {changes: [], added: [], made: []};
		}

		const activity = await readActivity(repository, workspace);
		const context = {repository, id, activity};
		const changes = await Promise.all(altered.map(async ([ref, from]) => {
			const to = after.get(ref);
			return to === undefined ? [describeRemoval(context, ref, from)] : describeMove(context, ref, from, to);
		}));
		return {
			changes: changes.flat(),
			added: added.map(([ref]) => shortBranch(ref)),
			made: added.filter(([ref, tip]) => isMadeHere(activity, ref, tip)).map(([ref]) => shortBranch(ref)),
		};
	};
}
