import fs from 'node:fs';
import path from 'node:path';
import type {Settings} from '../config/settings.js';
import {excludeFolder} from '../git/commands/exclude.js';
import {
	copyIndex, deleteUnignored, forceCheckout, indexPath,
} from '../git/commands/index-file.js';
import {addWorktree, unregisterWorktree} from '../git/commands/worktree.js';
import type {Checkout, Repository} from '../git/repository.js';
import {Failure, messageOf} from '../system/failure.js';
import {isWithin} from '../system/files/paths.js';
import {exists, listDirectory} from '../system/files/read.js';
import {makeDirectory, remove} from '../system/files/write.js';
import {markerPath, writeMarker} from './markers.js';
import {adoptSpare} from './spares.js';

const refuseRoot = (root: string, problem: string) => new Failure(`workspace.root is ${root}, which ${problem}.`, {changedNothing: true, hint: 'Name a folder of its own.'});

/** A workspace in any state, another worktree, or a hidden file such as `.DS_Store`. */
const belongsInRoot = (root: string, name: string) => /^(?:\.|(?:[\da-hjkmnp-tv-z]{8}|landing)(?:$|-\d|\.removed))/u.test(name) || exists(path.join(root, name, '.git'));

/** Makes the folder that holds workspaces, hidden from git if it is inside the main checkout. */
function prepareRoot(repository: Repository, {workspace: {root}}: Settings): string {
	const {mainRoot, commonDirectory} = repository;
	try {
		if (!isWithin(root, commonDirectory)) {
			makeDirectory(root);
		}
	} catch (error) {
		throw refuseRoot(root, `cannot be made: ${messageOf(error)}`);
	}

	const real = exists(root) ? fs.realpathSync(root) : root;
	if (real === mainRoot || isWithin(real, commonDirectory)) {
		throw refuseRoot(root, real === mainRoot ? 'is the checkout itself' : 'is inside the git folder');
	}

	if (isWithin(real, mainRoot)) {
		// New files in a hidden folder would be missed by `git add`, and deleted by `git clean -X`.
		const stranger = isWithin(real, path.join(mainRoot, '.ait')) ? undefined : listDirectory(real).find(name => !belongsInRoot(real, name));
		if (stranger !== undefined) {
			throw refuseRoot(root, `would hide ${stranger} from git`);
		}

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
		// A kept path that this commit does not ignore would be taken for the new attempt's work.
		if (settings.workspace.keep.length > 0) {
			await deleteUnignored(workspace);
		}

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
