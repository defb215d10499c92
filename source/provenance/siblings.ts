import type {Attempt} from '../store/attempt.js';
import {loadAttemptsWhere, summarise, type Summary} from '../store/cache/summaries.js';
import {landedCommits} from '../store/refs/notes.js';
import type {Store} from '../store/store.js';

const hasLost = (attempt: Attempt) => attempt.status !== 'applied' && (attempt.status === 'discarded' || landedCommits(attempt).length === 0);

const fields = ['intentId', 'title', 'isTitled', 'base'] as const;
type Purpose = Pick<Summary, typeof fields[number]>;

/** They name one intent, or were given one title and start from one commit. */
const areRivals = (a: Purpose, b: Purpose) => a.intentId === b.intentId || (a.isTitled && b.isTitled && a.title === b.title && a.base === b.base);

/** For each attempt by id, the others at the same intent that were not applied, newest first. */
export async function siblingsOf(store: Store, attempts: readonly Attempt[]): Promise<Map<string, Attempt[]>> {
	if (attempts.length === 0) {
		return new Map();
	}

	const own = attempts.map(attempt => ({...summarise(attempt), id: attempt.id}));
	const {attempts: others} = await loadAttemptsWhere(store, fields, row => own.some(summary => areRivals(summary, row)) && own.every(({id}) => id !== row.id));
	const lost = others.filter(other => hasLost(other));
	return new Map(own.map(summary => [summary.id, lost.filter(other => areRivals(summary, summarise(other)))]));
}
