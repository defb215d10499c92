// Notices bursts of edits by asking `git status`, which knows what is ignored and needs no watch on each folder.
// The pause between looks grows with what a look costs, so a large repository is never busy more than a twentieth of the time.
import path from 'node:path';
import {setTimeout} from 'node:timers/promises';
import {refreshIndex, withScratchIndex} from '../git/commands/index-file.js';
import {readStatus, type Status} from '../git/commands/status.js';
import type {Checkout} from '../git/repository.js';
import type {Place} from '../git/run.js';
import {inspect} from '../system/files/read.js';

const shortestPause = 300;
const idlePause = 1000;
const idleAfter = 30_000;
const quietTime = 150;
const longestBurst = 10_000;

/** For each path that differs from HEAD, a text that changes when the file does. */
export function stamps(root: string, {entries}: Status): Map<string, string> {
	return new Map(entries.map(entry => {
		const found = inspect(path.join(root, entry.path));
		return [entry.path, found ? `${found.ctimeMs} ${found.size}` : '0'];
	}));
}

async function look(place: Place) {
	const started = Date.now();
	const status = await readStatus(place);
	const seen = stamps(place.root, status);
	const isQuiet = [...seen.values()].every(stamp => Math.abs(started - Number.parseFloat(stamp)) > quietTime);
	const deletions = [...seen.values()].filter(stamp => stamp === '0').length;
	return {
		signature: JSON.stringify([status.head, ...seen]), isQuiet, deletions, cost: Date.now() - started,
	};
}

async function wait(milliseconds: number, signal: AbortSignal): Promise<boolean> {
	return setTimeout(milliseconds, true, {signal}).catch(() => false);
}

type Watcher = {head: string; onBurst: () => Promise<void>; onError: (error: unknown) => void; signal: AbortSignal};

async function poll(place: Place, {head, onBurst, onError, signal}: Watcher): Promise<void> {
	let saved = JSON.stringify([head]);
	let settledAt = Date.now();
	let changedAt = Date.now();
	let refreshes = 0;
	let pause = 0;
	let deletedBefore = 0;
	while (await wait(pause, signal)) {
		try {
			// Git reads every file as new as the index in full, until the index is written in a later second.
			if (refreshes < 2 && Date.now() - changedAt > refreshes * 1000) {
				refreshes++;
				await refreshIndex(place);
			}

			const {signature, isQuiet, deletions, cost} = await look(place);
			// A deleted file has no time to go by. While more go with each look, `git clean` may be taking the whole workspace.
			const isShrinking = deletions > deletedBefore;
			deletedBefore = deletions;
			if (signature !== saved && ((isQuiet && !isShrinking) || Date.now() - settledAt > longestBurst)) {
				await onBurst();
				saved = signature;
				changedAt = Date.now();
			}

			settledAt = signature === saved ? Date.now() : settledAt;
			pause = Math.max(Date.now() - changedAt > idleAfter ? idlePause : shortestPause, cost * 20);
		} catch (error) {
			onError(error);
			pause = 5 * idlePause;
		}
	}
}

/** Calls `onBurst` after each burst of edits or commits, until the returned function is called. */
export function watchWorkspace(workspace: Checkout, watcher: Omit<Watcher, 'signal'>): () => Promise<void> {
	const controller = new AbortController();
	const {signal} = controller;
	const watching = (async () => {
		try {
			// A command that ends at once costs no look at all.
			if (await wait(shortestPause, signal)) {
				await withScratchIndex(workspace, 'copy', async place => poll(place, {...watcher, signal}));
			}
		} catch (error) {
			watcher.onError(error);
		}
	})();
	return async () => {
		controller.abort();
		await watching;
	};
}
