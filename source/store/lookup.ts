// Loads attempts by id.
import {Failure} from '../system/failure.js';
import {pagesOf} from '../system/lists.js';
import {toAttempt, type Attempt} from './attempt.js';
import {
	catchUnreadable, isUnreadable, readRecords, type StoredRecord, type Unreadable,
} from './records/record.js';
import {shortId} from './refs/names.js';
import {refreshTips, type Store} from './store.js';

export type Loaded = {attempts: Attempt[]; unreadable: Unreadable[]};

/** About as many as fit into a pipe, so that git can read one page while the one before is being parsed. */
const recordsPerPage = 64;

async function readPage({repository, records}: Store, ids: readonly string[] = []) {
	return readRecords(repository, ids.map(id => ({id, tips: records.get(id) ?? {}})));
}

function attemptOrUnreadable({repository}: Store, record: StoredRecord | Unreadable): Attempt | Unreadable {
	return isUnreadable(record) ? record : catchUnreadable(record.id, () => toAttempt(repository, record));
}

/** Reads attempts in the order given, and keeps none. Returns those that cannot be read, which do not stop the rest. */
export async function visitAttempts(
	store: Store,
	ids: readonly string[],
	visit: (attempt: Attempt) => void,
): Promise<Unreadable[]> {
	const unreadable: Unreadable[] = [];
	const pages = pagesOf(ids, recordsPerPage);
	let nextPage = readPage(store, pages[0]);
	for (const index of pages.keys()) {
		const page = nextPage;
		nextPage = readPage(store, pages[index + 1]);
		// A failure is thrown when its page's turn comes. Until then, Node must not take it for unhandled.
		nextPage.catch(() => undefined);
		for (const record of await page) {
			const result = attemptOrUnreadable(store, record);
			if (isUnreadable(result)) {
				unreadable.push(result);
			} else {
				visit(result);
			}
		}
	}

	return unreadable;
}

/** With `isWanted`, the others are not kept: the whole records of a long history would fill the memory. */
export async function loadAttempts(
	store: Store,
	ids: readonly string[],
	isWanted: (attempt: Attempt) => boolean = () => true,
): Promise<Loaded> {
	const attempts: Attempt[] = [];
	const unreadable = await visitAttempts(store, ids, attempt => {
		if (isWanted(attempt)) {
			attempts.push(attempt);
		}
	});
	return {attempts, unreadable};
}

/** Drops an attempt's events, so that thousands fit in memory. It may then be looked at, but never amended. */
export const outlineOf = (attempt: Attempt): Attempt => Object.assign(attempt, {events: []});

/** Like `loadAttempts`, but the attempts come without their events and must not be amended. */
export async function loadOutlines(
	store: Store,
	ids: readonly string[],
	isWanted: (attempt: Attempt) => boolean,
): Promise<Loaded> {
	const attempts: Attempt[] = [];
	const unreadable = await visitAttempts(store, ids, attempt => {
		if (isWanted(attempt)) {
			attempts.push(outlineOf(attempt));
		}
	});
	return {attempts, unreadable};
}

export const describeUnreadable = ({id, problem}: Unreadable) => `The record of attempt ${shortId(id)} ${problem}.`;

export async function loadAttempt(store: Store, id: string): Promise<Attempt> {
	const {attempts: [attempt], unreadable: [unreadable]} = await loadAttempts(store, [id]);
	if (unreadable) {
		throw new Failure(describeUnreadable(unreadable));
	}

	if (!attempt) {
		throw new Error(`Reading attempt ${id} gave no result.`);
	}

	return attempt;
}

/** Reads an attempt as it is now, which another process may have changed since the store was opened. */
export async function reloadAttempt(store: Store, id: string): Promise<Attempt> {
	await refreshTips(store, id);
	return loadAttempt(store, id);
}
