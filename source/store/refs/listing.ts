// Sorts a listing of refs by kind and by id.
import {Records} from '../cache/record-table.js';
import type {Tips} from '../records/record.js';
import {
	idLength, idPattern, localKinds, prefixes, privateKinds, sideKinds, type RefKind, type SideKind,
} from './names.js';

export const recordKinds = ['record', 'localRecord'] as const;
export const codeKinds = ['sharedCode', 'publishedCode'] as const;

/** Unlike the others, these do not grow with every attempt. */
export const rareKinds = ['forgotten', 'pending', 'intent', 'localIntent', 'memory', 'localMemory'] as const;

export const privateRefKinds = ['privateRecord', 'privateIntent', 'privateMemory'] as const;

export type Listing = {
	/** The record refs of every attempt, forgotten ones included. */
	records: Records;
	/** Commits by ref name. The refs that are in `records` need not be here. */
	refs: ReadonlyMap<string, string>;
};

export type StoreRefs = {
	/** A forgotten attempt is left out, unless this clone has a copy of its own. */
	records: Records;
	/** Landings that were begun and not finished, as commits by id. */
	pending: Map<string, string>;
	/** The attempts whose record is private. */
	privateIds: Set<string>;
	/** Tombstones, by attempt id. */
	forgotten: Map<string, string>;
	/** The records of intents and of notes, by id, newest first. */
	sides: Record<SideKind, Map<string, Tips>>;
};

/** Goes through the refs once, and returns a function that gives the commits of one of `kinds`, by id. */
function groupRefs<Kind extends RefKind>(
	refs: ReadonlyMap<string, string>,
	kinds: readonly Kind[],
): (kind: Kind) => Map<string, string> {
	const groups = new Map<string, Map<string, string>>(kinds.map(kind => [prefixes[kind], new Map()]));
	let prefix = '';
	let group: Map<string, string> | undefined;
	for (const [name, oid] of refs) {
		// Refs come in order, so most have the prefix of the one before.
		if (name.length !== prefix.length + idLength || !name.startsWith(prefix)) {
			prefix = name.slice(0, -idLength);
			group = groups.get(prefix);
		}

		if (group) {
			const id = name.slice(-idLength);
			if (idPattern.test(id)) {
				group.set(id, oid);
			}
		}
	}

	return kind => {
		const found = groups.get(prefixes[kind]);
		if (!found) {
			throw new Error(`Refs of the kind ${kind} were not grouped.`);
		}

		return found;
	};
}

/** The commits that the refs of one kind point at, by id. */
export function refsOfKind(refs: ReadonlyMap<string, string>, kind: RefKind): Map<string, string> {
	const commitsOf = groupRefs(refs, [kind]);
	return commitsOf(kind);
}

/** Newest first. */
function pairTips(shared: ReadonlyMap<string, string>, local: ReadonlyMap<string, string>): Map<string, Tips> {
	const ids = [...new Set([...shared.keys(), ...local.keys()])].toSorted().toReversed();
	return new Map(ids.map(id => [id, {shared: shared.get(id), local: local.get(id)}]));
}

export function listingOf(refs: ReadonlyMap<string, string>): Listing {
	const commitsOf = groupRefs(refs, recordKinds);
	return {refs, records: Records.of(pairTips(commitsOf('record'), commitsOf('localRecord')))};
}

function withoutForgotten(records: Records, forgottenIds: readonly string[]): Records {
	const hiddenIds = forgottenIds.filter(id => !records.get(id)?.local);
	const remaining = records.copy();
	remaining.update(hiddenIds.map(id => [id, {}]));
	return remaining;
}

export function storeRefsOf({records, refs}: Listing): StoreRefs {
	const commitsOf = groupRefs(refs, rareKinds);
	const sideTips = (kind: SideKind) => pairTips(commitsOf(kind), commitsOf(localKinds[kind]));
	const forgotten = commitsOf('forgotten');
	return {
		records: withoutForgotten(records, [...forgotten.keys()]),
		pending: commitsOf('pending'),
		privateIds: new Set(),
		forgotten,
		sides: {intent: sideTips('intent'), memory: sideTips('memory')},
	};
}

/** One commit holds a private record's events and its facts, so it stands for both of a record's refs. */
export const privateTips = (commit: string): Tips => ({shared: commit, local: commit});

/** Puts the private records among `refs` in front of the others. */
export function addPrivateRecords({records, privateIds, sides}: StoreRefs, refs: ReadonlyMap<string, string>): void {
	const commitsOf = groupRefs(refs, privateRefKinds);
	records.update([...commitsOf('privateRecord')].map(([id, commit]) => [id, privateTips(commit)]));
	for (const id of commitsOf('privateRecord').keys()) {
		privateIds.add(id);
	}

	for (const kind of sideKinds) {
		for (const [id, commit] of commitsOf(privateKinds[kind])) {
			sides[kind].set(id, privateTips(commit));
		}
	}
}
