// Turns a checkout's files into a tree, through a throw-away index. Its own index and HEAD are left alone.
import fs from 'node:fs';
import path from 'node:path';
import {
	withScratchIndex, writeTree, writeTreeQuickly, type IndexedCheckout,
} from '../git/commands/index-file.js';
import {listUnwatched} from '../git/commands/ls-files.js';
import {resetIndex} from '../git/commands/checkout.js';
import {stagePaths, unstagePaths, watchAgain} from '../git/commands/update-index.js';
import {storedInLfs} from '../git/commands/check-attr.js';
import {findUntouched} from '../git/commands/conversions.js';
import {readStatus, type Status, type StatusEntry} from '../git/commands/status.js';
import type {Checkout} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {canAccess, exists, inspect} from '../system/files/read.js';
import {remove} from '../system/files/write.js';
import {
	dependencyTest, fingerprint, readProvided, type Provided,
} from './markers.js';

export type Snapshot = {
	head: string | undefined;
	tree: string;
	/** What is on disk but not in the tree: files over the size limit, unreadable ones, and other repositories. */
	skipped: string[];
	/** The index as a tree, when it holds a version of some file that is neither committed nor on disk. */
	stagedTree: string | undefined;
	/** Paths whose conflict git has not been told is resolved. */
	unmerged?: string[];
};

type SnapshotOptions = {
	maxFileSize: number;
	/** Take tracked files at any size, as git would. Checkpoints do not, since they would store each version. */
	isFinal: boolean;
};

const damagedIndexMessage = /index file (?:corrupt|smaller than expected)/u;

const pathsOf = (entries: readonly StatusEntry[]) => entries.map(entry => entry.path);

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
		if (!(error instanceof GitError && damagedIndexMessage.test(error.stderr))) {
			throw error;
		}

		remove(place.indexFile);
		await resetIndex(place);
		return readFullStatus(place);
	}
}

/** A file without read permission, or something that git has no mode for, such as a pipe. */
function isUnreadable(file: string, stats: fs.Stats): boolean {
	return stats.isFile() ? !canAccess(file, fs.constants.R_OK) : !stats.isSymbolicLink() && !stats.isDirectory();
}

async function findSkipped(
	place: IndexedCheckout,
	entries: readonly StatusEntry[],
	{maxFileSize, isFinal}: SnapshotOptions,
): Promise<Set<string>> {
	const unstorable: string[] = [];
	const large: string[] = [];
	for (const entry of entries) {
		const file = path.join(place.root, entry.path);
		const stats = inspect(file);
		const isOtherRepository = entry.path.endsWith('/');
		if (isOtherRepository || (stats && isUnreadable(file, stats))) {
			unstorable.push(entry.path);
		} else if (stats?.isFile() && stats.size > maxFileSize && (entry.isUntracked || !isFinal)) {
			large.push(entry.path);
		}
	}

	const inLfs = await storedInLfs(place, isFinal ? large : []);
	return new Set([...unstorable, ...large.filter(file => !inLfs.has(file))]);
}

const isProvided = (root: string, {copied, made}: Provided, file: string) =>
	copied.has(file) || (made.has(file) && made.get(file) === fingerprint(path.join(root, file)));

/** Aider counts on adding this to `.gitignore`, which we keep it from doing. */
const isAgentCache = (entry: StatusEntry) => entry.isUntracked && /^\.aider\.tags\.cache\.v\d+\//u.test(entry.path);

/** Brings a copy of the checkout's index in line with its files. */
async function stageEverything(checkout: Checkout, place: IndexedCheckout, options: SnapshotOptions) {
	const provided = readProvided(checkout);
	const {head, entries} = await readStatusDespiteDamage(place);
	// Files copied from the user's checkout leave the index before any tree is written, even if the agent staged them.
	await unstagePaths(place, [...provided.copied.keys()]);

	// Our copies of dependencies are not the agent's work, even once nothing ignores them.
	const isDependency = dependencyTest(checkout);
	const modified = entries.filter(entry => entry.isEdited && !entry.isUntracked && !entry.isUnmerged);
	const untouched = await findUntouched(place, pathsOf(modified));
	const edited = entries
		.filter(entry => entry.isEdited && !isAgentCache(entry) && !untouched.has(entry.path))
		.filter(entry => !(entry.isUntracked && isDependency(entry.path)))
		.filter(entry => !isProvided(place.root, provided, entry.path));
	// Staged versions are written out before the files replace them. An index with conflicts cannot be a tree.
	const hasStagedVersion = edited.some(entry => entry.isStaged) && !entries.some(entry => entry.isUnmerged);
	const stagedTree = hasStagedVersion ? await writeTree(place) : undefined;

	const skipped = await findSkipped(place, edited, options);
	const toRemove = edited.filter(entry => entry.isDeleted || (entry.isUnmerged && skipped.has(entry.path)));
	const toAdd = edited.filter(entry => !entry.isDeleted && !skipped.has(entry.path));
	// Removals go first, and by name: a deleted file's folder may now be a link, which git will not look through.
	await unstagePaths(place, pathsOf(toRemove));
	await stagePaths(place, pathsOf(toAdd));

	const editedSubmodules = entries.filter(entry => entry.hasEditsInside).map(entry => `${entry.path}/`);
	const unmerged = pathsOf(entries.filter(entry => entry.isUnmerged));
	return {
		head, skipped: [...skipped, ...editedSubmodules], stagedTree, unmerged,
	};
}

/** Calls `use` while the index that matches the snapshot still exists. */
export async function withSnapshot<T>(
	checkout: Checkout,
	options: SnapshotOptions,
	use: (snapshot: Snapshot, place: IndexedCheckout) => Promise<T>,
): Promise<T> {
	return withScratchIndex(checkout, 'copy', async place => {
		const staged = await stageEverything(checkout, place, options);
		const tree = await writeTreeQuickly(place);
		return use({...staged, tree}, place);
	});
}

export const takeSnapshot = async (checkout: Checkout, options: SnapshotOptions) =>
	withSnapshot(checkout, options, async snapshot => snapshot);
