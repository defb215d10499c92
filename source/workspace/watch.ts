// Notices bursts of edits by asking `git status`, which knows what is ignored and needs no watch on each folder.
// The pause between looks grows with their cost, so a large repository is busy a twentieth of the time at most.
import path from 'node:path';
import {setTimeout} from 'node:timers/promises';
import {withScratchIndex} from '../git/commands/index-file.js';
import {refreshIndex} from '../git/commands/update-index.js';
import {readStatus, type Status} from '../git/commands/status.js';
import type {Checkout} from '../git/repository.js';
import type {Place} from '../git/run.js';
import {inspect} from '../system/files/read.js';

type Watcher = {
	head: string;
	onBurst: () => Promise<void>;
	onError: (error: unknown) => void;
};

type Look = {
	/** Changes whenever HEAD or a file does. */
	signature: string;
	/** No file was written just now. */
	isQuiet: boolean;
	deletionCount: number;
	costMs: number;
};

const shortestPauseMs = 300;
const idlePauseMs = 1000;
const pauseAfterErrorMs = 5000;
const pausePerCost = 20;
const idleAfterMs = 30_000;
const quietMs = 150;
const longestBurstMs = 10_000;
const maxIndexRefreshes = 2;

const deletedStamp = '0';

/** For each path that differs from HEAD, a text that changes when the file does. It starts with the time of that. */
export function stamps(root: string, {entries}: Status): Map<string, string> {
	return new Map(entries.map(entry => {
		const stats = inspect(path.join(root, entry.path));
		return [entry.path, stats ? `${stats.ctimeMs} ${stats.size}` : deletedStamp];
	}));
}

const timeOfStamp = (stamp: string) => Number.parseFloat(stamp);

async function look(place: Place): Promise<Look> {
	const startedAt = Date.now();
	const status = await readStatus(place);
	const byPath = stamps(place.root, status);
	const all = [...byPath.values()];
	return {
		signature: JSON.stringify([status.head, ...byPath]),
		isQuiet: all.every(stamp => Math.abs(startedAt - timeOfStamp(stamp)) > quietMs),
		deletionCount: all.filter(stamp => stamp === deletedStamp).length,
		costMs: Date.now() - startedAt,
	};
}

/** Resolves with false if it was aborted. */
async function wait(milliseconds: number, signal: AbortSignal): Promise<boolean> {
	return setTimeout(milliseconds, true, {signal}).catch(() => false);
}

async function poll(place: Place, {head, onBurst, onError}: Watcher, signal: AbortSignal): Promise<void> {
	let savedSignature = JSON.stringify([head]);
	let allSavedAt = Date.now();
	let lastBurstAt = Date.now();
	let refreshCount = 0;
	let pauseMs = 0;
	let previousDeletionCount = 0;
	while (await wait(pauseMs, signal)) {
		try {
			// Git reads in full every file that is as new as the index, until the index is written in a later second.
			if (refreshCount < maxIndexRefreshes && Date.now() - lastBurstAt > refreshCount * 1000) {
				refreshCount++;
				await refreshIndex(place);
			}

			const {signature, isQuiet, deletionCount, costMs} = await look(place);
			// A deleted file has no time to go by. While more go with each look, `git clean` may be taking them all.
			const isShrinking = deletionCount > previousDeletionCount;
			previousDeletionCount = deletionCount;
			const hasBurstEnded = isQuiet && !isShrinking;
			const isOverdue = Date.now() - allSavedAt > longestBurstMs;
			if (signature !== savedSignature && (hasBurstEnded || isOverdue)) {
				await onBurst();
				savedSignature = signature;
				lastBurstAt = Date.now();
			}

			if (signature === savedSignature) {
				allSavedAt = Date.now();
			}

			const isIdle = Date.now() - lastBurstAt > idleAfterMs;
			pauseMs = Math.max(isIdle ? idlePauseMs : shortestPauseMs, costMs * pausePerCost);
		} catch (error) {
			onError(error);
			pauseMs = pauseAfterErrorMs;
		}
	}
}

async function watchUntilAborted(workspace: Checkout, watcher: Watcher, signal: AbortSignal): Promise<void> {
	try {
		// A command that ends at once costs no look at all.
		if (await wait(shortestPauseMs, signal)) {
			await withScratchIndex(workspace, 'copy', async place => poll(place, watcher, signal));
		}
	} catch (error) {
		watcher.onError(error);
	}
}

/** Calls `onBurst` after each burst of edits or commits, until the returned function is called. */
export function watchWorkspace(workspace: Checkout, watcher: Watcher): () => Promise<void> {
	const controller = new AbortController();
	const watching = watchUntilAborted(workspace, watcher, controller.signal);
	return async () => {
		controller.abort();
		await watching;
	};
}
