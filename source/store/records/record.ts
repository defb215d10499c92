// Reading an attempt's two refs: the shared record, and this clone's commit on top of it. That commit holds the
// local facts, and through its parent keeps the record safe from a fetch that prunes or forces `refs/ait/*`.
import {readObjects} from '../../git/objects/cat-file.js';
import {parseCommit} from '../../git/objects/formats.js';
import type {GitObject} from '../../git/objects/server.js';
import {GitError, type Place} from '../../git/run.js';
import {parseJson} from '../../system/text/json.js';
import {
	isTombstone, mergeEvents, NewerRecord, parseEvents, UnreadableRecord, parseEvent, type AitEvent,
} from './events.js';
import {factsSchema, type Facts} from './facts.js';

export const eventsFile = 'events.jsonl';
export const factsFile = 'facts.json';
export const maxRecordSize = 8 * 1024 * 1024;

export type Tips = {shared?: string; local?: string};

export type StoredRecord = {
	id: string;
	tips: Tips;
	/** This clone's last copy of the record, when it has events that the shared ref has lost. */
	stranded?: string;
	/** This clone's copy of a record that was forgotten elsewhere. It grows apart from the shared ref, a tombstone. */
	privateCopy?: string;
	events: AitEvent[];
	facts: Facts;
};

/** A record that cannot be shown. `problem` ends the sentence "The record of attempt X …". */
export type Unreadable = {id: string; kind: UnreadableRecord['kind']; problem: string};

/** The `problem` of a record that is a tombstone, which is no cause for a warning. */
class ForgottenRecord extends UnreadableRecord {
	override readonly kind = 'forgotten';
}

export function eventsIn(object: GitObject | undefined, parse = parseEvent): AitEvent[] {
	if (object?.type !== 'blob') {
		throw new UnreadableRecord(`is damaged: it has no ${eventsFile}`);
	}

	if (!object.content) {
		throw new UnreadableRecord(`is larger than the limit of ${maxRecordSize / 1024 / 1024} MB`);
	}

	return parseEvents(object.content.toString(), parse);
}

/** A damaged copy from elsewhere must not lock this clone out of an attempt of which it has a sound one. */
export function eventsUnlessDamaged(object: GitObject | undefined, parse = parseEvent): AitEvent[] {
	try {
		return eventsIn(object, parse);
	} catch (error) {
		if (error instanceof UnreadableRecord && !(error instanceof NewerRecord)) {
			return [];
		}

		throw error;
	}
}

/** Runs `read`, turning a damaged record into a value. */
export function unlessUnreadable<T>(id: string, read: () => T): T | Unreadable {
	try {
		return read();
	} catch (error) {
		if (error instanceof UnreadableRecord) {
			return {id, kind: error.kind, problem: error.message};
		}

		throw error;
	}
}

export async function readNamed(place: Place, names: readonly string[]) {
	const objects = await readObjects(place, names, maxRecordSize);
	return new Map(names.map((name, index) => [name, objects[index]]));
}

export const parentOf = (commit: GitObject | undefined) => commit?.type === 'commit' && commit.content ? parseCommit(commit.oid, commit.content).parents[0] : undefined;

type Wanted = ReadonlyArray<{id: string; tips: Tips}>;

async function readTogether(place: Place, wanted: Wanted): Promise<Array<StoredRecord | Unreadable>> {
	const objects = await readNamed(place, wanted.flatMap(({tips: {shared, local}}) =>
		[...(shared ? [`${shared}:${eventsFile}`] : []), ...(local ? [local, `${local}:${factsFile}`] : [])]));
	const ownCopies = wanted.map(({tips: {shared, local}}) => {
		const own = local && parentOf(objects.get(local));
		return own === shared ? undefined : own;
	});
	const ownEvents = await readNamed(place, ownCopies.flatMap(own => own ? [`${own}:${eventsFile}`] : []));

	return wanted.map(({id, tips}, index) => unlessUnreadable(id, () => {
		const own = ownCopies[index];
		const shared = tips.shared ? (own ? eventsUnlessDamaged : eventsIn)(objects.get(`${tips.shared}:${eventsFile}`)) : [];
		const isForgotten = isTombstone(shared);
		if (isForgotten && !own) {
			throw new ForgottenRecord('was forgotten');
		}

		const events = own ? mergeEvents(isForgotten ? [] : shared, eventsIn(ownEvents.get(`${own}:${eventsFile}`))) : shared;
		const facts = tips.local ? parseJson(factsSchema, objects.get(`${tips.local}:${factsFile}`)?.content?.toString()) : {};
		if (!facts) {
			throw new UnreadableRecord(`is damaged: this clone's ${factsFile} cannot be read`);
		}

		return {
			id, tips, events, facts, ...(isForgotten ? {privateCopy: own} : {stranded: events.length > shared.length ? own : undefined}),
		};
	}));
}

/** Git gives up a whole batch at one corrupt object, such as a power cut leaves. Halving finds whose it is. */
export async function readRecords(place: Place, wanted: Wanted): Promise<Array<StoredRecord | Unreadable>> {
	try {
		return await readTogether(place, wanted);
	} catch (error) {
		if (!(error instanceof GitError && /corrupt|inflate|unable to (?:read|unpack|stream)/u.test(error.stderr))) {
			throw error;
		}

		const half = Math.floor(wanted.length / 2);
		return half === 0
			? wanted.map(({id}) => ({id, kind: 'damaged', problem: 'is damaged: git cannot read one of its objects'}))
			: [...await readRecords(place, wanted.slice(0, half)), ...await readRecords(place, wanted.slice(half))];
	}
}
