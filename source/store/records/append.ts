// The only writer of attempts' records. The prose in an event is redacted here, before it becomes a git object.
import {Buffer} from 'node:buffer';
import {configuredIdentity, formatIdentity} from '../../git/commands/identity.js';
import {retryOnConflict, updateRefs, type RefUpdate} from '../../git/commands/refs.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {parseTree, type TreeEntry} from '../../git/objects/formats.js';
import {Failure} from '../../system/failure.js';
import {toAttempt, type Attempt} from '../attempt.js';
import {newId} from '../ids.js';
import {reloadAttempt} from '../lookup.js';
import {privateTips} from '../refs/listing.js';
import {refName, shortId} from '../refs/names.js';
import type {Store} from '../store.js';
import {payloadSchemas, type EventDraft} from './event-data.js';
import {
	formatEvents, formatVersion, maxClock, parseEvent, type AitEvent,
} from './events.js';
import type {Facts} from './facts.js';
import {
	eventsFile, factsFile, maxRecordSize, type StoredRecord,
} from './record.js';
import {redactTexts, type Described} from './redact-texts.js';
import {withoutSecretFileNames} from './secret-file-names.js';

/** One step in an attempt's life. All of it is stored, or none. */
export type Amendment = {
	events?: EventDraft[];
	/** Facts to replace; `undefined` removes one. */
	facts?: Facts;
	refs?: RefUpdate[];
	/** Objects that `refs` need, not yet written. */
	batch?: ObjectBatch;
	/** Blobs for the tree of a record that is not private. They go with an event. */
	attachments?: TreeEntry[];
	/** Only for a private record, which no other clone has: events to take out, and files to put in its tree. */
	drops?: (event: AitEvent) => boolean;
	files?: Record<string, string>;
};

/** Several amendments as one. They must share their batch, if they have one. */
export const combine = (...parts: Array<Amendment | undefined>): Amendment => ({
	events: parts.flatMap(part => part?.events ?? []),
	facts: Object.fromEntries(parts.flatMap(part => Object.entries(part?.facts ?? {}))),
	refs: parts.flatMap(part => part?.refs ?? []),
	batch: parts.find(part => part?.batch)?.batch,
	drops: event => parts.some(part => part?.drops?.(event)),
	files: Object.fromEntries(parts.flatMap(part => Object.entries(part?.files ?? {}))),
});

/** What happened, in a record of any kind. */
export type AnyEventDraft = Described & {type: string; id?: string; time?: string};

/** Redacts drafts and turns them into the lines that follow `earlierEvents`, in a record of any kind. */
export async function formatNewEvents(
	store: Store,
	drafts: readonly AnyEventDraft[],
	earlierEvents: readonly AitEvent[],
): Promise<string[]> {
	const lastClock = earlierEvents.at(-1)?.clock ?? 0;
	const payloads = await redactTexts(store, drafts);
	const author = configuredIdentity(store.repository, 'author');
	return drafts.map(({type, id, time}, index) => JSON.stringify({
		v: formatVersion,
		id: id ?? newId(),
		clock: Math.min(lastClock + index + 1, maxClock),
		type,
		time: time ?? new Date().toISOString(),
		author: author ? formatIdentity(author) : null,
		data: payloads[index],
	}));
}

/**
The commit that a record's next one builds on, and the entries of its tree, where a later version of git-ait may have
put other files. A fetched ref may point at anything, so either may be missing.
*/
export async function readParentCommit({repository}: Store, tip: string | undefined) {
	const names = tip ? [`${tip}^{commit}`, `${tip}^{tree}`] : [];
	const [commit, tree] = await readObjects(repository, names, maxRecordSize);
	return {parent: commit?.oid, entries: tree?.content ? parseTree(tree.oid, tree.content) : []};
}

/** A commit that adds no event only puts back those that the shared ref had lost. */
export function recordCommitMessage(kind: string, id: string, added: ReadonlyArray<{type: string}>): string {
	const types = added.map(({type}) => type).join(', ');
	return `Record ${kind} ${shortId(id)}: ${types || 'restored'}`;
}

/** The commit that holds a record with the `added` events. If there is nothing to add, it is the present one. */
async function commitEvents(
	store: Store,
	batch: ObjectBatch,
	record: StoredRecord,
	{added, attachments = []}: {added: readonly AitEvent[]; attachments?: readonly TreeEntry[]},
): Promise<string> {
	const tip = record.privateCopy ?? record.tips.shared;
	if (added.length === 0 && !record.stranded && tip !== undefined) {
		return tip;
	}

	const text = formatEvents([...record.events, ...added]);
	if (Buffer.byteLength(text) > maxRecordSize) {
		throw new Failure(`The record of attempt ${shortId(record.id)} is full.`, {
			hint: 'Its work is still in its workspace and refs. Go on in a new attempt.',
		});
	}

	const {parent, entries} = await readParentCommit(store, tip);
	const newEntries = attachments.filter(({name}) => !entries.some(entry => entry.name === name));
	return batch.commit({
		tree: batch.files({[eventsFile]: text}, [...entries, ...newEntries]),
		parents: [parent, record.stranded].filter(oid => oid !== undefined),
		message: recordCommitMessage('attempt', record.id, added),
	});
}

function commitFacts(batch: ObjectBatch, {id, tips}: StoredRecord, facts: Facts, eventsCommit: string): string {
	return batch.commit({
		tree: batch.files({[factsFile]: JSON.stringify(facts)}),
		// Earlier facts stay reachable, since `git gc` cannot pack unreachable objects and warns when there are many.
		parents: tips.local ? [eventsCommit, tips.local] : [eventsCommit],
		message: `Keep local facts of attempt ${shortId(id)}`,
	});
}

/** Nothing of a private or forgotten attempt may get to where a plain push would send it. */
function allowedUpdates({id, privateCopy, facts}: StoredRecord, updates: readonly RefUpdate[]): RefUpdate[] {
	const staysHere = privateCopy !== undefined || facts.isPrivate === true;
	const forbiddenRefs = staysHere ? [refName('sharedCode', id), refName('publishedCode', id)] : [];
	return updates.filter(({ref}) => !forbiddenRefs.includes(ref));
}

/** A private record is one commit with no past, which is replaced each time. */
async function commitPrivately(store: Store, batch: ObjectBatch, record: StoredRecord, files?: Record<string, string>) {
	const {id, tips, events, facts} = record;
	const text = formatEvents(events);
	if (Buffer.byteLength(text) > maxRecordSize) {
		throw new Failure(`The record of attempt ${shortId(id)} is full.`);
	}

	const {entries} = await readParentCommit(store, tips.local);
	const commit = batch.commit({
		tree: batch.files({...files, [eventsFile]: text, [factsFile]: JSON.stringify(facts)}, entries),
		parents: [],
		message: `Keep attempt ${shortId(id)} in this clone`,
	});
	return {
		amended: {...record, tips: privateTips(commit)},
		update: {ref: refName('privateRecord', id), to: commit, from: tips.local},
	};
}

/** Puts an amendment's objects into `batch`. It takes effect once that is written and the refs are moved. */
export async function prepareAmendment(
	store: Store,
	batch: ObjectBatch,
	record: StoredRecord,
	amendment: Amendment,
): Promise<{amended: StoredRecord; updates: RefUpdate[]}> {
	const {id, tips, privateCopy} = record;
	const facts = {...record.facts, ...amendment.facts};
	const otherUpdates = allowedUpdates({...record, facts}, amendment.refs ?? []);
	const drafts = await Promise.all(amendment.events?.map(async draft => withoutSecretFileNames(store, draft)) ?? []);
	const described = drafts.map(draft => ({...draft, schema: payloadSchemas[draft.type]}));
	const lines = await formatNewEvents(store, described, record.events);
	const added = lines.map(line => parseEvent(line));
	if (facts.isPrivate) {
		const events = [...record.events.filter(event => !amendment.drops?.(event)), ...added];
		const {amended, update} = await commitPrivately(store, batch, {
			id, tips, events, facts,
		}, amendment.files);
		return {amended, updates: [...otherUpdates, update]};
	}

	const eventsCommit = await commitEvents(store, batch, record, {added, attachments: amendment.attachments});
	// The shared ref of a forgotten attempt stays at its tombstone.
	const shared = privateCopy ? tips.shared : eventsCommit;
	const local = commitFacts(batch, record, facts, eventsCommit);
	return {
		amended: {
			id,
			tips: {shared, local},
			events: [...record.events, ...added],
			facts,
			privateCopy: privateCopy ? eventsCommit : undefined,
		},
		// Git renames refs into place one by one. With new refs first and deletions last, a crash in between leaves
		// both the code and the record reachable.
		updates: [
			...otherUpdates.filter(({to}) => to !== undefined),
			{ref: refName('localRecord', id), to: local, from: tips.local},
			{ref: refName('record', id), to: shared, from: tips.shared},
			...otherUpdates.filter(({to}) => to === undefined),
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
	if (amended.facts.isPrivate) {
		store.privateIds.add(record.id);
	}

	return toAttempt(store.repository, amended);
}

export const emptyRecord = (id: string): StoredRecord => ({
	id, tips: {}, events: [], facts: {},
});

export async function createAttempt(store: Store, id: string, amendment: Amendment): Promise<Attempt> {
	return amendUnlessChanged(store, emptyRecord(id), amendment);
}

/** Adds to an attempt's record, on top of whatever other processes have added meanwhile. */
export async function amendAttempt(store: Store, attempt: Attempt, amendment: Amendment): Promise<Attempt> {
	return retryOnConflict(async isRetry => {
		const current = isRetry ? await reloadAttempt(store, attempt.id) : attempt;
		return amendUnlessChanged(store, current, amendment);
	});
}
