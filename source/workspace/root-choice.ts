// Workspaces go beside the checkout. Inside it, Node and Cargo would walk up from them into the user's code, and Jest
// and `npm pack` would walk down into theirs. They go inside only when there is no room beside it.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {defaultRoot, lacksMainCheckout, nestedRoot} from '../config/default-root.js';
import type {Settings} from '../config/settings.js';
import type {Repository} from '../git/repository.js';
import {isMountPoint} from '../system/files/mounts.js';
import {
	canAccess, exists, inspect, listDirectory,
} from '../system/files/read.js';
import {belongsInRoot, isOurRoot} from './root-contents.js';

export type RootChoice = {
	root: string;
	/** Why the root is inside the checkout, though no setting asks for that. */
	obstacle?: string;
};

/** Why a folder that is already there cannot hold workspaces. */
function obstacleIn(root: string, checkout: string): string | undefined {
	// In a shared folder such as /tmp, anyone could have made it.
	const owner = inspect(root)?.uid;
	if (owner === undefined) {
		return undefined;
	}

	if (owner !== process.geteuid?.() && owner !== inspect(checkout)?.uid) {
		return `${root} belongs to another user`;
	}

	if (!canAccess(`${root}/`, fs.constants.W_OK) || !canAccess(root, fs.constants.R_OK)) {
		return `${root} is not a folder that you can write to`;
	}

	const isForeign = () => exists(path.join(root, '.git'))
		|| listDirectory(root).some(name => !belongsInRoot(root, name));
	return !isOurRoot(root) && isForeign() ? `${root} holds other files` : undefined;
}

function obstacleBeside(repository: Repository, root: string): string | undefined {
	const neighbour = lacksMainCheckout(repository) ? repository.commonDirectory : repository.mainRoot;
	const obstacle = obstacleIn(root, neighbour);
	// This is asked second, since another command may have removed the folder while we looked at it.
	if (exists(root)) {
		return obstacle;
	}

	const parent = path.dirname(root);
	// In a dev container only the checkout is mounted, and all around it is thrown away with the container.
	if (isMountPoint(neighbour)) {
		return `${parent} is on another mount`;
	}

	return canAccess(parent, fs.constants.W_OK) ? undefined : `${parent} cannot be written to`;
}

/** The folder in which new workspaces are made. Nothing is changed. */
export function findRoot(repository: Repository, {workspace: {root}}: Settings): RootChoice {
	const obstacle = root === defaultRoot(repository) ? obstacleBeside(repository, root) : undefined;
	return obstacle === undefined ? {root} : {root: nestedRoot(repository), obstacle};
}

export const describeObstacle = (obstacle: string) => [
	`Workspaces go inside your checkout, in .ait/worktrees, since ${obstacle}.`,
	'Tools such as Jest may read them there, and git clean -xdff deletes them. To move them, set workspace.root.',
].join('\n');
