// Loads attempts by id, and finds the one that a person has named.
import {Failure, usageFailure} from '../system/failure.js';
import {pagesOf} from '../system/lists.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';
import {toAttempt, type Attempt} from './attempt.js';
import {
	catchUnreadable, isUnreadable, readRecords, type StoredRecord, type Unreadable,
} from './records/record.js';
import {minIdEndingLength, shortId, shortIdLength} from './refs/names.js';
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

async function findLatest(store: Store): Promise<Attempt> {
	for (const [id, tips] of store.records) {
		const attempt = tips.local ? await loadAttempt(store, id) : undefined;
		if (attempt?.facts.isOwn) {
			return attempt;
		}
	}

	throw new Failure(store.records.size > 0
		? 'No attempt was started in this clone, so none is the latest; name one from git ait list.'
		: 'There are no attempts yet; start one with git ait run -- COMMAND.');
}

function notFoundFailure(store: Store, name: string): Failure {
	const forgottenId = [...store.forgotten.keys()].find(id => id.endsWith(name.toLowerCase()));
	return new Failure(forgottenId
		? `Attempt ${shortId(forgottenId)} was forgotten.`
		: `No attempt has an id that ends in "${oneLine(name)}"; see git ait list.`);
}

/** The attempt that a person means by a full id, a unique ending of one, or `latest`. */
export async function findAttempt(store: Store, name: string): Promise<Attempt> {
	const ending = name.toLowerCase();
	if (ending === 'latest') {
		return findLatest(store);
	}

	if (ending.length < minIdEndingLength) {
		const advice = `give at least its last ${minIdEndingLength} characters`;
		throw usageFailure(`"${oneLine(name)}" is too short for an attempt id; ${advice}.`);
	}

	const matches = store.records.idsEndingIn(ending);
	const [id] = matches;
	if (id === undefined) {
		throw notFoundFailure(store, name);
	}

	if (matches.length > 1) {
		// If a whole short id was given, only full ids tell the matches apart.
		const choices = ending.length < shortIdLength ? matches.map(match => shortId(match)) : matches;
		throw new Failure(`"${name}" is ambiguous; it could be ${someOf(choices)}.`);
	}

	return loadAttempt(store, id);
}

/** The attempts that these names stand for, each once. */
export async function findAttempts(store: Store, names: readonly string[]): Promise<Attempt[]> {
	const byId = new Map<string, Attempt>();
	for (const name of names) {
		const attempt = await findAttempt(store, name);
		byId.set(attempt.id, attempt);
	}

	return [...byId.values()];
}
