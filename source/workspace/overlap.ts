// What stands in the way of changing a checkout. This is not left to git, which overwrites ignored files unasked.
import path from 'node:path';
import {
	changedEntries, isPresent, stagedEntries, type Entry, type EntryChange,
} from '../git/commands/diff.js';
import {findUntouched} from '../git/commands/conversions.js';
import {withScratchIndex} from '../git/commands/index-file.js';
import {listEdited} from '../git/commands/status.js';
import {listUnwatched} from '../git/commands/ls-files.js';
import {setEntries} from '../git/commands/update-index.js';
import {modes} from '../git/objects/formats.js';
import type {Checkout} from '../git/repository.js';
import type {Transition} from '../store/refs/undo-points.js';
import {parentsOf} from '../system/files/paths.js';
import {exists, inspect, walkFiles} from '../system/files/read.js';

export const isFile = (entry: Entry) => isPresent(entry) && entry.mode !== modes.submodule;

/** Paths that are not on disk because a sparse checkout leaves them out. */
export async function omittedBySparseCheckout(checkout: Checkout, paths: readonly string[]): Promise<Set<string>> {
	const missing = new Set(paths.filter(file => !exists(path.join(checkout.root, file))));
	const unwatched = missing.size > 0 ? await listUnwatched(checkout) : [];
	return new Set(unwatched.filter(file => missing.has(file)));
}

/** The paths whose file is not what `side` of the change says. Content is compared, so no index flag hides an edit. */
export async function differingFiles(
	checkout: Checkout,
	changes: readonly EntryChange[],
	side: 'before' | 'after',
): Promise<string[]> {
	const files = changes.filter(change => isFile(change[side]));
	const expected = files.map(change => ({path: change.path, ...change[side]}));
	if (expected.length === 0) {
		return [];
	}

	return withScratchIndex(checkout, 'empty', async place => {
		await setEntries(place, expected);
		const edited = await listEdited(place);
		const untouched = await findUntouched(place, edited);
		return edited.filter(file => !untouched.has(file));
	});
}

/** The same for two names of one file, on a file system that ignores case. */
function fileIdentity(root: string, file: string): string | undefined {
	const stats = inspect(path.join(root, file));
	return stats ? `${stats.ino} ${file.toLowerCase()}` : undefined;
}

/** What is on disk where a new entry goes: a file in place of one of its folders, or else all that is at its path. */
function filesAt(root: string, {path: file, after}: EntryChange): string[] {
	const blockingParent = parentsOf(file).find(folder => inspect(path.join(root, folder))?.isDirectory() === false);
	if (blockingParent !== undefined) {
		return [blockingParent];
	}

	const isSubmoduleFolder = after.mode === modes.submodule && inspect(path.join(root, file))?.isDirectory();
	return isSubmoduleFolder ? [] : [...walkFiles(root, file)];
}

/** Files that git does not track, ignored or not, and that the changes would overwrite. */
export function filesInTheWay(root: string, changes: readonly EntryChange[]): string[] {
	const tracked = changes.filter(({before}) => isFile(before));
	const trackedPaths = new Set(tracked.map(change => change.path));
	// On a file system that ignores case, a renamed `a` is found under its new name `A`.
	const deleted = tracked.filter(({after}) => !isPresent(after));
	const deletedFiles = new Set(deleted.map(change => fileIdentity(root, change.path)));

	const added = changes.filter(({before, after}) =>
		!isFile(before) && isPresent(after) && before.mode !== after.mode);
	const onDisk = new Set(added.flatMap(change => filesAt(root, change)));
	return [...onDisk].filter(file => !trackedPaths.has(file) && !deletedFiles.has(fileIdentity(root, file)));
}

/** The staged paths that the changes touch too, or where one side has a file and the other a folder. */
function stagedClashes(staged: readonly EntryChange[], changes: readonly EntryChange[]): string[] {
	const changed = new Set(changes.map(change => change.path));
	const changedFolders = new Set(changes.flatMap(change => parentsOf(change.path)));
	const isFileAgainstFolder = (file: string) =>
		changedFolders.has(file) || parentsOf(file).some(parent => changed.has(parent));
	return staged
		.filter(({path: file, after}) => changed.has(file) || (isPresent(after) && isFileAgainstFolder(file)))
		.map(change => change.path);
}

/** Whether the index and the files make the same change. */
export const isUniform = ({index, files}: Transition) => index.from === files.from && index.to === files.to;

/** The user's staged, unstaged, untracked and ignored files that a transition would overwrite. */
export async function findOverlap(checkout: Checkout, transition: Transition): Promise<string[]> {
	const {index, files} = transition;
	const [fileChanges, staged] = await Promise.all([
		changedEntries(checkout, files.from, files.to),
		stagedEntries(checkout, index.from),
	]);
	const indexChanges = isUniform(transition) ? fileChanges : await changedEntries(checkout, index.from, index.to);
	const edited = await differingFiles(checkout, fileChanges, 'before');
	const sparse = await omittedBySparseCheckout(checkout, edited);
	const overlap = new Set([
		...stagedClashes(staged, indexChanges),
		...edited.filter(file => !sparse.has(file)),
		...filesInTheWay(checkout.root, fileChanges),
	]);
	return [...overlap].toSorted();
}
