// Where a landing goes: a branch or a detached HEAD, and the checkout that must follow it.
import {listUnmerged} from '../../git/commands/ls-files.js';
import {currentBranch, isValidBranchName, shortBranch} from '../../git/commands/branches.js';
import {resolveCommit} from '../../git/commands/revision-range.js';
import {operationInProgress} from '../../git/commands/status.js';
import {checkoutOfBranch} from '../../git/commands/worktree.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {exists} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {lingeringLock} from '../../workspace/transition.js';
import type {Obstacle} from './obstacles.js';

export type Target = {
	/** A full branch name, or `HEAD`. */
	ref: string;
	/** Absent for a branch that does not exist yet. */
	tip: string | undefined;
	checkout: Checkout | undefined;
};

/** The short name of a target's branch, or nothing for a detached HEAD. */
export const branchNameOf = (ref: string) => ref === 'HEAD' ? undefined : shortBranch(ref);

/** Whatever is checked out in `checkout`. */
export async function targetIn(checkout: Checkout): Promise<Target> {
	const [branch, tip] = await Promise.all([currentBranch(checkout), resolveCommit(checkout, 'HEAD')]);
	if (!tip) {
		throw new Failure('The branch that is checked out has no commits yet, so there is nothing to apply to.');
	}

	return {ref: branch ?? 'HEAD', tip, checkout};
}

/** A branch by its full name, wherever it is checked out. */
export async function targetAt(repository: Repository, ref: string): Promise<Target> {
	const [tip, checkout] = await Promise.all([resolveCommit(repository, ref), checkoutOfBranch(repository, ref)]);
	if (checkout && !(tip && exists(checkout.root))) {
		const problem = tip ? 'is missing' : 'has no commits yet';
		const message = `${oneLine(ref)} is checked out at ${checkout.root}, which ${problem}.`;
		throw new Failure(message, {changedNothing: true});
	}

	return {ref, tip, checkout};
}

/** A branch as the user named it. */
export async function branchTarget(repository: Repository, name: string): Promise<Target> {
	const branch = name.replace(/^refs\/heads\//u, '');
	if (!await isValidBranchName(repository, branch)) {
		throw usageFailure(`"${oneLine(name)}" is not a valid branch name.`);
	}

	return targetAt(repository, `refs/heads/${branch}`);
}

/** What keeps any change out of a checkout, whatever files it touches. */
export async function checkoutObstacle(checkout: Checkout): Promise<Obstacle | undefined> {
	const {root} = checkout;
	const operation = operationInProgress(checkout);
	if (operation) {
		return {kind: 'operation', operation, root};
	}

	const [lock, paths] = await Promise.all([lingeringLock(checkout), listUnmerged(checkout)]);
	if (lock) {
		return {kind: 'locked', lock};
	}

	return paths.length > 0 ? {kind: 'unmerged', paths, root} : undefined;
}
