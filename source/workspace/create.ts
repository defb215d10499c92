// A workspace is the detached git worktree in which an attempt runs. This folder covers its whole life.
//
//   Its place     root.ts (the folder that holds them), root-choice.ts, root-contents.ts, ait-folder.ts,
//                 neighbours/ (paths that lead out of the project)
//   Making one    create.ts, check-out.ts, spares.ts (files to reuse), local-files.ts (`.env` and the like),
//                 submodules.ts
//   Running       environment.ts, ports.ts, watch.ts (notices edits), snapshot.ts (files to a tree)
//   Finding it    locate.ts, markers.ts (our notes in its git folder)
//   Removing it   leftovers.ts and caches.ts (what would be lost), set-aside.ts (where that goes), folder-access.ts
//   Other trees   user-checkout.ts, overlap.ts and transition.ts (changing one safely), scratch.ts (throw-away ones)
import path from 'node:path';
import type {Settings} from '../config/settings.js';
import {copyIndex, indexPath} from '../git/commands/index-file.js';
import {deleteUnignored} from '../git/commands/clean.js';
import {carryConfig} from '../git/commands/carried-config.js';
import type {Checkout, Repository} from '../git/repository.js';
import {exists} from '../system/files/read.js';
import {remove} from '../system/files/write.js';
import {checkOut} from './check-out.js';
import {markerPath, writeMarker} from './markers.js';
import {mentionsInCommand, mentionsInFiles} from './neighbours/mentions.js';
import {linkNeighbours} from './neighbours/neighbours.js';
import {addToRoot, prepareRoot, removeFromRoot} from './root.js';
import {adoptSpare} from './spares.js';

type NewWorkspace = {
	root: string;
	commit: string;
	/** The marker that says what it is for, and that marker's content. */
	marker: [name: 'attempt', id: string] | [name: 'scratch'];
};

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
	await removeFromRoot(repository, workspace);
}

/** A detached worktree with `commit` checked out. It counts as unready until `markReady`. */
export async function createWorkspace(
	repository: Repository,
	settings: Settings,
	{root, commit, marker: [markerName, markerContent]}: NewWorkspace,
): Promise<Checkout> {
	const workspace = await addToRoot(repository, root, commit);
	try {
		// `unready` comes first. Found with only its attempt's marker, it would be saved as deleting every file.
		writeMarker(workspace, 'unready');
		writeMarker(workspace, markerName, markerContent);
		await carryConfig(repository, workspace);
		await adoptSpare(repository, workspace, commit, settings.workspace.keep);
		await checkOut(repository, workspace, commit);
		// A kept path that this commit does not ignore would be taken for the new attempt's work.
		if (settings.workspace.keep.length > 0) {
			await deleteUnignored(workspace);
		}

		linkNeighbours(repository, workspace, [
			...await mentionsInFiles(repository, workspace, commit),
			...mentionsInCommand('workspace.setup', settings.workspace.setup),
		]);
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
