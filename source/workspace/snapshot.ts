// Turns a checkout's files into a tree, through a throw-away index. Its own index and HEAD are left alone.
import fs from 'node:fs';
import path from 'node:path';
import {
	listUnwatched, resetIndex, stagePaths, storedInLfs, unstagePaths, watchAgain, withScratchIndex, writeTree, writeTreeQuickly, type IndexedCheckout,
} from '../git/commands/index-file.js';
import {readStatus, type Status, type StatusEntry} from '../git/commands/status.js';
import type {Checkout} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {canAccess, exists, inspect} from '../system/files/read.js';
import {remove} from '../system/files/write.js';
import {fingerprint, readProvided, type Provided} from './markers.js';

export type Snapshot = {
	head: string | undefined;
	tree: string;
	/** What is on disk but not in the tree: files over the size limit, unreadable ones, and other repositories. */
	skipped: string[];
	/** The index as a tree, when it holds a version of some file that is neither committed nor on disk. */
	stagedTree: string | undefined;
};

export type SnapshotOptions = {
	maxFileSize: number;
	/** Take tracked files at any size, as git would. Checkpoints do not, since they would store each version. */
	isFinal: boolean;
};

/** An edit to a file marked assume-unchanged or skip-worktree is an edit all the same. An absent one is no deletion. */
async function readFullStatus(place: IndexedCheckout): Promise<Status> {
	const [status, unwatched] = await Promise.all([readStatus(place), listUnwatched(place)]);
	const present = unwatched.filter(file => exists(path.join(place.root, file)));
	await watchAgain(place, present);
	return present.length === 0 ? status : readStatus(place);
}

/** A power cut can leave the index empty or torn. The files are what counts, so the copy starts again from HEAD. */
async function readStatusDespiteDamage(place: IndexedCheckout): Promise<Status> {
	try {
		return await readFullStatus(place);
	} catch (error) {
		if (!(error instanceof GitError && /index file (?:corrupt|smaller than expected)/u.test(error.stderr))) {
			throw error;
		}

		remove(place.indexFile);
		await resetIndex(place);
		return readFullStatus(place);
	}
}

async function findSkipped(place: IndexedCheckout, entries: readonly StatusEntry[], {maxFileSize, isFinal}: SnapshotOptions): Promise<Set<string>> {
	const skipped = new Set<string>();
	const large: string[] = [];
	for (const entry of entries) {
		const file = path.join(place.root, entry.path);
		const found = inspect(file);
		const isSpecial = found !== undefined && !found.isFile() && !found.isSymbolicLink() && !found.isDirectory();
		if (entry.path.endsWith('/') || isSpecial || (found?.isFile() && !canAccess(file, fs.constants.R_OK))) {
			skipped.add(entry.path);
		} else if (found?.isFile() && found.size > maxFileSize && (entry.isUntracked || !isFinal)) {
			large.push(entry.path);
		}
	}

	const inLfs = await storedInLfs(place, isFinal ? large : []);
	return new Set([...skipped, ...large.filter(file => !inLfs.has(file))]);
}

const isProvided = (root: string, {copied, made}: Provided, file: string) =>
	copied.has(file) || (made.has(file) && made.get(file) === fingerprint(path.join(root, file)));

/** Aider counts on adding this to `.gitignore`, which we keep it from doing. */
const isAgentCache = (entry: StatusEntry) => entry.isUntracked && /^\.aider\.tags\.cache\.v\d+\//u.test(entry.path);

/** Calls `use` while the index that matches the snapshot still exists. */
export async function withSnapshot<T>(checkout: Checkout, options: SnapshotOptions, use: (snapshot: Snapshot, place: IndexedCheckout) => Promise<T>): Promise<T> {
	return withScratchIndex(checkout, 'copy', async place => {
		const provided = readProvided(checkout);
		const {head, entries} = await readStatusDespiteDamage(place);
		await unstagePaths(place, [...provided.copied.keys()]);

		const edited = entries.filter(entry => entry.isEdited && !isAgentCache(entry) && !isProvided(place.root, provided, entry.path));
		const hasStagedVersion = edited.some(entry => entry.isStaged) && !entries.some(entry => entry.isUnmerged);
		const stagedTree = hasStagedVersion ? await writeTree(place) : undefined;
		const skipped = await findSkipped(place, edited, options);
		// Removals go first, and by name: a deleted file's folder may now be a link, which git will not look through.
		await unstagePaths(place, edited.filter(entry => entry.isDeleted || (entry.isUnmerged && skipped.has(entry.path))).map(entry => entry.path));
		await stagePaths(place, edited.filter(entry => !entry.isDeleted && !skipped.has(entry.path)).map(entry => entry.path));

		const uncommitted = entries.filter(entry => entry.hasEditsInside).map(entry => `${entry.path}/`);
		return use({
			head, tree: await writeTreeQuickly(place), skipped: [...skipped, ...uncommitted], stagedTree,
		}, place);
	});
}

export const takeSnapshot = async (checkout: Checkout, options: SnapshotOptions) => withSnapshot(checkout, options, async snapshot => snapshot);
