import fs from 'node:fs';
import path from 'node:path';
import {inspect} from '../../system/files/read.js';
import {remove, uniqueName} from '../../system/files/write.js';
import type {Checkout} from '../repository.js';
import {
	git, gitFields, joinFields, runGit, GitError, type Place,
} from '../run.js';
import type {Entry} from './diff.js';

export type IndexedCheckout = Checkout & {indexFile: string};

export const indexPath = ({gitDirectory}: Checkout) => path.join(gitDirectory, 'index');

/** Git distrusts entries as new as the index itself. A copy with a later time would hide edits made in that second. */
export function copyIndex(from: string, to: string): void {
	const original = inspect(from);
	if (original) {
		fs.copyFileSync(from, to);
		fs.utimesSync(to, original.atime, original.mtime);
	}
}

/** Works on a throw-away index, so that the real one is neither locked nor changed. */
export async function withScratchIndex<T>(checkout: Checkout, start: 'copy' | 'empty', work: (place: IndexedCheckout) => Promise<T>): Promise<T> {
	// A split index finds its shared part only from within the git folder.
	const indexFile = path.join(checkout.gitDirectory, `ait-index-${uniqueName()}`);
	try {
		if (start === 'copy') {
			copyIndex(indexPath(checkout), indexFile);
		}

		return await work({root: checkout.root, gitDirectory: checkout.gitDirectory, indexFile});
	} finally {
		remove(indexFile);
	}
}

async function updateIndex(place: Place, flags: string[], fields: readonly string[]): Promise<void> {
	if (fields.length > 0) {
		await runGit(place, ['update-index', '-z', ...flags], {input: joinFields(fields)});
	}
}

/** Makes the index agree with the disk at these paths. */
export const stagePaths = async (place: Place, paths: readonly string[]) => updateIndex(place, ['--add', '--remove', '--replace', '--stdin'], paths);

export const unstagePaths = async (place: Place, paths: readonly string[]) => updateIndex(place, ['--force-remove', '--stdin'], paths);

/** An entry with the mode `000000` is removed. */
export const setEntries = async (place: Place, entries: ReadonlyArray<Entry & {path: string}>) =>
	updateIndex(place, ['--add', '--replace', '--index-info'], entries.map(entry => `${entry.mode} ${entry.oid}\t${entry.path}`));

/** Paths that git has been told not to look at: assumed unchanged, or outside a sparse checkout. */
export async function listUnwatched(place: Place): Promise<string[]> {
	const entries = await gitFields(place, ['ls-files', '-z', '-v']);
	return entries.filter(entry => /^[a-zS]/u.test(entry)).map(entry => entry.slice(2));
}

export async function watchAgain(place: Place, paths: readonly string[]): Promise<void> {
	await updateIndex(place, ['--no-assume-unchanged', '--stdin'], paths);
	await updateIndex(place, ['--no-skip-worktree', '--stdin'], paths);
}

export async function refreshIndex(place: Place): Promise<void> {
	await runGit(place, ['update-index', '-q', '--unmerged', '--ignore-submodules', '--refresh'], {allow: [1]});
}

/** Paths whose file differs from the index. */
export async function listEdited(place: Place): Promise<string[]> {
	await refreshIndex(place);
	return gitFields(place, ['diff-files', '-z', '--name-only', '--ignore-submodules']);
}

export const writeTree = async (place: Place) => git(place, ['write-tree']);

/**
Whenever git writes an index, it first reads every file that is as new as the last one: just after a checkout, all of them.
A tree does not depend on that. So the index is dated ahead, and then back, which leaves those files for git's next look.
*/
export async function writeTreeQuickly(place: IndexedCheckout): Promise<string> {
	const original = inspect(place.indexFile);
	if (!original) {
		return writeTree(place);
	}

	fs.utimesSync(place.indexFile, original.atime, new Date(Date.now() + 60_000));
	try {
		return await writeTree(place);
	} finally {
		fs.utimesSync(place.indexFile, original.atime, original.mtime);
	}
}

/** Replaces the index with a tree. No file is touched. */
export async function loadTree(place: Place, tree: string): Promise<void> {
	await runGit(place, ['read-tree', '--reset', '-i', tree]);
}

/** Makes index and files those of a tree, overwriting whatever is there. */
export async function forceCheckout(place: Place, tree: string): Promise<void> {
	await runGit(place, ['read-tree', '--reset', '-u', tree]);
}

/** Carries the difference between two trees into index and files. Git refuses, changing nothing, if an edit is in the way. */
export async function switchTrees(place: Place, from: string, to: string): Promise<void> {
	await refreshIndex(place);
	await runGit(place, ['read-tree', '-m', '-u', from, to]);
}

/** Deletes everything that the index lacks, except what matches the gitignore patterns in `keep`. */
export async function deleteUntracked(place: Place, keep: readonly string[]): Promise<void> {
	await runGit(place, ['clean', '-qxdff', ...keep.map(pattern => `--exclude=${pattern}`)]);
}

/** Deletes what is neither in the index nor ignored. */
export async function deleteUnignored(place: Place): Promise<void> {
	await runGit(place, ['clean', '-qdff']);
}

/** Makes the index that of HEAD, minding a sparse checkout. No file is touched. */
export async function resetIndex(place: Place): Promise<void> {
	await runGit(place, ['reset', '--quiet', '--mixed']);
}

/** Those of `paths` that Git LFS stores, so that their size is no burden on git. */
export async function storedInLfs(place: Place, paths: readonly string[]): Promise<Set<string>> {
	const fields = paths.length === 0 ? [] : await gitFields(place, ['check-attr', '-z', '--stdin', 'filter'], {input: joinFields(paths)});
	return new Set(fields.filter((_, index) => index % 3 === 0 && fields[index + 2] === 'lfs'));
}

/** Writes out every file of the index. One that is already there is left as it is. */
export async function writeMissingFiles(place: Place): Promise<void> {
	const {stderr} = await runGit(place, ['checkout-index', '--all', '--quiet'], {allow: [1, 128]});
	if (/unable to write|no space left|quota exceeded/iu.test(stderr)) {
		throw new GitError('checkout-index', stderr);
	}
}

export async function listUnmerged(place: Place): Promise<string[]> {
	const entries = await gitFields(place, ['ls-files', '-z', '--unmerged']);
	return [...new Set(entries.map(entry => entry.slice(entry.indexOf('\t') + 1)))];
}
