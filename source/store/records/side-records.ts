// The records of intents and of memory notes. They have the same events file as an attempt's record, but no facts: the
// local ref points at the last commit that this clone wrote.
import * as v from 'valibot';
import {updateRefs, retryOnConflict, type RefUpdate} from '../../git/commands/refs.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {Failure} from '../../system/failure.js';
import {privateTips} from '../refs/listing.js';
import {
	localKinds, privateKinds, refName, shortId, sideKinds, type SideKind,
} from '../refs/names.js';
import {readAttemptRefs, type Store} from '../store.js';
import {
	formatNewEvents, readParentCommit, recordCommitMessage, type AnyEventDraft,
} from './append.js';
import {
	isTombstone, parseEnvelope, parseAnyEvent, mergeEvents, formatEvents, type AitEvent,
} from './events.js';
import {
	catchUnreadable,
	eventsFile,
	eventsFileIn,
	eventsIn,
	eventsUnlessDamaged,
	isUnreadable,
	readObjectsByName,
	type ObjectsByName,
	type Tips,
	type Unreadable,
} from './record.js';

export type SideRecord = {
	id: string;
	tips: Tips;
	events: AitEvent[];
	/** The events in this clone's own copy, if it has one. */
	ownEvents: AitEvent[];
	/** The shared ref has lost some of this clone's events. */
	isStranded: boolean;
	/** It was imported, and is under `refs/ait-local/` alone. */
	isPrivate?: boolean;
	/** The commit that stands for a forgotten record, which has no events. */
	tombstone?: string;
};

/** The events of one type whose data fits `schema`. Others are a later version's, or damaged, and change nothing. */
export function eventsOfType<Schema extends v.GenericSchema>(
	events: readonly AitEvent[],
	type: string,
	schema: Schema,
): Array<AitEvent & {value: v.InferOutput<Schema>}> {
	return events.flatMap(event => {
		const parsed = parseEnvelope(event.line);
		const result = parsed.type === type ? v.safeParse(schema, parsed.data) : undefined;
		return result?.success ? [{...event, value: result.output}] : [];
	});
}

function parseSideRecord(id: string, tips: Tips, files: ObjectsByName): SideRecord {
	const ownEvents = tips.local ? eventsIn(files.get(eventsFileIn(tips.local)), parseAnyEvent) : [];
	const parseShared = tips.local ? eventsUnlessDamaged : eventsIn;
	const sharedEvents = tips.shared ? parseShared(files.get(eventsFileIn(tips.shared)), parseAnyEvent) : [];
	if (isTombstone(sharedEvents) || isTombstone(ownEvents)) {
		const tombstone = isTombstone(sharedEvents) ? tips.shared : tips.local;
		return {
			id, tips, events: [], ownEvents: [], isStranded: false, tombstone,
		};
	}

	const events = mergeEvents(sharedEvents, ownEvents);
	return {
		id,
		tips,
		events,
		ownEvents,
		isStranded: events.length > sharedEvents.length,
	};
}

async function readEach(
	{repository, sides}: Store,
	kind: SideKind,
	ids: readonly string[],
): Promise<Array<SideRecord | Unreadable>> {
	const wanted = ids.map(id => ({id, tips: sides[kind].get(id) ?? {}}));
	const commits = new Set(wanted.flatMap(({tips}) => [tips.shared, tips.local]).filter(tip => tip !== undefined));
	const files = await readObjectsByName(repository, [...commits].map(commit => eventsFileIn(commit)));
	return wanted.map(({id, tips}) => catchUnreadable(id, () => parseSideRecord(id, tips, files)));
}

/** The records with these ids, or else all of this kind. Those that cannot be read are left out. */
export async function readSideRecords(
	store: Store,
	kind: SideKind,
	ids: readonly string[] = [...store.sides[kind].keys()],
): Promise<SideRecord[]> {
	const results = await readEach(store, kind, ids);
	return results.flatMap(result => isUnreadable(result) ? [] : [result]);
}

async function appendEvents(
	store: Store,
	kind: SideKind,
	{id, tips, events, isStranded, isPrivate}: SideRecord,
	drafts: readonly AnyEventDraft[],
): Promise<RefUpdate[]> {
	const lines = await formatNewEvents(store, drafts, events);
	const {parent, entries} = await readParentCommit(store, tips.shared);
	const text = formatEvents([...events, ...lines.map(line => parseAnyEvent(line))]);
	const batch = new ObjectBatch(store.repository);
	const commit = batch.commit({
		tree: batch.files({[eventsFile]: text}, entries),
		parents: [parent, isStranded ? tips.local : undefined].filter(oid => oid !== undefined),
		message: recordCommitMessage(kind, id, drafts),
	});
	const updates = isPrivate
		? [{ref: refName(privateKinds[kind], id), to: commit, from: tips.local}]
		: [
			{ref: refName(localKinds[kind], id), to: commit, from: tips.local},
			{ref: refName(kind, id), to: commit, from: tips.shared},
		];
	await batch.write();
	await updateRefs(store.repository, updates);
	store.sides[kind].set(id, {shared: commit, local: commit});
	return updates;
}

/** Reads a record as it is now, which another process may have changed since the store was opened. */
export async function reloadSideRecord(store: Store, kind: SideKind, id: string): Promise<SideRecord | Unreadable> {
	const kinds = [kind, localKinds[kind], privateKinds[kind]];
	const [shared, local, hidden] = await readAttemptRefs(store.repository, id, kinds);
	store.sides[kind].set(id, hidden ? privateTips(hidden) : {shared, local});
	const [result] = await readEach(store, kind, [id]);
	if (!result) {
		throw new Error(`Reading ${kind} ${id} gave no result.`);
	}

	return hidden && !isUnreadable(result) ? {...result, isPrivate: true} : result;
}

/** Adds events to a record, which need not exist yet. */
export async function amendSideRecord(
	store: Store,
	kind: SideKind,
	id: string,
	drafts: readonly AnyEventDraft[],
): Promise<void> {
	await retryOnConflict(async () => {
		const record = await reloadSideRecord(store, kind, id);
		if (isUnreadable(record) || record.tombstone) {
			const problem = isUnreadable(record) ? record.problem : 'was forgotten';
			throw new Failure(`The record of ${kind} ${shortId(id)} ${problem}.`);
		}

		await appendEvents(store, kind, record, drafts);
	});
}

export async function createPrivateSideRecord(
	store: Store,
	kind: SideKind,
	id: string,
	drafts: readonly AnyEventDraft[],
): Promise<void> {
	await appendEvents(store, kind, {
		id, tips: {}, events: [], ownEvents: [], isStranded: false, isPrivate: true,
	}, drafts);
}

/** Points both refs of a forgotten record at its tombstone. */
export async function entomb(store: Store, kind: SideKind, id: string, tombstone: string): Promise<RefUpdate[]> {
	const kinds = [kind, localKinds[kind], privateKinds[kind]];
	const [shared, local, hidden] = await readAttemptRefs(store.repository, id, kinds);
	const updates = [
		{ref: refName(localKinds[kind], id), to: tombstone, from: local},
		{ref: refName(kind, id), to: tombstone, from: shared},
	];
	const dropPrivate = {ref: refName(privateKinds[kind], id), to: undefined, from: hidden};
	await updateRefs(store.repository, [...updates, dropPrivate], 'ait: forget');
	store.sides[kind].set(id, {shared: tombstone, local: tombstone});
	return updates;
}

/** Puts back the events or the tombstone that a forced fetch took out of shared refs. Returns the refs that moved. */
export async function rejoinSideRecords(store: Store): Promise<RefUpdate[]> {
	const updates: RefUpdate[] = [];
	for (const kind of sideKinds) {
		const differing = [...store.sides[kind]].filter(([, {shared, local}]) => local && local !== shared);
		for (const record of await readSideRecords(store, kind, differing.map(([id]) => id))) {
			if (record.tombstone) {
				updates.push(...await entomb(store, kind, record.id, record.tombstone));
			} else if (record.isStranded) {
				updates.push(...await appendEvents(store, kind, record, []));
			}
		}
	}

	return updates;
}
