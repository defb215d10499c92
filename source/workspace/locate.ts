// A worktree and its git folder each hold a link to the other. A workspace is used only once both links are known to
// be right. Otherwise git would walk up into the user's checkout, or act on the repository that this is a copy of.
import path from 'node:path';
import {resetIndex} from '../git/commands/checkout.js';
import {
	addWorktree, isClaimedElsewhere, isLinked, link, linkedGitDirectory, worktreesPath,
} from '../git/commands/worktree.js';
import type {Checkout, Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {isWithin} from '../system/files/paths.js';
import {exists, inspect, listDirectory} from '../system/files/read.js';
import {remove, uniqueName} from '../system/files/write.js';
import {removeUnusedWorktree} from './create.js';
import {markerPath, readMarker, writeMarker} from './markers.js';
import {setAside} from './set-aside.js';

type Located
	= | {kind: 'present'; workspace: Checkout}
	/** The files are gone. `remains` is their git folder, which may still know of commits. */
		| {kind: 'gone'; remains: Checkout | undefined};

/** The git folder whose marker names this attempt. */
function findGitDirectory(repository: Repository, attempt: Attempt, root: string): string | undefined {
	const isOurs = (name: string) =>
		readMarker({gitDirectory: worktreesPath(repository, name)}, 'attempt') === attempt.id;
	const likelyNames = [path.basename(linkedGitDirectory(root) ?? attempt.shortId), attempt.shortId];
	const found = likelyNames.find(name => isOurs(name))
		?? listDirectory(worktreesPath(repository)).find(name => isOurs(name));
	return found === undefined ? undefined : worktreesPath(repository, found);
}

/** Somebody has made a worktree of their own where the workspace was. */
function isTakenOver(root: string, gitDirectory: string | undefined): boolean {
	const linked = linkedGitDirectory(root);
	if (linked === undefined || linked === gitDirectory) {
		return false;
	}

	return isLinked({root, gitDirectory: linked}) && listDirectory(root).length > 1;
}

function relink(repository: Repository, attempt: Attempt, workspace: Checkout): void {
	// The agent may have run `git init` here. That repository is moved out before the link takes its place.
	if (inspect(path.join(workspace.root, '.git'))?.isDirectory()) {
		setAside(repository, attempt.id, workspace.root, ['.git']);
	}

	link(workspace);
}

/** Gives files a new git folder after `git worktree prune` took theirs. */
async function registerAgain(repository: Repository, attempt: Attempt, root: string): Promise<Checkout> {
	// Git adds no worktree in a folder that has files. So an empty one is added beside it, and its git folder taken.
	const head = attempt.facts.code?.head ?? attempt.head ?? attempt.base;
	const stub = await addWorktree(repository, `${root}-${uniqueName()}`, head);
	const workspace = {root, gitDirectory: stub.gitDirectory};
	relink(repository, attempt, workspace);
	remove(stub.root);
	await resetIndex(workspace);
	// The marker comes last, so that the next command never finds a git folder that has no index yet.
	writeMarker(workspace, 'attempt', attempt.id);
	return workspace;
}

/** The attempt's workspace, if it can be used just as it is. Nothing is changed. */
export function intactWorkspace(repository: Repository, attempt: Attempt): Checkout | undefined {
	const root = attempt.workspace;
	const gitDirectory = root ? findGitDirectory(repository, attempt, root) : undefined;
	if (!root || !gitDirectory) {
		return undefined;
	}

	const workspace = {root, gitDirectory};
	return isLinked(workspace) && !exists(markerPath(workspace, 'unready')) ? workspace : undefined;
}

/** Finds the attempt's workspace and mends its links. Only this repository and its own workspace are written to. */
export async function locateWorkspace(repository: Repository, attempt: Attempt): Promise<Located> {
	const root = attempt.workspace;
	if (root === undefined) {
		return {kind: 'gone', remains: undefined};
	}

	const gitDirectory = findGitDirectory(repository, attempt, root);
	if (!inspect(root)?.isDirectory() || isClaimedElsewhere(repository, root) || isTakenOver(root, gitDirectory)) {
		return {kind: 'gone', remains: gitDirectory === undefined ? undefined : {root: repository.root, gitDirectory}};
	}

	if (gitDirectory === undefined) {
		// Cut off between `git worktree add` and our first marker, it holds nothing but its link.
		const linked = linkedGitDirectory(root);
		if (linked && isWithin(linked, worktreesPath(repository)) && listDirectory(root).length === 1) {
			await removeUnusedWorktree(repository, {root, gitDirectory: linked});
			return {kind: 'gone', remains: undefined};
		}

		return {kind: 'present', workspace: await registerAgain(repository, attempt, root)};
	}

	const workspace = {root, gitDirectory};
	if (exists(markerPath(workspace, 'unready'))) {
		await removeUnusedWorktree(repository, workspace);
		return {kind: 'gone', remains: undefined};
	}

	if (!isLinked(workspace)) {
		relink(repository, attempt, workspace);
	}

	return {kind: 'present', workspace};
}
