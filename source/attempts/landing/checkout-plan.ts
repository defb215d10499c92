// How a checkout has to change for a landing, around whatever the user has not committed.
import {changedEntries, isPresent} from '../../git/commands/diff.js';
import {treeOf} from '../../git/commands/history.js';
import {stagePaths, withScratchIndex, writeTree} from '../../git/commands/index-file.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Transition} from '../../store/refs/undo-points.js';
import {findOverlap, leftOut} from '../../workspace/overlap.js';
import {uniform} from '../../workspace/transition.js';
import {held, type Held} from './obstacles.js';

export type CheckoutPlan = {kind: 'planned'; transition: Transition} | Held;

type TreePair = {from: string; to: string};

/** The index as a tree, and the same with the files that a change touches as they are on disk. */
async function readPresentState(checkout: Checkout, change: TreePair): Promise<{index: string; files: string}> {
	const changes = await changedEntries(checkout, change.from, change.to);
	// A file that is only about to be added is not read: it may be an ignored secret, and is in the way regardless.
	const known = changes.filter(({before}) => isPresent(before)).map(({path}) => path);
	const sparse = await leftOut(checkout, known);
	return withScratchIndex(checkout, 'copy', async place => {
		const index = await writeTree(place);
		await stagePaths(place, known.filter(file => !sparse.has(file)));
		return {index, files: await writeTree(place)};
	});
}

async function verified(checkout: Checkout, transition: Transition): Promise<CheckoutPlan> {
	const paths = await findOverlap(checkout, transition);
	return paths.length > 0 ? held({kind: 'overlap', paths, root: checkout.root}) : {kind: 'planned', transition};
}

/** Merges a change into the user's edits. Their index gets it too, unless it cannot stand without those edits. */
async function mergeIntoEdits(repository: Repository, checkout: Checkout, change: TreePair, into: 'files' | 'both'): Promise<CheckoutPlan> {
	const present = await readPresentState(checkout, change);
	const merge = async (ours: string) => mergeTrees(repository, {base: change.from, ours, theirs: change.to});
	const files = await merge(present.files);
	const index = into === 'both' ? await merge(present.index) : {kind: 'clean' as const, tree: present.index};
	if (files.kind === 'conflict' || index.kind === 'conflict') {
		const paths = [files, index].flatMap(result => result.kind === 'conflict' ? result.paths : []);
		return held({kind: 'overlap', paths: [...new Set(paths)], root: checkout.root});
	}

	return verified(checkout, {index: {from: present.index, to: index.tree}, files: {from: present.files, to: files.tree}});
}

/** Any local edit to a file that the change touches holds it, unless the attempt was started from those edits. */
export async function planCheckout(repository: Repository, attempt: Attempt, checkout: Checkout, change: TreePair): Promise<CheckoutPlan> {
	const plain = await verified(checkout, uniform(change.from, change.to));
	return plain.kind === 'held' && attempt.dirty && attempt.facts.isOwn ? mergeIntoEdits(repository, checkout, change, 'both') : plain;
}

/** For an attempt that built on uncommitted lines: its change alone, added to the files and left unstaged. */
export async function planOnTopOfEdits(repository: Repository, {base, head = base}: Attempt, checkout: Checkout): Promise<CheckoutPlan> {
	return mergeIntoEdits(repository, checkout, {from: await treeOf(repository, base), to: await treeOf(repository, head)}, 'files');
}
