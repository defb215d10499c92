// In the user's own checkouts, hooks link the commits that git has just made or brought in.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {readGraph} from '../../git/commands/graph.js';
import {resolveCommit} from '../../git/commands/refs.js';
import {readStatus} from '../../git/commands/status.js';
import {awaitCommits, awaitedCommits, stopAwaiting} from '../../provenance/hook-hints.js';
import {relink} from '../../provenance/relink.js';
import type {Store} from '../../store/store.js';
import {readText} from '../../system/files/read.js';
import {groupBy} from '../../system/lists.js';

const originalHead = ({repository}: Store) => readText(path.join(repository.gitDirectory, 'ORIG_HEAD'))?.trim() ?? '';

/** Work that was taken off the branch, or applied to the files, may come back in several commits. */
export async function linkNewCommit(store: Store): Promise<void> {
	const {repository} = store;
	const head = await resolveCommit(repository, 'HEAD');
	const {links} = await relink(store, {madeHere: new Set(head ? [head] : [])});
	const original = originalHead(store);
	const awaited = awaitedCommits(repository);
	const takenOff = awaited === undefined && original ? await readGraph(repository, [original], ['HEAD']) : undefined;
	const left = (awaited ?? (takenOff?.size ? 5 : 0)) - 1;
	const status = left > 0 && !links.some(({holds}) => holds === 'all') ? await readStatus(repository, 'normal') : undefined;
	if (status?.entries.length) {
		awaitCommits(repository, left);
	} else {
		stopAwaiting(repository, original);
	}
}

/** Git gives post-rewrite a line for each commit: the old id, then the new. */
export async function linkRewritten(store: Store, [kind]: readonly string[]): Promise<void> {
	const pairs = (process.stdin.isTTY ? '' : fs.readFileSync(0, 'utf8')).split('\n').map(line => line.split(' ')).filter(pair => pair.length > 1);
	const rewrites = new Map([...groupBy(pairs, pair => pair[1]!)].map(([commit, group]) => [commit, group.map(pair => pair[0]!)]));
	await relink(store, {rewrites, madeHere: new Set(rewrites.keys())});
	if (kind === 'rebase' && awaitedCommits(store.repository) === undefined) {
		stopAwaiting(store.repository, originalHead(store));
	}
}

/** A squash merge has made no commit yet. */
export async function linkArrived(store: Store, [isSquash]: readonly string[]): Promise<void> {
	if (isSquash === '1') {
		awaitCommits(store.repository, 1);
		return;
	}

	await relink(store);
	if (awaitedCommits(store.repository) === undefined) {
		stopAwaiting(store.repository, originalHead(store));
	}
}
