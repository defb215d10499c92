// Changes a checkout's index and files from one state to another, and back if that was cut off.
import path from 'node:path';
import {setTimeout} from 'node:timers/promises';
import {changedEntries, stagedEntries, type EntryChange} from '../git/commands/diff.js';
import {indexPath, withScratchIndex} from '../git/commands/index-file.js';
import {loadTree, switchTrees, writeMissingFiles} from '../git/commands/checkout.js';
import {findUntouched} from '../git/commands/conversions.js';
import {listEdited} from '../git/commands/status.js';
import {refreshIndex, setEntries} from '../git/commands/update-index.js';
import {isStartOfFile} from '../git/objects/cat-file.js';
import type {Checkout} from '../git/repository.js';
import type {Transition} from '../store/refs/undo-points.js';
import {parentsOf} from '../system/files/paths.js';
import {exists, inspect, readBytes} from '../system/files/read.js';
import {remove, removeIfEmpty} from '../system/files/write.js';
import {
	differingFiles, isFile, isUniform, omittedBySparseCheckout,
} from './overlap.js';

const lockPollMs = 50;
const maxLockPolls = 40;

/** A write that is cut off, by a kill or a full disk, ends with a whole block. */
const blockBytes = 512;
const maxComparedBytes = 1024 ** 3;

/** Index and files make the same change. */
export const uniformTransition = (from: string, to: string): Transition => ({index: {from, to}, files: {from, to}});

export const reverseTransition = ({index, files}: Transition): Transition => ({
	index: {from: index.to, to: index.from},
	files: {from: files.to, to: files.from},
});

const entriesOn = (side: 'before' | 'after', changes: readonly EntryChange[]) =>
	changes.map(change => ({path: change.path, ...change[side]}));

/** Git's lock on the index, if it is still there after a moment. It is never ours to delete. */
export async function lingeringLock(checkout: Checkout): Promise<string | undefined> {
	const lock = `${indexPath(checkout)}.lock`;
	for (let poll = 0; poll < maxLockPolls && exists(lock); poll++) {
		await setTimeout(lockPollMs);
	}

	return exists(lock) ? lock : undefined;
}

/** Git also refuses to replace a file that only looks edited to it. Such a file holds nothing that git lacks. */
async function switchFiles(checkout: Checkout, {from, to}: Transition['files']): Promise<void> {
	try {
		await switchTrees(checkout, from, to);
	} catch (error) {
		const [changes, edited] = await Promise.all([changedEntries(checkout, from, to), listEdited(checkout)]);
		const changed = new Set(changes.map(change => change.path));
		const untouched = await findUntouched(checkout, edited.filter(file => changed.has(file)));
		if (untouched.size === 0) {
			throw error;
		}

		for (const file of untouched) {
			remove(path.join(checkout.root, file));
		}

		await switchTrees(checkout, from, to);
	}
}

export async function performTransition(checkout: Checkout, transition: Transition): Promise<void> {
	const {index, files} = transition;
	if (isUniform(transition)) {
		await switchFiles(checkout, files);
		return;
	}

	// The files change through a throw-away index, so that the user's unstaged edits stay unstaged.
	await withScratchIndex(checkout, 'copy', async place => {
		await loadTree(place, files.from);
		await switchFiles(place, files);
	});

	// The real index follows only once the files are written, which is the step that can fail halfway.
	const changes = await changedEntries(checkout, index.from, index.to);
	await setEntries(checkout, entriesOn('after', changes));
	await refreshIndex(checkout);
}

/** Whether a file that is in neither state is only the start of one of them. */
async function isPartlyWritten(checkout: Checkout, {path: file, before, after}: EntryChange): Promise<boolean> {
	const location = path.join(checkout.root, file);
	const stats = inspect(location);
	const mayBeCutOff = stats?.isFile() && stats.size % blockBytes === 0 && stats.size < maxComparedBytes;
	const bytes = mayBeCutOff ? readBytes(location) : undefined;
	if (!bytes) {
		return false;
	}

	const versions = [before, after].filter(side => isFile(side));
	const matches = await Promise.all(versions.map(async ({oid}) => isStartOfFile(checkout, {oid, path: file}, bytes)));
	return matches.includes(true);
}

/** The files that hold what the transition wrote, or was writing. Git has all of that, so they are safe to delete. */
async function findWrittenFiles(checkout: Checkout, changes: readonly EntryChange[]): Promise<string[]> {
	const unlikeAfter = new Set(await differingFiles(checkout, changes, 'after'));
	const unlikeBefore = new Set(await differingFiles(checkout, changes, 'before'));
	const written: string[] = [];
	for (const change of changes) {
		const isAsAfter = isFile(change.after) && !unlikeAfter.has(change.path);
		const isAsBefore = isFile(change.before) && !unlikeBefore.has(change.path);
		if (isAsAfter || (!isAsBefore && await isPartlyWritten(checkout, change))) {
			written.push(change.path);
		}
	}

	return written;
}

function removeWithEmptyParents(root: string, file: string): void {
	remove(path.join(root, file));
	for (const folder of parentsOf(file).toReversed()) {
		removeIfEmpty(path.join(root, folder));
	}
}

/** Resolves with the files that are still not as they were. */
async function rollBackFiles(checkout: Checkout, {files}: Transition): Promise<string[]> {
	const all = await changedEntries(checkout, files.from, files.to);
	const sparse = await omittedBySparseCheckout(checkout, all.map(change => change.path));
	const changes = all.filter(change => !sparse.has(change.path));

	// Our own files are deleted, and then only missing ones are written. So nobody else's file is ever overwritten.
	for (const file of await findWrittenFiles(checkout, changes)) {
		removeWithEmptyParents(checkout.root, file);
	}

	await withScratchIndex(checkout, 'empty', async place => {
		await setEntries(place, entriesOn('before', changes.filter(change => isFile(change.before))));
		await writeMissingFiles(place);
	});

	const added = changes.filter(change => !isFile(change.before) && isFile(change.after)).map(change => change.path);
	const stillThere = added.filter(file => inspect(path.join(checkout.root, file))?.isDirectory() === false);
	return [...await differingFiles(checkout, changes, 'before'), ...stillThere];
}

/** Puts back the entries that are as the transition set them. Others it never reached, or the user has staged since. */
async function rollBackIndex(checkout: Checkout, {index}: Transition): Promise<void> {
	const [changes, differing] = await Promise.all([
		changedEntries(checkout, index.from, index.to),
		stagedEntries(checkout, index.to),
	]);
	const unlikeAfter = new Set(differing.map(change => change.path));
	await setEntries(checkout, entriesOn('before', changes.filter(change => !unlikeAfter.has(change.path))));
}

/**
Takes back as much of a transition as was done. Only a file that holds what we wrote, or were writing, is replaced.
Resolves with those that are in neither state, which somebody else must have written.
*/
export async function rollBackTransition(checkout: Checkout, transition: Transition): Promise<string[]> {
	const leftAlone = await rollBackFiles(checkout, transition);
	await rollBackIndex(checkout, transition);
	return leftAlone;
}
