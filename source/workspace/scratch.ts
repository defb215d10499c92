// A worktree for one landing, in which the user's commit hooks can run without touching their checkout.
import fs from 'node:fs';
import path from 'node:path';
import type {Settings} from '../config/settings.js';
import type {Checkout, Repository} from '../git/repository.js';
import {isLinked, listCheckouts, unregisterWorktree} from '../git/worktree.js';
import {
	exists, listDirectory, makeDirectory, remove,
} from '../system/files.js';
import {chooseLocation, createWorkspace, dropUnused} from './create.js';
import {copyLocalFiles, listLocalFiles} from './local-files.js';
import {markerPath} from './markers.js';
import {retireFiles} from './spares.js';

/** Hooks run linters from these, and a fresh worktree has none. */
const toolFolders = ['node_modules', '.venv', 'venv', 'vendor'];

/** A real folder of links, since an ignore pattern with a trailing slash does not match a link. */
function lendTools(from: string, to: string): string[] {
	const lent = toolFolders.filter(folder => listDirectory(path.join(from, folder)).length > 0 && !exists(path.join(to, folder)));
	for (const folder of lent) {
		makeDirectory(path.join(to, folder));
		for (const name of listDirectory(path.join(from, folder))) {
			fs.symlinkSync(path.join(from, folder, name), path.join(to, folder, name));
		}
	}

	return lent;
}

export const listScratchWorktrees = (repository: Repository) => listCheckouts(repository).filter(checkout => exists(markerPath(checkout, 'scratch')));

/** Removes what a killed landing left. The caller holds the landing lock, so none is in use. */
export async function sweepScratchWorktrees(repository: Repository): Promise<void> {
	for (const scratch of listScratchWorktrees(repository)) {
		await (isLinked(scratch) ? dropUnused : unregisterWorktree)(repository, scratch);
	}
}

export async function withScratchWorktree<T>(repository: Repository, settings: Settings, commit: string, work: (scratch: Checkout) => Promise<T>): Promise<T> {
	await sweepScratchWorktrees(repository);
	const scratch = await createWorkspace(repository, settings, {root: chooseLocation(repository, settings, 'landing'), commit, marker: ['scratch']});
	copyLocalFiles(repository, scratch, await listLocalFiles(repository, settings));
	const lent = lendTools(repository.root, scratch.root);
	try {
		return await work(scratch);
	} finally {
		for (const folder of lent) {
			remove(path.join(scratch.root, folder));
		}

		await retireFiles(repository, scratch, {keep: settings.workspace.keep, canReuse: true});
		await unregisterWorktree(repository, scratch);
	}
}
