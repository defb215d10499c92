import fs from 'node:fs';
import path from 'node:path';
import type {Settings} from '../config/settings.js';
import {excludeFolder} from '../git/exclude.js';
import {copyIndex, forceCheckout, indexPath} from '../git/index-file.js';
import type {Checkout, Repository} from '../git/repository.js';
import {addWorktree, unregisterWorktree} from '../git/worktree.js';
import {Failure} from '../system/failure.js';
import {
	exists, isWithin, makeDirectory, remove,
} from '../system/files.js';
import {markerPath, writeMarker} from './markers.js';
import {adoptSpare} from './spares.js';

/** Makes the folder that holds workspaces, hidden from git if it is inside the main checkout. */
export function prepareRoot(repository: Repository, {workspace: {root}}: Settings): string {
	if (root === repository.mainRoot || isWithin(root, repository.commonDirectory)) {
		throw new Failure(`workspace.root must be a folder of its own, outside the git folder; ${root} is not.`);
	}

	makeDirectory(root);
	const real = fs.realpathSync(root);
	if (isWithin(real, repository.mainRoot)) {
		excludeFolder(repository, path.relative(repository.mainRoot, real));
	}

	return real;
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
export async function dropUnused(repository: Repository, workspace: Checkout): Promise<void> {
	remove(workspace.root);
	await unregisterWorktree(repository, workspace);
}

export type Blueprint = {root: string; commit: string; marker: ['attempt', string] | ['scratch']};

/** A detached worktree with `commit` checked out. It counts as unready until `markReady`. */
export async function createWorkspace(repository: Repository, settings: Settings, {root, commit, marker}: Blueprint): Promise<Checkout> {
	const workspace = await addWorktree(repository, root, commit);
	try {
		writeMarker(workspace, 'unready');
		writeMarker(workspace, marker[0], marker[1]);
		await adoptSpare(repository, workspace, commit, settings.workspace.keep);
		await forceCheckout(workspace, commit);
		copyIndex(indexPath(workspace), markerPath(workspace, 'startIndex'));
		writeMarker(workspace, 'start', commit);
		return workspace;
	} catch (error) {
		await dropUnused(repository, workspace);
		throw error;
	}
}

export function markReady(workspace: Checkout): void {
	remove(markerPath(workspace, 'unready'));
}
