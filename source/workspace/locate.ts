// A workspace is used only after both of its links are known to lead to this repository. Otherwise git would walk
// upward into the user's checkout, or act on the repository that this one was copied from.
import path from 'node:path';
import {resetIndex} from '../git/commands/index-file.js';
import {
	addWorktree, isLinked, link, linkedGitDirectory, worktreesPath,
} from '../git/commands/worktree.js';
import type {Checkout, Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {isWithin} from '../system/files/paths.js';
import {exists, inspect, listDirectory} from '../system/files/read.js';
import {remove, uniqueName} from '../system/files/write.js';
import {dropUnused} from './create.js';
import {markerPath, readMarker, writeMarker} from './markers.js';
import {setAside} from './set-aside.js';

export type Located
	= | {kind: 'present'; workspace: Checkout}
	/** The files are gone. `remains` is their git folder, which may still know of commits. */
		| {kind: 'gone'; remains: Checkout | undefined};

function findGitDirectory(repository: Repository, attempt: Attempt, root: string): string | undefined {
	const likely = [path.basename(linkedGitDirectory(root) ?? attempt.shortId), attempt.shortId];
	const isOurs = (name: string) => readMarker({gitDirectory: worktreesPath(repository, name)}, 'attempt') === attempt.id;
	const name = likely.find(name => isOurs(name)) ?? listDirectory(worktreesPath(repository)).find(name => isOurs(name));
	return name && worktreesPath(repository, name);
}

/** With `workspace.root` outside the checkout, a copied repository still names the original's workspaces. */
function belongsElsewhere(repository: Repository, root: string): boolean {
	const linked = linkedGitDirectory(root);
	return !isWithin(root, repository.mainRoot) && linked !== undefined && exists(linked) && !isWithin(linked, repository.commonDirectory);
}

/** Somebody has made a worktree of their own where the workspace was. */
function isTakenOver(root: string, gitDirectory: string | undefined): boolean {
	const linked = linkedGitDirectory(root);
	return linked !== undefined && linked !== gitDirectory && isLinked({root, gitDirectory: linked}) && listDirectory(root).length > 1;
}

function relink(repository: Repository, attempt: Attempt, workspace: Checkout): void {
	// The agent may have run `git init` here.
	if (inspect(path.join(workspace.root, '.git'))?.isDirectory()) {
		setAside(repository, attempt.id, workspace.root, ['.git']);
	}

	link(workspace);
}

/** Gives files a new git folder after `git worktree prune` took theirs. */
async function register(repository: Repository, attempt: Attempt, root: string): Promise<Checkout> {
	const stub = await addWorktree(repository, `${root}-${uniqueName()}`, attempt.facts.code?.head ?? attempt.head ?? attempt.base);
	const workspace = {root, gitDirectory: stub.gitDirectory};
	relink(repository, attempt, workspace);
	remove(stub.root);
	await resetIndex(workspace);
	writeMarker(workspace, 'attempt', attempt.id);
	return workspace;
}

/** The attempt's workspace, if it can be used just as it is. Nothing is changed. */
export function intactWorkspace(repository: Repository, attempt: Attempt): Checkout | undefined {
	const root = attempt.workspace;
	const gitDirectory = root && findGitDirectory(repository, attempt, root);
	return root && gitDirectory && isLinked({root, gitDirectory}) && !exists(markerPath({gitDirectory}, 'unready')) ? {root, gitDirectory} : undefined;
}

/** Finds the attempt's workspace and mends its links. Only this repository and its own workspace are written to. */
export async function locateWorkspace(repository: Repository, attempt: Attempt): Promise<Located> {
	const root = attempt.workspace;
	if (root === undefined) {
		return {kind: 'gone', remains: undefined};
	}

	const gitDirectory = findGitDirectory(repository, attempt, root);
	if (!inspect(root)?.isDirectory() || belongsElsewhere(repository, root) || isTakenOver(root, gitDirectory)) {
		return {kind: 'gone', remains: gitDirectory === undefined ? undefined : {root: repository.root, gitDirectory}};
	}

	if (gitDirectory === undefined) {
		// Cut off between `git worktree add` and our first marker, it holds nothing but its link.
		const linked = linkedGitDirectory(root);
		if (linked && isWithin(linked, worktreesPath(repository)) && listDirectory(root).length === 1) {
			await dropUnused(repository, {root, gitDirectory: linked});
			return {kind: 'gone', remains: undefined};
		}

		return {kind: 'present', workspace: await register(repository, attempt, root)};
	}

	const workspace = {root, gitDirectory};
	if (exists(markerPath(workspace, 'unready'))) {
		await dropUnused(repository, workspace);
		return {kind: 'gone', remains: undefined};
	}

	if (!isLinked(workspace)) {
		relink(repository, attempt, workspace);
	}

	return {kind: 'present', workspace};
}
