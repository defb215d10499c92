// A linked worktree is two folders that name each other: the checkout's `.git` file, and `gitdir` in its git folder.
// `git worktree repair` and `prune` act on every worktree, other people's too, so single ones are mended by hand.
import fs from 'node:fs';
import path from 'node:path';
import {withLock} from '../../system/files/lock.js';
import {isWithin} from '../../system/files/paths.js';
import {
	inspect, listDirectory, readText, realPath,
} from '../../system/files/read.js';
import {remove, writeAtomically} from '../../system/files/write.js';
import {statePath, type Checkout, type Repository} from '../repository.js';
import {runGit} from '../run.js';
import {currentBranch} from './branches.js';

/** Git fails on a worktree that another process is halfway through adding or removing. */
const withWorktreesLock = async <T>(repository: Repository, work: () => Promise<T>) =>
	withLock(statePath(repository, 'locks', 'worktrees'), work);

export const worktreesPath = (repository: Repository, ...parts: string[]) =>
	path.join(repository.commonDirectory, 'worktrees', ...parts);

/** The git folder that a checkout's `.git` file names. */
export function linkedGitDirectory(root: string): string | undefined {
	const gitFile = path.join(root, '.git');
	if (!inspect(gitFile)?.isFile()) {
		return undefined;
	}

	const target = /^gitdir: (.+)/u.exec(readText(gitFile) ?? '')?.[1];
	return target === undefined ? undefined : path.resolve(root, target);
}

/** The checkout that a worktree's git folder names. */
export function linkedRoot(gitDirectory: string): string | undefined {
	const target = readText(path.join(gitDirectory, 'gitdir'))?.trim();
	return target ? path.dirname(path.resolve(gitDirectory, target)) : target;
}

/** Whether a checkout and its git folder name each other. */
export const isLinked = ({root, gitDirectory}: Checkout) =>
	linkedGitDirectory(root) === gitDirectory && realPath(linkedRoot(gitDirectory) ?? gitDirectory) === realPath(root);

/** Whether a folder is a worktree of another repository, such as the one that this is a copy of. */
export function isClaimedElsewhere({commonDirectory}: Repository, root: string): boolean {
	const gitDirectory = linkedGitDirectory(root);
	return gitDirectory !== undefined && !isWithin(gitDirectory, commonDirectory) && isLinked({root, gitDirectory});
}

/** Makes a checkout and its git folder name each other. */
export function link({root, gitDirectory}: Checkout): void {
	writeAtomically(path.join(root, '.git'), `gitdir: ${gitDirectory}\n`);
	writeAtomically(path.join(gitDirectory, 'gitdir'), `${path.join(root, '.git')}\n`);
}

/** Registers a detached worktree with no files in it yet. */
export async function addWorktree(repository: Repository, root: string, commit: string): Promise<Checkout> {
	const arguments_ = ['worktree', 'add', '--quiet', '--detach', '--no-checkout', root, commit];
	// The reflog tells later which commits were made here.
	const config = ['core.logAllRefUpdates=true'];
	await withWorktreesLock(repository, async () => runGit(repository, arguments_, {config}));
	const gitDirectory = linkedGitDirectory(root);
	if (gitDirectory === undefined) {
		throw new Error(`The new worktree at ${root} has no .git file.`);
	}

	return {root, gitDirectory};
}

export async function unregisterWorktree(repository: Repository, {gitDirectory}: Checkout): Promise<void> {
	await withWorktreesLock(repository, async () => {
		// Without this file git no longer counts it, however far the rest gets.
		remove(path.join(gitDirectory, 'gitdir'));
		remove(gitDirectory);
	});
}

/** A locked worktree is safe from `git worktree remove` and `prune`. */
export function lockWorktree({gitDirectory}: Checkout, reason: string): void {
	fs.writeFileSync(path.join(gitDirectory, 'locked'), `${reason}\n`);
}

export function unlockWorktree({gitDirectory}: Checkout): void {
	remove(path.join(gitDirectory, 'locked'));
}

export function listCheckouts(repository: Repository): Checkout[] {
	const linked = listDirectory(worktreesPath(repository)).flatMap(name => {
		const gitDirectory = worktreesPath(repository, name);
		const root = linkedRoot(gitDirectory);
		return root ? [{root, gitDirectory}] : [];
	});
	// In a bare repository, `mainRoot` is itself one of the linked worktrees.
	const hasMain = linked.every(({root}) => root !== repository.mainRoot);
	return hasMain ? [{root: repository.mainRoot, gitDirectory: repository.commonDirectory}, ...linked] : linked;
}

/** Where git keeps the name of the branch that a rebase or bisect began on. A bisect keeps the short name. */
const originalBranchFiles = ['rebase-merge/head-name', 'rebase-apply/head-name', 'BISECT_START'];

function isDetachedFrom({gitDirectory}: Checkout, ref: string): boolean {
	const names = originalBranchFiles.map(file => readText(path.join(gitDirectory, file))?.trim());
	return names.some(name => name === ref || `refs/heads/${name}` === ref);
}

/** The checkout that has this branch, even while a rebase or bisect of it keeps HEAD detached. */
export async function checkoutOfBranch(repository: Repository, ref: string): Promise<Checkout | undefined> {
	for (const checkout of listCheckouts(repository)) {
		const place = {root: repository.root, gitDirectory: checkout.gitDirectory};
		if (isDetachedFrom(checkout, ref) || await currentBranch(place) === ref) {
			return checkout;
		}
	}

	return undefined;
}
