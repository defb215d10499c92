// Changes a checkout's index and files from one state to another, and back if that was cut off.
import path from 'node:path';
import {setTimeout} from 'node:timers/promises';
import {changedEntries, stagedEntries, type EntryChange} from '../git/commands/diff.js';
import {
	indexPath, loadTree, refreshIndex, setEntries, switchTrees, withScratchIndex, writeMissingFiles,
} from '../git/commands/index-file.js';
import {isStartOfFile} from '../git/objects/cat-file.js';
import type {Checkout} from '../git/repository.js';
import type {Transition} from '../store/refs/undo-points.js';
import {parentsOf} from '../system/files/paths.js';
import {exists, inspect, readBytes} from '../system/files/read.js';
import {remove, removeIfEmpty} from '../system/files/write.js';
import {mapConcurrently} from '../system/lists.js';
import {differingFiles, isFile, leftOut} from './overlap.js';

/** Index and files make the same change. */
export const uniform = (from: string, to: string): Transition => ({index: {from, to}, files: {from, to}});

export const reversed = ({index, files}: Transition): Transition => ({index: {from: index.to, to: index.from}, files: {from: files.to, to: files.from}});

/** Git's lock on the index, if it is still there after a moment. It is never ours to delete. */
export async function lingeringLock(checkout: Checkout): Promise<string | undefined> {
	const lock = `${indexPath(checkout)}.lock`;
	for (let round = 0; round < 40 && exists(lock); round++) {
		await setTimeout(50);
	}

	return exists(lock) ? lock : undefined;
}

export async function performTransition(checkout: Checkout, {index, files}: Transition): Promise<void> {
	if (index.from === files.from && index.to === files.to) {
		await switchTrees(checkout, files.from, files.to);
		return;
	}

	await withScratchIndex(checkout, 'copy', async place => {
		await loadTree(place, files.from);
		await switchTrees(place, files.from, files.to);
	});
	const changes = await changedEntries(checkout, index.from, index.to);
	await setEntries(checkout, changes.map(change => ({path: change.path, ...change.after})));
	await refreshIndex(checkout);
}

/** A write that is cut off, by a kill or a full disk, ends with a whole block. */
const blockSize = 512;
const largestCompared = 1024 ** 3;

/** Whether a file that is in neither state is only the start of one of them. */
async function isTorn(checkout: Checkout, {path: file, before, after}: EntryChange): Promise<boolean> {
	const found = inspect(path.join(checkout.root, file));
	const bytes = found?.isFile() && found.size % blockSize === 0 && found.size < largestCompared ? readBytes(path.join(checkout.root, file)) : undefined;
	const starts = bytes ? await Promise.all([before, after].filter(side => isFile(side)).map(async ({oid}) => isStartOfFile(checkout, {oid, path: file}, bytes))) : [];
	return starts.includes(true);
}

async function rollBackFiles(checkout: Checkout, {files}: Transition): Promise<string[]> {
	const all = await changedEntries(checkout, files.from, files.to);
	const sparse = await leftOut(checkout, all.map(change => change.path));
	const changes = all.filter(change => !sparse.has(change.path));
	const unwritten = new Set(await differingFiles(checkout, changes, 'after'));
	const changed = new Set(await differingFiles(checkout, changes, 'before'));
	const isOurs = await mapConcurrently(changes, 1, async change =>
		(isFile(change.after) && !unwritten.has(change.path)) || ((!isFile(change.before) || changed.has(change.path)) && isTorn(checkout, change)));
	for (const {path: file} of changes.filter((_, index) => isOurs[index])) {
		remove(path.join(checkout.root, file));
		for (const folder of parentsOf(file).toReversed()) {
			removeIfEmpty(path.join(checkout.root, folder));
		}
	}

	await withScratchIndex(checkout, 'empty', async place => {
		await setEntries(place, changes.filter(change => isFile(change.before)).map(change => ({path: change.path, ...change.before})));
		await writeMissingFiles(place);
	});
	const strays = changes.filter(change => !isFile(change.before) && isFile(change.after) && inspect(path.join(checkout.root, change.path))?.isDirectory() === false);
	return [...await differingFiles(checkout, changes, 'before'), ...strays.map(change => change.path)];
}

/**
Takes back as much of a transition as was done. Only a file that holds what we wrote, or were writing, is replaced.
Resolves with those that are in neither state, which somebody else must have written.
*/
export async function rollBackTransition(checkout: Checkout, transition: Transition): Promise<string[]> {
	const {index} = transition;
	const untouched = await rollBackFiles(checkout, transition);
	const [changes, staged] = await Promise.all([changedEntries(checkout, index.from, index.to), stagedEntries(checkout, index.to)]);
	const unmoved = new Set(staged.map(change => change.path));
	await setEntries(checkout, changes.filter(change => !unmoved.has(change.path)).map(change => ({path: change.path, ...change.before})));
	return untouched;
}
