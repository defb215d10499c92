import type {Attempt} from '../store/attempt.js';
import {intentKeys, readLinkIndex} from '../store/link-index.js';
import {loadAttempts} from '../store/lookup.js';
import {landedCommits} from '../store/notes.js';
import type {Store} from '../store/store.js';

const hasLost = (attempt: Attempt) => attempt.status !== 'applied' && (attempt.status === 'discarded' || landedCommits(attempt).length === 0);

/** For each attempt by id, the others at the same intent that were not applied, newest first. */
export async function siblingsOf(store: Store, attempts: readonly Attempt[]): Promise<Map<string, Attempt[]>> {
	if (attempts.length === 0) {
		return new Map();
	}

	const keys = new Set(attempts.flatMap(attempt => intentKeys(attempt)));
	const {entries} = await readLinkIndex(store);
	const {attempts: others} = await loadAttempts(store, entries
		.filter(({id, intents}) => intents.some(key => keys.has(key)) && !attempts.some(attempt => attempt.id === id))
		.map(({id}) => id));
	const lost = others.filter(other => hasLost(other));
	return new Map(attempts.map(attempt => {
		const own = intentKeys(attempt);
		return [attempt.id, lost.filter(other => intentKeys(other).some(key => own.includes(key)))];
	}));
}
