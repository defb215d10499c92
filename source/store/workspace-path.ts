// Finds a workspace from the path that was stored, after the repository may have been moved, renamed or copied.
import path from 'node:path';
import {defaultRoot, rootSuffix} from '../config/default-root.js';
import {isClaimedElsewhere, linkedRoot, worktreesPath} from '../git/commands/worktree.js';
import type {Repository} from '../git/repository.js';
import {exists} from '../system/files/read.js';

/** Where a workspace beside the checkout is, if its root was moved or copied along with the repository. */
function placesAfterMove(repository: Repository, stored: string): string[] {
	const name = path.basename(stored);
	const rootNow = defaultRoot(repository);
	const places = [
		path.join(rootNow, name),
		path.join(path.dirname(rootNow), path.basename(path.dirname(stored)), name),
	];
	// Git knows where it was last used, unless the user has since taken it with `git worktree move`.
	const lastUsed = linkedRoot(worktreesPath(repository, name));
	return lastUsed?.endsWith(`${rootSuffix}/${name}`) ? [...places, lastUsed] : places;
}

export function resolveWorkspacePath(repository: Repository, storedPath: string): string {
	const stored = path.resolve(repository.mainRoot, storedPath);
	const isOurs = (root: string) => exists(root) && !isClaimedElsewhere(repository, root);
	if (!path.dirname(stored).endsWith(rootSuffix) || isOurs(stored)) {
		return stored;
	}

	return placesAfterMove(repository, stored).find(place => isOurs(place)) ?? stored;
}
