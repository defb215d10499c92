// A lock is a folder holding one file that names its owner. Renaming a folder onto another succeeds only when that
// one is absent or empty, so taking is atomic; and a dead owner's file has a unique name, so two waiters that both
// remove it cannot break the next owner's lock. Lock libraries go by age, which would block for a while after a kill.
import fs from 'node:fs';
import path from 'node:path';
import {setTimeout} from 'node:timers/promises';
import {Failure, hasCode} from '../failure.js';
import {
	isAlive, keepBeating, ownerSchema, thisProcess, type Owner,
} from '../process/owner.js';
import {parseJson} from '../text/json.js';
import {listDirectory, readText} from './read.js';
import {
	makeDirectory, remove, removeIfEmpty, uniqueName,
} from './write.js';

export type Release = () => void;

const lockTimeoutMs = 10 * 60_000;
const firstPauseMs = 4;
const maxPauseMs = 100;

/** The live holder of a lock, after clearing away any dead one. */
function liveHolder(lock: string): Owner | undefined {
	for (const name of listDirectory(lock)) {
		const file = path.join(lock, name);
		const owner = parseJson(ownerSchema, readText(file));
		if (owner && isAlive(owner, file)) {
			return owner;
		}

		remove(file);
	}

	return undefined;
}

export const isLocked = (lock: string) => liveHolder(lock) !== undefined;

/** Takes the lock if nobody alive holds it. */
export function tryLock(lock: string): Release | undefined {
	if (liveHolder(lock)) {
		return undefined;
	}

	const name = uniqueName();
	const draft = `${lock}.${name}`;
	makeDirectory(draft);
	try {
		fs.writeFileSync(path.join(draft, name), JSON.stringify(thisProcess()));
		fs.renameSync(draft, lock);
	} catch (error) {
		remove(draft);
		if (hasCode(error, 'ENOTEMPTY', 'EEXIST')) {
			return undefined;
		}

		throw error;
	}

	const stopHeartbeat = keepBeating(path.join(lock, name));
	return () => {
		stopHeartbeat();
		remove(path.join(lock, name));
		removeIfEmpty(lock);
	};
}

function busyFailure(lock: string): Failure {
	const pid = liveHolder(lock)?.pid ?? 'unknown';
	return new Failure(`Another git ait command (process ${pid}) has been busy for ten minutes.`, {
		changedNothing: true,
		hint: 'Let it finish or end it, then try again.',
	});
}

/** Waits for the lock, and holds it while `work` runs. */
export async function withLock<T>(lock: string, work: () => Promise<T>): Promise<T> {
	const deadline = Date.now() + lockTimeoutMs;
	let release = tryLock(lock);
	for (let pauseMs = firstPauseMs; !release; pauseMs = Math.min(pauseMs * 1.5, maxPauseMs)) {
		if (Date.now() > deadline) {
			throw busyFailure(lock);
		}

		// At random, so that waiters do not all try again at once.
		await setTimeout(pauseMs * (0.5 + Math.random()));
		release = tryLock(lock);
	}

	try {
		return await work();
	} finally {
		release();
	}
}
