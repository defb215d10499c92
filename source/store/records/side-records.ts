// Records of intents and of memory notes. They have an attempt's shape, and this clone's copy is the last commit that it wrote.
import * as v from 'valibot';
import {updateRefs, retryOnConflict, type RefUpdate} from '../../git/commands/refs.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {Failure} from '../../system/failure.js';
import {shortId, refName} from '../refs/names.js';
import {
	localKinds, readAttemptRefs, type Store, type SideKind,
} from '../store.js';
import {sealEvents, predecessor} from './append.js';
import {
	parseEnvelope, parseAnyEvent, mergeEvents, formatEvents, type AitEvent,
} from './events.js';
import {
	readNamed, eventsFile, unlessUnreadable, eventsIn, eventsUnlessDamaged, type Tips, type Unreadable,
} from './record.js';

export type SideRecord = {
	id: string;
	tips: Tips;
	events: AitEvent[];
	/** Those in this clone's own copy, if it has one. */
	ownEvents: AitEvent[];
	/** The shared ref has lost some of them. */
	isStranded: boolean;
};

export type SideDraft = {type: string; data: unknown};

/** The events of one type whose data has this shape. Others are a later version's, or damaged, and change nothing. */
export function eventsOfType<Schema extends v.GenericSchema>(events: readonly AitEvent[], type: string, schema: Schema): Array<AitEvent & {value: v.InferOutput<Schema>}> {
	return events.flatMap(event => {
		const parsed = parseEnvelope(event.line);
		const result = parsed.type === type ? v.safeParse(schema, parsed.data) : undefined;
		return result?.success ? [{...event, value: result.output}] : [];
	});
}

export async function readSideRecords({repository, sides}: Store, kind: SideKind, ids: readonly string[] = [...sides[kind].keys()]): Promise<{records: SideRecord[]; unreadable: Unreadable[]}> {
	const wanted = ids.map(id => ({id, tips: sides[kind].get(id) ?? {}}));
	const files = await readNamed(repository, [...new Set(wanted.flatMap(({tips}) => [tips.shared, tips.local]))].flatMap(tip => tip ? `${tip}:${eventsFile}` : []));
	const results = wanted.map(({id, tips}) => unlessUnreadable(id, (): SideRecord => {
		const ownEvents = tips.local ? eventsIn(files.get(`${tips.local}:${eventsFile}`), parseAnyEvent) : [];
		const shared = tips.shared ? (tips.local ? eventsUnlessDamaged : eventsIn)(files.get(`${tips.shared}:${eventsFile}`), parseAnyEvent) : [];
		const events = mergeEvents(shared, ownEvents);
		return {
			id, tips, events, ownEvents, isStranded: events.length > shared.length,
		};
	}));
	return {records: results.filter(result => 'events' in result), unreadable: results.filter(result => 'problem' in result)};
}

async function write(store: Store, kind: SideKind, {id, tips, events, isStranded}: SideRecord, drafts: readonly SideDraft[]): Promise<RefUpdate[]> {
	const lines = await sealEvents(store, drafts, events.at(-1)?.clock ?? 0);
	const {parent, entries} = await predecessor(store, tips.shared);
	const batch = new ObjectBatch(store.repository);
	const to = batch.commit({
		tree: batch.files({[eventsFile]: formatEvents([...events, ...lines.map(line => parseAnyEvent(line))])}, entries),
		parents: [parent, isStranded ? tips.local : undefined].filter(oid => oid !== undefined),
		message: `Record ${kind} ${shortId(id)}: ${drafts.map(({type}) => type).join(', ') || 'restored'}`,
	});
	const updates = [{ref: refName(localKinds[kind], id), to, from: tips.local}, {ref: refName(kind, id), to, from: tips.shared}];
	await batch.write();
	await updateRefs(store.repository, updates);
	store.sides[kind].set(id, {shared: to, local: to});
	return updates;
}

/** Adds events to a record, which need not exist yet. */
export async function amendSideRecord(store: Store, kind: SideKind, id: string, drafts: readonly SideDraft[]): Promise<void> {
	await retryOnConflict(async () => {
		const [shared, local] = await readAttemptRefs(store.repository, id, [kind, localKinds[kind]]);
		store.sides[kind].set(id, {shared, local});
		const {records: [record], unreadable: [unreadable]} = await readSideRecords(store, kind, [id]);
		if (!record) {
			throw new Failure(`The record of ${kind} ${shortId(id)} ${unreadable!.problem}.`);
		}

		await write(store, kind, record, drafts);
	});
}

/** Puts back the events that a forced fetch took out of shared refs, and returns the refs that moved. */
export async function rejoinSideRecords(store: Store): Promise<RefUpdate[]> {
	const updates: RefUpdate[] = [];
	for (const kind of ['intent', 'memory'] as const) {
		const {records} = await readSideRecords(store, kind, [...store.sides[kind]].filter(([, {shared, local}]) => local && local !== shared).map(([id]) => id));
		for (const record of records.filter(({isStranded}) => isStranded)) {
			updates.push(...await write(store, kind, record, []));
		}
	}

	return updates;
}
