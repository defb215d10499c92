// In the user's own checkouts, hooks link the commits that git has just made or brought in to the attempts whose lines
// they hold. The post-commit hook starts git ait only while commits are "awaited", or when ORIG_HEAD has changed.
import fs from 'node:fs';
import process from 'node:process';
import {readGraph} from '../../git/commands/graph.js';
import {resolveCommit} from '../../git/commands/revision-range.js';
import {readStatus} from '../../git/commands/status.js';
import type {Repository} from '../../git/repository.js';
import {awaitCommits, awaitedCommits, stopAwaiting} from '../../provenance/hook-hints.js';
import {relink} from '../../provenance/relink.js';
import type {Store} from '../../store/store.js';

const commitsAwaitedAfterReset = 5;

/** Empty if there is no ORIG_HEAD. */
async function readOriginalHead(repository: Repository): Promise<string> {
	return await resolveCommit(repository, 'ORIG_HEAD') ?? '';
}

/** How many commits the post-commit hook is to look at, counting the one that was just made. */
async function countCommitsToWatch(repository: Repository, originalHead: string): Promise<number> {
	const awaited = awaitedCommits(repository);
	if (awaited !== undefined) {
		return awaited;
	}

	if (originalHead === '') {
		return 0;
	}

	const takenOffBranch = await readGraph(repository, [originalHead], ['HEAD']);
	return takenOffBranch.size > 0 ? commitsAwaitedAfterReset : 0;
}

async function hasUncommittedChanges(repository: Repository): Promise<boolean> {
	const {entries} = await readStatus(repository, 'normal');
	return entries.length > 0;
}

/** For post-commit. Work that was reset off the branch, or applied to the files, may come back in several commits. */
export async function linkNewCommit(store: Store): Promise<void> {
	const {repository} = store;
	const head = await resolveCommit(repository, 'HEAD');
	const {links} = await relink(store, {madeHere: new Set(head ? [head] : []), isInHook: true});
	const originalHead = await readOriginalHead(repository);
	const commitsLeft = await countCommitsToWatch(repository, originalHead) - 1;
	const hasFoundWholeAttempt = links.some(({holds}) => holds === 'all');
	if (commitsLeft > 0 && !hasFoundWholeAttempt && await hasUncommittedChanges(repository)) {
		awaitCommits(repository, commitsLeft);
	} else {
		stopAwaiting(repository, originalHead);
	}
}

/** A merge or a rebase changes ORIG_HEAD. Noting the new value keeps post-commit from taking that for a reset. */
async function noteOriginalHead(repository: Repository): Promise<void> {
	if (awaitedCommits(repository) === undefined) {
		stopAwaiting(repository, await readOriginalHead(repository));
	}
}

/** The old commits of each new one. Git gives post-rewrite a line for each commit: the old id, then the new. */
function parseRewrites(input: string): Map<string, string[]> {
	const rewrites = new Map<string, string[]>();
	for (const line of input.split('\n')) {
		const [oldCommit, newCommit] = line.split(' ');
		if (oldCommit !== undefined && newCommit !== undefined) {
			const oldCommits = rewrites.get(newCommit) ?? [];
			oldCommits.push(oldCommit);
			rewrites.set(newCommit, oldCommits);
		}
	}

	return rewrites;
}

/** For post-rewrite, whose argument is `amend` or `rebase`. */
export async function linkRewritten(store: Store, [command]: readonly string[]): Promise<void> {
	const rewrites = parseRewrites(process.stdin.isTTY ? '' : fs.readFileSync(0, 'utf8'));
	await relink(store, {rewrites, madeHere: new Set(rewrites.keys()), isInHook: true});
	if (command === 'rebase') {
		await noteOriginalHead(store.repository);
	}
}

/** For post-applypatch and post-merge. The argument of post-merge is `1` for a squash, which has made no commit yet. */
export async function linkArrived(store: Store, [squashFlag]: readonly string[]): Promise<void> {
	if (squashFlag === '1') {
		awaitCommits(store.repository, 1);
		return;
	}

	await relink(store, {isInHook: true});
	await noteOriginalHead(store.repository);
}
