import type {Attempt} from '../store/attempt.js';
import {loadAttemptsWhere, summarise, type Summary} from '../store/cache/summaries.js';
import {landedCommits} from '../store/refs/notes.js';
import type {Store} from '../store/store.js';

function wasPassedOver(attempt: Attempt): boolean {
	return attempt.status === 'discarded' || (attempt.status !== 'applied' && landedCommits(attempt).length === 0);
}

const fields = ['intentId', 'title', 'isTitled', 'base'] as const;
type Purpose = Pick<Summary, typeof fields[number]>;

/** They name one intent, or were given one title and start from one commit. */
function areRivals(a: Purpose, b: Purpose): boolean {
	return a.intentId === b.intentId || (a.isTitled && b.isTitled && a.title === b.title && a.base === b.base);
}

/** For each attempt by id, the others at the same intent that were not applied, newest first. */
export async function siblingsOf(store: Store, attempts: readonly Attempt[]): Promise<Map<string, Attempt[]>> {
	if (attempts.length === 0) {
		return new Map();
	}

	const given = attempts.map(attempt => ({...summarise(attempt), id: attempt.id}));
	const {attempts: others} = await loadAttemptsWhere(store, fields, row =>
		given.some(summary => areRivals(summary, row)) && given.every(({id}) => id !== row.id));
	const passedOver = others.filter(other => wasPassedOver(other));
	const siblingsFor = (summary: Purpose) => passedOver.filter(other => areRivals(summary, summarise(other)));
	return new Map(given.map(summary => [summary.id, siblingsFor(summary)]));
}
