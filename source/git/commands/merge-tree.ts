import {ObjectBatch} from '../objects/batch.js';
import type {Repository} from '../repository.js';
import {runGit, splitFields} from '../run.js';

type Merge = {kind: 'clean'; tree: string} | {kind: 'conflict'; paths: string[]};

/** Merges three trees without touching any checkout. */
export async function mergeTrees(
	repository: Repository,
	{base, ours, theirs}: {base: string; ours: string; theirs: string},
): Promise<Merge> {
	if (base === ours || ours === theirs) {
		return {kind: 'clean', tree: theirs};
	}

	if (base === theirs) {
		return {kind: 'clean', tree: ours};
	}

	// Before 2.40, merge-tree has no --merge-base. Throw-away commits with one parent set it.
	const batch = new ObjectBatch(repository);
	const parent = batch.commit({tree: base, parents: [], message: 'base'});
	const sides = [ours, theirs].map(tree => batch.commit({tree, parents: [parent], message: 'side'}));
	await batch.write();
	return mergeCommits(repository, sides);
}

/** Merges two commits from their common ancestor, without touching any checkout. */
export async function mergeCommits(repository: Repository, sides: readonly string[]): Promise<Merge> {
	const flags = ['--write-tree', '--name-only', '--no-messages', '-z'];
	const {exitCode, stdout} = await runGit(repository, ['merge-tree', ...flags, ...sides], {allow: [1]});
	const [tree, ...paths] = splitFields(stdout);
	if (exitCode !== 0) {
		return {kind: 'conflict', paths};
	}

	if (tree === undefined) {
		throw new Error('git merge-tree succeeded without printing a tree.');
	}

	return {kind: 'clean', tree};
}
