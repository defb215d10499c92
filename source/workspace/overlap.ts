// What stands in the way of changing a checkout. Git itself overwrites ignored files without a word, so it is not left to git.
import path from 'node:path';
import {
	changedEntries, isPresent, stagedEntries, type Entry, type EntryChange,
} from '../git/commands/diff.js';
import {
	listEdited, listUnwatched, setEntries, withScratchIndex,
} from '../git/commands/index-file.js';
import {modes} from '../git/objects/formats.js';
import type {Checkout} from '../git/repository.js';
import type {Transition} from '../store/refs/undo-points.js';
import {parentsOf} from '../system/files/paths.js';
import {exists, inspect, walkFiles} from '../system/files/read.js';

export const isFile = (entry: Entry) => isPresent(entry) && entry.mode !== modes.submodule;

/** Paths that are not on disk because a sparse checkout leaves them out. */
export async function leftOut(checkout: Checkout, paths: readonly string[]): Promise<Set<string>> {
	const missing = new Set(paths.filter(file => !exists(path.join(checkout.root, file))));
	const unwatched = missing.size > 0 ? await listUnwatched(checkout) : [];
	return new Set(unwatched.filter(file => missing.has(file)));
}

/** The paths whose file is not what `side` of the change says. Content is compared, so no flag in the index can hide an edit. */
export async function differingFiles(checkout: Checkout, changes: readonly EntryChange[], side: 'before' | 'after'): Promise<string[]> {
	const expected = changes.filter(change => isFile(change[side])).map(change => ({path: change.path, ...change[side]}));
	if (expected.length === 0) {
		return [];
	}

	return withScratchIndex(checkout, 'empty', async place => {
		await setEntries(place, expected);
		return listEdited(place);
	});
}

/** Files that git does not track, ignored or not, and that the changes would overwrite. */
export function filesInTheWay(root: string, changes: readonly EntryChange[]): string[] {
	const replaced = new Set(changes.filter(({before}) => isFile(before)).map(change => change.path));
	const identity = (file: string) => {
		const found = inspect(path.join(root, file));
		return found && `${found.ino} ${file.toLowerCase()}`;
	};

	// On a file system that ignores case, a renamed `a` is found under its new name `A`.
	const leaving = new Set(changes.filter(({before, after}) => isFile(before) && !isPresent(after)).map(change => identity(change.path)));
	const blockers = changes.filter(({before, after}) => !isFile(before) && isPresent(after) && before.mode !== after.mode).flatMap(({path: file, after}) => {
		const parent = parentsOf(file).find(folder => inspect(path.join(root, folder))?.isDirectory() === false);
		const isFolderWanted = after.mode === modes.submodule && inspect(path.join(root, file))?.isDirectory();
		return parent === undefined ? [...isFolderWanted ? [] : walkFiles(root, file)] : [parent];
	});
	return [...new Set(blockers)].filter(file => !replaced.has(file) && !leaving.has(identity(file)));
}

/** The user's staged, unstaged, untracked and ignored files that a transition would overwrite. */
export async function findOverlap(checkout: Checkout, {index, files}: Transition): Promise<string[]> {
	const isOnePair = index.from === files.from && index.to === files.to;
	const [fileChanges, staged] = await Promise.all([changedEntries(checkout, files.from, files.to), stagedEntries(checkout, index.from)]);
	const indexChanges = isOnePair ? fileChanges : await changedEntries(checkout, index.from, index.to);
	const changed = new Set(indexChanges.map(change => change.path));
	const folders = new Set(indexChanges.flatMap(change => parentsOf(change.path)));
	const clashes = staged.filter(({path: file, after}) => changed.has(file) || (isPresent(after) && (folders.has(file) || parentsOf(file).some(parent => changed.has(parent)))));
	const edited = await differingFiles(checkout, fileChanges, 'before');
	const sparse = await leftOut(checkout, edited);
	const overlap = [...clashes.map(change => change.path), ...edited.filter(file => !sparse.has(file)), ...filesInTheWay(checkout.root, fileChanges)];
	return [...new Set(overlap)].toSorted();
}
