// A worktree that belongs to no attempt: for a landing's commit hooks, or for a reviewer.
import path from 'node:path';
import type {Settings} from '../config/settings.js';
import {removeStandIn} from '../git/commands/stand-in-repository.js';
import {isLinked, listCheckouts, unregisterWorktree} from '../git/commands/worktree.js';
import {statePath, type Checkout, type Repository} from '../git/repository.js';
import {isLocked, withLock} from '../system/files/lock.js';
import {exists} from '../system/files/read.js';
import {neutralEnvironment, type Environment} from '../system/process/environment.js';
import {chooseLocation, createWorkspace, removeUnusedWorktree} from './create.js';
import {copyDependencies, type CopyOptions} from './dependencies/copy.js';
import {listInstalled} from './dependencies/installed.js';
import {Relocation} from './dependencies/relocation.js';
import {repointEnvironment} from './dependencies/search-paths.js';
import {copyLocalFiles, listLocalFiles} from './local-files.js';
import {markerPath} from './markers.js';
import {removeFromRoot} from './root.js';
import {retireFiles} from './spares.js';

/** Held for as long as the worktree is in use. */
const scratchLock = (repository: Repository, root: string) =>
	statePath(repository, 'locks', `scratch-${path.basename(root)}`);

/** The scratch worktrees that killed commands left. */
export function listScratchWorktrees(repository: Repository): Checkout[] {
	return listCheckouts(repository)
		.filter(checkout => exists(markerPath(checkout, 'scratch')))
		.filter(({root}) => !isLocked(scratchLock(repository, root)));
}

/** Removes the scratch worktrees that killed commands left. The caller holds the landing lock. */
export async function sweepScratchWorktrees(repository: Repository): Promise<void> {
	for (const scratch of listScratchWorktrees(repository)) {
		removeStandIn(scratch);
		// A folder that does not link back may be somebody else's by now, and stays.
		await (isLinked(scratch) ? removeUnusedWorktree(repository, scratch) : unregisterWorktree(repository, scratch));
	}
}

/** A worktree of `commit` with nothing else in it. All that is done in it is thrown away. */
export async function withScratchWorktree<T>(
	repository: Repository,
	settings: Settings,
	{name, commit}: {name: string; commit: string},
	work: (scratch: Checkout) => Promise<T>,
): Promise<T> {
	const root = chooseLocation(repository, settings, name);
	return withLock(scratchLock(repository, root), async () => {
		const scratch = await createWorkspace(repository, settings, {root, commit, marker: ['scratch']});
		try {
			return await work(scratch);
		} finally {
			await retireFiles(repository, scratch, {keep: settings.workspace.keep, canReuse: true});
			await removeFromRoot(repository, scratch);
		}
	});
}

/** A scratch worktree in which the user's commit hooks can run, with their local files and dependencies. */
export async function withHookWorktree<T>(
	repository: Repository,
	settings: Settings,
	{commit, notify}: {commit: string; notify: CopyOptions['notify']},
	work: (scratch: Checkout, environment: Environment) => Promise<T>,
): Promise<T> {
	await sweepScratchWorktrees(repository);
	return withScratchWorktree(repository, settings, {name: 'landing', commit}, async scratch => {
		// No setup runs here, so the copies are made even where `workspace.dependencies` leaves installing to setup.
		await copyDependencies(repository, scratch, await listInstalled(repository), {notify});
		copyLocalFiles(repository, scratch, await listLocalFiles(repository, settings));
		return work(scratch, await repointEnvironment(new Relocation(repository, scratch.root), neutralEnvironment()));
	});
}
