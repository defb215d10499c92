// Finds the attempt, intent or memory note that a person has named.
import {listIntents} from '../query/intents.js';
import {findAttempt, namesAttempt} from '../store/find.js';
import {
	minIdEndingLength, shortId, sideKinds, type SideKind,
} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';

export type RecordKind = 'attempt' | SideKind;

export type NamedRecord = {kind: RecordKind; id: string};

/** The attempts for an intent. Each has the intent's title in its own record. */
export async function findAttemptsOfIntent(store: Store, ending: string): Promise<string[]> {
	const intents = await listIntents(store);
	return intents.filter(({id}) => id.endsWith(ending)).flatMap(({attempts}) => attempts.map(({id}) => id));
}

async function notFoundFailure(store: Store, name: string): Promise<Failure> {
	const attempts = await findAttemptsOfIntent(store, name.toLowerCase());
	if (attempts.length === 0) {
		return new Failure(`No attempt, intent or note has an id that ends in "${oneLine(name)}".`);
	}

	const names = someOf(attempts.map(id => shortId(id)));
	return new Failure(`Intent ${oneLine(name)} has no record of its own. Name its attempts: ${names}.`);
}

/** It goes by the names of refs, so it also finds a record that is damaged or forgotten. */
export async function findRecord(store: Store, name: string): Promise<NamedRecord> {
	const ending = name.toLowerCase();
	if (ending === 'latest' || ending.length < minIdEndingLength) {
		const {id} = await findAttempt(store, name);
		return {kind: 'attempt', id};
	}

	const matching = (kind: RecordKind, ids: Iterable<string>) =>
		[...new Set(ids)].filter(id => id.endsWith(ending)).map(id => ({kind, id}));
	const matches = [
		...matching('attempt', [...store.records.idsEndingIn(ending), ...store.forgotten.keys()]),
		...sideKinds.flatMap(kind => matching(kind, store.sides[kind].keys())),
	];
	const [match] = matches;
	if (!match && await namesAttempt(store, name)) {
		const {id} = await findAttempt(store, name);
		return {kind: 'attempt', id};
	}

	if (!match) {
		throw await notFoundFailure(store, name);
	}

	if (matches.length > 1) {
		throw new Failure(`"${name}" is ambiguous; it could be ${someOf(matches.map(({id}) => id))}.`);
	}

	return match;
}
