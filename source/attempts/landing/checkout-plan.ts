// How a checkout has to change for a landing, around whatever the user has not committed.
import {changedEntries, isPresent} from '../../git/commands/diff.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {withScratchIndex, writeTree} from '../../git/commands/index-file.js';
import {stagePaths} from '../../git/commands/update-index.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Transition} from '../../store/refs/undo-points.js';
import {findOverlap, omittedBySparseCheckout} from '../../workspace/overlap.js';
import {uniformTransition} from '../../workspace/transition.js';
import {held, type Held} from './obstacles.js';

export type CheckoutPlan = {kind: 'planned'; transition: Transition} | Held;

type TreePair = {from: string; to: string};

/** The index as a tree, and the same with the files that a change touches as they are on disk. */
async function readLocalState(checkout: Checkout, change: TreePair): Promise<{index: string; files: string}> {
	const changes = await changedEntries(checkout, change.from, change.to);
	// A file that is only about to be added is not read: it may be an ignored secret, and is in the way regardless.
	const known = changes.filter(({before}) => isPresent(before)).map(({path}) => path);
	const sparse = await omittedBySparseCheckout(checkout, known);
	return withScratchIndex(checkout, 'copy', async place => {
		const index = await writeTree(place);
		await stagePaths(place, known.filter(file => !sparse.has(file)));
		return {index, files: await writeTree(place)};
	});
}

async function holdIfOverlapping(checkout: Checkout, transition: Transition): Promise<CheckoutPlan> {
	const paths = await findOverlap(checkout, transition);
	return paths.length > 0 ? held({kind: 'overlap', paths, root: checkout.root}) : {kind: 'planned', transition};
}

/** Merges a change into the user's edits: into their files, and with `isStaged` into their index too. */
async function mergeIntoEdits(
	repository: Repository,
	checkout: Checkout,
	change: TreePair,
	{isStaged}: {isStaged: boolean},
): Promise<CheckoutPlan> {
	const local = await readLocalState(checkout, change);
	const mergeInto = async (ours: string) => mergeTrees(repository, {base: change.from, ours, theirs: change.to});
	const files = await mergeInto(local.files);
	const index = isStaged ? await mergeInto(local.index) : {kind: 'clean' as const, tree: local.index};
	if (files.kind === 'conflict' || index.kind === 'conflict') {
		const paths = [files, index].flatMap(merge => merge.kind === 'conflict' ? merge.paths : []);
		return held({kind: 'overlap', paths: [...new Set(paths)], root: checkout.root});
	}

	return holdIfOverlapping(checkout, {
		index: {from: local.index, to: index.tree},
		files: {from: local.files, to: files.tree},
	});
}

/** Unless `mergesEdits`, any local edit to a file that the change touches holds it. */
export async function planCheckout(
	repository: Repository,
	checkout: Checkout,
	change: TreePair,
	{mergesEdits}: {mergesEdits: boolean},
): Promise<CheckoutPlan> {
	const plain = await holdIfOverlapping(checkout, uniformTransition(change.from, change.to));
	if (plain.kind === 'held' && mergesEdits) {
		return mergeIntoEdits(repository, checkout, change, {isStaged: true});
	}

	return plain;
}

/**
For an attempt that built on uncommitted lines: its change alone, added to the files.
It is left unstaged, since it cannot stand without those lines.
*/
export async function planOnTopOfEdits(
	repository: Repository,
	{base, head = base}: Attempt,
	checkout: Checkout,
): Promise<CheckoutPlan> {
	const change = {from: await treeOf(repository, base), to: await treeOf(repository, head)};
	return mergeIntoEdits(repository, checkout, change, {isStaged: false});
}
