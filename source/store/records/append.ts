// The only writer of records, and the gate: every text in an event is redacted here before it becomes an object.
import {Buffer} from 'node:buffer';
import {configuredIdentity, formatIdentity} from '../../git/commands/identity.js';
import {retryOnConflict, updateRefs, type RefUpdate} from '../../git/commands/refs.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {parseTree} from '../../git/objects/formats.js';
import {Failure} from '../../system/failure.js';
import {toAttempt, type Attempt} from '../attempt.js';
import {newId} from '../ids.js';
import {reloadAttempt} from '../lookup.js';
import {refName, shortId} from '../refs/names.js';
import type {Store} from '../store.js';
import {
	formatEvents, formatVersion, maxClock, parseEvent, type AitEvent, type EventDraft,
} from './events.js';
import type {Facts} from './facts.js';
import {
	eventsFile, factsFile, maxRecordSize, type StoredRecord,
} from './record.js';

/** One step in an attempt's life. All of it is stored, or none. */
export type Amendment = {
	events?: EventDraft[];
	/** Facts to replace; `undefined` removes one. */
	facts?: Facts;
	refs?: RefUpdate[];
	/** Objects that `refs` need, not yet written. */
	batch?: ObjectBatch;
};

/** Several amendments as one. They must share their batch, if they have one. */
export const combine = (...parts: Array<Amendment | undefined>): Amendment => ({
	events: parts.flatMap(part => part?.events ?? []),
	facts: Object.fromEntries(parts.flatMap(part => Object.entries(part?.facts ?? {}))),
	refs: parts.flatMap(part => part?.refs ?? []),
	batch: parts.find(part => part?.batch)?.batch,
});

/** Fields that hold our own ids and words. A secret that happens to equal one must not damage the record. */
const structuralFields = new Set(['id', 'event', 'base', 'head', 'commit', 'commits', 'holds', 'status', 'signal', 'agent', 'part', 'kind', 'picked', 'after', 'key', 'verdict', 'by']);
const maxTextLength = 100_000;

function mapTexts(value: unknown, replace: (text: string) => string): unknown {
	if (typeof value === 'string') {
		return replace(value);
	}

	if (Array.isArray(value)) {
		return value.map(item => mapTexts(item, replace));
	}

	return typeof value === 'object' && value !== null
		? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, structuralFields.has(key) ? item : mapTexts(item, replace)]))
		: value;
}

/** The same values, with every text in them redacted and no longer than the limit. */
export async function redactTexts({redactor}: Store, values: readonly unknown[]): Promise<unknown[]> {
	const texts: string[] = [];
	mapTexts(values, text => {
		texts.push(text);
		return text;
	});
	const redacted = await redactor.redactAll(texts);
	const clean = redacted.map(text => text.length > maxTextLength ? `${text.slice(0, maxTextLength)}…` : text);
	let next = 0;
	return values.map(value => mapTexts(value, () => clean[next++]!));
}

/** The lines of events that follow the one with this clock, in a record of any kind. */
export async function sealEvents(store: Store, drafts: ReadonlyArray<{type: string; data: unknown; id?: string}>, clock: number): Promise<string[]> {
	const payloads = await redactTexts(store, drafts.map(({data}) => data));
	const author = configuredIdentity(store.repository, 'author');
	return drafts.map(({type, id}, index) => JSON.stringify({
		v: formatVersion,
		id: id ?? newId(),
		clock: Math.min(clock + index + 1, maxClock),
		type,
		time: new Date().toISOString(),
		author: author ? formatIdentity(author) : null,
		data: payloads[index],
	}));
}

/** The commit to build on, and what else a later version has put in its tree. A fetched ref may point at anything. */
export async function predecessor({repository}: Store, tip: string | undefined) {
	const [commit, tree] = await readObjects(repository, tip ? [`${tip}^{commit}`, `${tip}^{tree}`] : [], maxRecordSize);
	return {parent: commit?.oid, entries: tree?.content ? parseTree(tree.oid, tree.content) : []};
}

async function commitRecord(store: Store, batch: ObjectBatch, record: StoredRecord, events: readonly AitEvent[]): Promise<string> {
	const text = formatEvents(events);
	if (Buffer.byteLength(text) > maxRecordSize) {
		throw new Failure(`The record of attempt ${shortId(record.id)} is full.`, {hint: 'Its work is still in its workspace and refs. Go on in a new attempt.'});
	}

	const types = events.slice(record.events.length).map(({type}) => type);
	const {parent, entries} = await predecessor(store, record.privateCopy ?? record.tips.shared);
	return batch.commit({
		tree: batch.files({[eventsFile]: text}, entries),
		parents: [parent, record.stranded].filter(oid => oid !== undefined),
		message: `Record attempt ${shortId(record.id)}: ${types.join(', ') || 'restored'}`,
	});
}

/** Puts an amendment's objects into `batch`. It takes effect once that is written and the refs are moved. */
export async function prepareAmendment(store: Store, batch: ObjectBatch, record: StoredRecord, amendment: Amendment): Promise<{amended: StoredRecord; updates: RefUpdate[]}> {
	const {id, tips} = record;
	// Nothing of a forgotten attempt may get back to where a plain push would send it.
	const closed = record.privateCopy ? [refName('sharedCode', id), refName('publishedCode', id)] : [];
	const refs = amendment.refs?.filter(({ref}) => !closed.includes(ref)) ?? [];
	const lines = await sealEvents(store, amendment.events ?? [], record.events.at(-1)?.clock ?? 0);
	const added = lines.map(line => parseEvent(line));
	const events = [...record.events, ...added];
	const facts = {...record.facts, ...amendment.facts};
	const own = added.length > 0 || record.stranded ? await commitRecord(store, batch, record, events) : record.privateCopy ?? tips.shared!;
	const shared = record.privateCopy ? tips.shared : own;
	// Earlier facts stay reachable, since `git gc` cannot pack unreachable objects and nags when there are many.
	const parents = tips.local ? [own, tips.local] : [own];
	const local = batch.commit({tree: batch.files({[factsFile]: JSON.stringify(facts)}), parents, message: `Keep local facts of attempt ${shortId(id)}`});
	return {
		amended: {
			id, tips: {shared, local}, events, facts, privateCopy: record.privateCopy && own,
		},
		// Git renames refs into place one by one. In this order, a crash in between leaves code and record held.
		updates: [
			...refs.filter(({to}) => to !== undefined),
			{ref: refName('localRecord', id), to: local, from: tips.local},
			{ref: refName('record', id), to: shared, from: tips.shared},
			...refs.filter(({to}) => to === undefined),
		],
	};
}

/** Adds to a record exactly as it was read. Throws `RefConflict` if another process has added to it since. */
export async function amendUnlessChanged(store: Store, record: StoredRecord, amendment: Amendment): Promise<Attempt> {
	const {batch = new ObjectBatch(store.repository)} = amendment;
	const {amended, updates} = await prepareAmendment(store, batch, record, amendment);
	await batch.write();
	await updateRefs(store.repository, updates);
	store.records.set(record.id, amended.tips);
	return toAttempt(store.repository, amended);
}

export async function createAttempt(store: Store, id: string, amendment: Amendment): Promise<Attempt> {
	return amendUnlessChanged(store, {
		id, tips: {}, events: [], facts: {},
	}, amendment);
}

/** Adds to an attempt's record, on top of whatever other processes have added meanwhile. */
export async function amendAttempt(store: Store, attempt: Attempt, amendment: Amendment): Promise<Attempt> {
	return retryOnConflict(async isRetry => amendUnlessChanged(store, isRetry ? await reloadAttempt(store, attempt.id) : attempt, amendment));
}
