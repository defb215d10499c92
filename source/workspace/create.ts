// A workspace is the detached git worktree in which an attempt runs. This folder covers its whole life.
//
//   Making one    create.ts, spares.ts (files to reuse), local-files.ts (`.env` and the like), submodules.ts
//   Running       environment.ts, ports.ts, watch.ts (notices edits), snapshot.ts (files to a tree)
//   Finding it    locate.ts, markers.ts (our notes in its git folder)
//   Removing it   leftovers.ts and caches.ts (what would be lost), set-aside.ts (where that goes)
//   Other trees   user-checkout.ts, overlap.ts and transition.ts (changing one safely), scratch.ts (throw-away ones)
import fs from 'node:fs';
import path from 'node:path';
import type {Settings} from '../config/settings.js';
import {excludeFolder} from '../git/commands/exclude.js';
import {copyIndex, indexPath} from '../git/commands/index-file.js';
import {deleteUnignored} from '../git/commands/clean.js';
import {forceCheckout} from '../git/commands/checkout.js';
import {addWorktree, unregisterWorktree} from '../git/commands/worktree.js';
import type {Checkout, Repository} from '../git/repository.js';
import {Failure, messageOf} from '../system/failure.js';
import {isWithin} from '../system/files/paths.js';
import {exists, listDirectory} from '../system/files/read.js';
import {makeDirectory, remove} from '../system/files/write.js';
import {markerPath, writeMarker} from './markers.js';
import {adoptSpare} from './spares.js';

type NewWorkspace = {
	root: string;
	commit: string;
	/** The marker that says what it is for, and that marker's content. */
	marker: [name: 'attempt', id: string] | [name: 'scratch'];
};

/** An attempt's short id or `landing`: alone, numbered, or on its way to being removed. */
const workspaceName = /^(?:[\da-hjkmnp-tv-z]{8}|landing)(?:$|-\d|\.removed)/u;

function badRoot(root: string, problem: string): Failure {
	const message = `workspace.root is ${root}, which ${problem}.`;
	return new Failure(message, {changedNothing: true, hint: 'Name a folder of its own.'});
}

/** A hidden file such as `.DS_Store`, a workspace in any state, or another worktree. */
const belongsInRoot = (root: string, name: string) =>
	name.startsWith('.') || workspaceName.test(name) || exists(path.join(root, name, '.git'));

/** Makes the folder that holds workspaces, hidden from git if it is inside the main checkout. */
function prepareRoot(repository: Repository, {workspace: {root}}: Settings): string {
	const {mainRoot, commonDirectory} = repository;
	try {
		if (!isWithin(root, commonDirectory)) {
			makeDirectory(root);
		}
	} catch (error) {
		throw badRoot(root, `cannot be made: ${messageOf(error)}`);
	}

	const realRoot = exists(root) ? fs.realpathSync(root) : root;
	if (realRoot === mainRoot) {
		throw badRoot(root, 'is the checkout itself');
	}

	if (isWithin(realRoot, commonDirectory)) {
		throw badRoot(root, 'is inside the git folder');
	}

	if (isWithin(realRoot, mainRoot)) {
		// New files in a hidden folder would be missed by `git add`, and deleted by `git clean -X`.
		const isOurFolder = isWithin(realRoot, path.join(mainRoot, '.ait'));
		const userFile = isOurFolder ? undefined : listDirectory(realRoot).find(name => !belongsInRoot(realRoot, name));
		if (userFile !== undefined) {
			throw badRoot(root, `would hide ${userFile} from git`);
		}

		excludeFolder(repository, path.relative(mainRoot, realRoot));
	}

	return realRoot;
}

/** A free path for a workspace. It is the same each time, unless something else has taken it. */
export function chooseLocation(repository: Repository, settings: Settings, name: string): string {
	const first = path.join(prepareRoot(repository, settings), name);
	let location = first;
	for (let number = 2; exists(location); number++) {
		location = `${first}-${number}`;
	}

	return location;
}

/** Removes a worktree that nobody has worked in. */
export async function removeUnusedWorktree(repository: Repository, workspace: Checkout): Promise<void> {
	remove(workspace.root);
	await unregisterWorktree(repository, workspace);
}

/** A detached worktree with `commit` checked out. It counts as unready until `markReady`. */
export async function createWorkspace(
	repository: Repository,
	settings: Settings,
	{root, commit, marker: [markerName, markerContent]}: NewWorkspace,
): Promise<Checkout> {
	const workspace = await addWorktree(repository, root, commit);
	try {
		// `unready` comes first. Found with only its attempt's marker, it would be saved as deleting every file.
		writeMarker(workspace, 'unready');
		writeMarker(workspace, markerName, markerContent);
		await adoptSpare(repository, workspace, commit, settings.workspace.keep);
		await forceCheckout(workspace, commit);
		// A kept path that this commit does not ignore would be taken for the new attempt's work.
		if (settings.workspace.keep.length > 0) {
			await deleteUnignored(workspace);
		}

		copyIndex(indexPath(workspace), markerPath(workspace, 'startIndex'));
		writeMarker(workspace, 'start', commit);
		return workspace;
	} catch (error) {
		await removeUnusedWorktree(repository, workspace);
		throw error;
	}
}

export function markReady(workspace: Checkout): void {
	remove(markerPath(workspace, 'unready'));
}
