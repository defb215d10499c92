// The root is the folder that holds workspaces. It is made with the first of them, and goes away with the last.
import fs from 'node:fs';
import path from 'node:path';
import {nestedRoot} from '../config/default-root.js';
import type {Settings} from '../config/settings.js';
import {excludeFolder} from '../git/commands/exclude.js';
import {addWorktree, linkedRoot, unregisterWorktree} from '../git/commands/worktree.js';
import {statePath, type Checkout, type Repository} from '../git/repository.js';
import {Failure, messageOf} from '../system/failure.js';
import {withLock} from '../system/files/lock.js';
import {isWithin} from '../system/files/paths.js';
import {
	canAccess, exists, inspect, listDirectory,
} from '../system/files/read.js';
import {makeDirectory, removeIfEmpty} from '../system/files/write.js';
import {hideAitFolder} from './ait-folder.js';
import {findRoot} from './root-choice.js';
import {
	belongsInRoot, isOurLink, isOurRoot, markAsOurRoot,
} from './root-contents.js';

/** Keeps a root from being removed just as a workspace is added to it. */
const withRootLock = async <T>(repository: Repository, work: () => Promise<T>) =>
	withLock(statePath(repository, 'locks', 'root'), work);

function badRoot(root: string, problem: string): Failure {
	const message = `workspace.root is ${root}, which ${problem}.`;
	return new Failure(message, {changedNothing: true, hint: 'Name a folder of its own.'});
}

const nearestExisting = (folder: string): string => exists(folder) ? folder : nearestExisting(path.dirname(folder));

/** Only the user may enter it, since it holds copies of files such as `.env`. */
function makeRoot(root: string): void {
	if (!exists(root)) {
		makeDirectory(root);
		fs.chmodSync(root, 0o700);
		markAsOurRoot(root);
	}
}

/** New files in a hidden folder would be missed by `git add`, and deleted by `git clean -X`. */
function hideFromGit(repository: Repository, root: string): void {
	const isInAitFolder = isWithin(root, path.dirname(nestedRoot(repository)));
	const userFile = isInAitFolder ? undefined : listDirectory(root).find(name => !belongsInRoot(root, name));
	if (userFile !== undefined) {
		throw badRoot(root, `would hide ${userFile} from git`);
	}

	excludeFolder(repository, path.relative(repository.mainRoot, root));
}

/** The real path of a root that is there, or that can be made. */
function usableLocation(root: string): string {
	try {
		const existing = nearestExisting(root);
		// With the slash, a file is refused too.
		fs.accessSync(`${existing}/`, fs.constants.W_OK);
		return path.join(fs.realpathSync(existing), path.relative(existing, root));
	} catch (error) {
		throw badRoot(root, `cannot be made: ${messageOf(error)}`);
	}
}

/** Returns the root's real path, or says why it cannot be used. The folder is made later, by `addToRoot`. */
export function prepareRoot(repository: Repository, settings: Settings): string {
	const {mainRoot, commonDirectory} = repository;
	const {root} = findRoot(repository, settings);
	const realRoot = usableLocation(root);
	if (realRoot === mainRoot) {
		throw badRoot(root, 'is the checkout itself');
	}

	if (isWithin(realRoot, commonDirectory)) {
		throw badRoot(root, 'is inside the git folder');
	}

	if (isWithin(realRoot, mainRoot)) {
		hideFromGit(repository, realRoot);
	}

	return realRoot;
}

/** Registers a detached worktree, with no files yet, at a location in the root. */
export async function addToRoot(repository: Repository, location: string, commit: string): Promise<Checkout> {
	return withRootLock(repository, async () => {
		makeRoot(path.dirname(location));
		hideAitFolder(repository);
		return addWorktree(repository, location, commit);
	});
}

/** Removes a root that we made, unless it holds a workspace or anything that somebody else put there. */
export async function removeRootIfEmpty(repository: Repository, root: string): Promise<void> {
	await withRootLock(repository, async () => {
		const canRemove = inspect(root)?.isDirectory() && canAccess(path.dirname(root), fs.constants.W_OK);
		const isOurs = canRemove && isOurRoot(root);
		const names = isOurs ? listDirectory(root).filter(name => name !== '.gitignore') : [];
		if (isOurs && names.every(name => isOurLink(root, name))) {
			// Unlinking cannot touch what a link leads to.
			for (const name of [...names, '.gitignore']) {
				fs.unlinkSync(path.join(root, name));
			}

			removeIfEmpty(root);
		} else if (canRemove && root === nestedRoot(repository)) {
			removeIfEmpty(root);
		}

		hideAitFolder(repository);
	});
}

/** Has git forget a worktree whose files are gone. The root goes too, if that was the last one in it. */
export async function removeFromRoot(repository: Repository, worktree: Checkout): Promise<void> {
	const location = linkedRoot(worktree.gitDirectory);
	await unregisterWorktree(repository, worktree);
	if (location) {
		await removeRootIfEmpty(repository, path.dirname(location));
	}
}
