// The index as a file: copies of it, throw-away ones, and the tree that one holds.
import fs from 'node:fs';
import path from 'node:path';
import {inspect} from '../../system/files/read.js';
import {remove, uniqueName} from '../../system/files/write.js';
import type {Checkout} from '../repository.js';
import {git, type Place} from '../run.js';

export type IndexedCheckout = Checkout & {indexFile: string};

export const indexPath = ({gitDirectory}: Checkout) => path.join(gitDirectory, 'index');

/** Keeps the file's time: git distrusts entries as new as the index, so a later one would hide that second's edits. */
export function copyIndex(from: string, to: string): void {
	const original = inspect(from);
	if (original) {
		fs.copyFileSync(from, to);
		fs.utimesSync(to, original.atime, original.mtime);
	}
}

/** Works on a throw-away index, so that the real one is neither locked nor changed. */
export async function withScratchIndex<T>(
	checkout: Checkout,
	start: 'copy' | 'empty',
	work: (place: IndexedCheckout) => Promise<T>,
): Promise<T> {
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

export const writeTree = async (place: Place) => git(place, ['write-tree']);

/**
Whenever git writes an index, it first reads every file that is as new as the previous index: just after a checkout,
all of them. A tree does not depend on that. So the index is dated ahead while git writes the tree, and then dated back,
which leaves those files to be read at git's next look.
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
