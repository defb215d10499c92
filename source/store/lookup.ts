import {Failure, usageFailure} from '../system/failure.js';
import {mapConcurrently, pagesOf} from '../system/lists.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';
import {toAttempt, type Attempt} from './attempt.js';
import {readRecords, unlessUnreadable, type Unreadable} from './records/record.js';
import {shortId} from './refs/names.js';
import {readAttemptRefs, type Store} from './store.js';

export type Loaded = {attempts: Attempt[]; unreadable: Unreadable[]};

/** About as many as fit into a pipe, so that git can read one page while the last is being parsed. */
const pageSize = 64;
const shortestEnding = 4;

/** Reads attempts in the order given, and keeps none. One that cannot be read is named, and hides no other. */
export async function visitAttempts(store: Store, ids: readonly string[], visit: (attempt: Attempt) => void): Promise<Unreadable[]> {
	const unreadable: Unreadable[] = [];
	const pages = pagesOf(ids, pageSize);
	const read = async (page: readonly string[] = []) => readRecords(store.repository, page.map(id => ({id, tips: store.records.get(id) ?? {}})));
	for (let number = 0, next = read(pages[0]); number < pages.length; number++) {
		const current = next;
		next = read(pages[number + 1]);
		next.catch(() => undefined);
		for (const record of await current) {
			const result = 'problem' in record ? record : unlessUnreadable(record.id, () => toAttempt(store.repository, record));
			if ('problem' in result) {
				unreadable.push(result);
			} else {
				visit(result);
			}
		}
	}

	return unreadable;
}

/** With `isWanted`, the others are not kept: the whole records of a long history would fill the memory. */
export async function loadAttempts(store: Store, ids: readonly string[], isWanted: (attempt: Attempt) => boolean = () => true): Promise<Loaded> {
	const attempts: Attempt[] = [];
	return {attempts, unreadable: await visitAttempts(store, ids, attempt => isWanted(attempt) && attempts.push(attempt))};
}

/** For keeping thousands of attempts at once. It takes away the events, so the attempt is only to be looked at, never amended. */
export const outlineOf = (attempt: Attempt): Attempt => Object.assign(attempt, {events: []});

export async function loadOutlines(store: Store, ids: readonly string[], isWanted: (attempt: Attempt) => boolean): Promise<Loaded> {
	const attempts: Attempt[] = [];
	return {attempts, unreadable: await visitAttempts(store, ids, attempt => isWanted(attempt) && attempts.push(outlineOf(attempt)))};
}

export const describeUnreadable = ({id, problem}: Unreadable) => `The record of attempt ${shortId(id)} ${problem}.`;

export async function loadAttempt(store: Store, id: string): Promise<Attempt> {
	const {attempts: [attempt], unreadable: [unreadable]} = await loadAttempts(store, [id]);
	if (!attempt) {
		throw new Failure(describeUnreadable(unreadable!));
	}

	return attempt;
}

/** Reads an attempt as it is now, which another process may have changed since the store was opened. */
export async function reloadAttempt(store: Store, id: string): Promise<Attempt> {
	const [shared, local] = await readAttemptRefs(store.repository, id, ['record', 'localRecord']);
	store.records.set(id, {shared, local});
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

/** The attempt that a person means by a full id, a unique ending of one, or `latest`. */
export async function findAttempt(store: Store, name: string): Promise<Attempt> {
	const ending = name.toLowerCase();
	if (ending === 'latest') {
		return findLatest(store);
	}

	if (ending.length < shortestEnding) {
		throw usageFailure(`"${oneLine(name)}" is too short for an attempt id; give at least its last ${shortestEnding} characters.`);
	}

	const matches = store.records.idsEndingIn(ending);
	if (matches.length === 0) {
		const forgotten = [...store.forgotten.keys()].find(id => id.endsWith(ending));
		throw new Failure(forgotten ? `Attempt ${shortId(forgotten)} was forgotten.` : `No attempt has an id that ends in "${oneLine(name)}"; see git ait list.`);
	}

	if (matches.length > 1) {
		throw new Failure(`"${name}" is ambiguous; it could be ${someOf(matches.map(id => ending.length < 8 ? shortId(id) : id))}.`);
	}

	return loadAttempt(store, matches[0]!);
}

/** The attempts that these names stand for, each once. */
export async function findAttempts(store: Store, names: readonly string[]): Promise<Attempt[]> {
	const found = await mapConcurrently(names, 1, async name => findAttempt(store, name));
	return [...new Map(found.map(attempt => [attempt.id, attempt])).values()];
}
