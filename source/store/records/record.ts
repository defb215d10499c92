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

/** Where a record's two refs point: the shared one, and this clone's own. */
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

/** A record that is a tombstone, which is no cause for a warning. */
class ForgottenRecord extends UnreadableRecord {
	override readonly kind = 'forgotten';
}

/** The events in a record's events file. */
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

export const isUnreadable = (result: {id: string}): result is Unreadable => 'problem' in result;

/** Runs `read`, and returns an `Unreadable` in place of throwing `UnreadableRecord`. */
export function catchUnreadable<T>(id: string, read: () => T): T | Unreadable {
	try {
		return read();
	} catch (error) {
		if (error instanceof UnreadableRecord) {
			return {id, kind: error.kind, problem: error.message};
		}

		throw error;
	}
}

export type ObjectsByName = ReadonlyMap<string, GitObject | undefined>;

export async function readObjectsByName(place: Place, names: readonly string[]): Promise<ObjectsByName> {
	const objects = await readObjects(place, names, maxRecordSize);
	return new Map(names.map((name, index) => [name, objects[index]]));
}

/** Git's name for the events file in a commit. */
export const eventsFileIn = (commit: string) => `${commit}:${eventsFile}`;
const factsFileIn = (commit: string) => `${commit}:${factsFile}`;

export function firstParentOf(commit: GitObject | undefined): string | undefined {
	return commit?.type === 'commit' && commit.content ? parseCommit(commit.oid, commit.content).parents[0] : undefined;
}

type RecordRefs = {id: string; tips: Tips};

function objectNamesOf({shared, local}: Tips): string[] {
	const names = shared ? [eventsFileIn(shared)] : [];
	if (local) {
		names.push(local, factsFileIn(local));
	}

	return names;
}

/** The commit of this clone's last copy of a record, unless that is where the shared ref points. */
function findOwnCopy({shared, local}: Tips, objects: ObjectsByName): string | undefined {
	const ownCopy = local ? firstParentOf(objects.get(local)) : undefined;
	return ownCopy === shared ? undefined : ownCopy;
}

function parseFacts({local}: Tips, objects: ObjectsByName): Facts {
	const facts = local ? parseJson(factsSchema, objects.get(factsFileIn(local))?.content?.toString()) : {};
	if (!facts) {
		throw new UnreadableRecord(`is damaged: this clone's ${factsFile} cannot be read`);
	}

	return facts;
}

type OwnCopy = {commit: string; file: GitObject | undefined};

function parseRecord({id, tips}: RecordRefs, objects: ObjectsByName, ownCopy: OwnCopy | undefined): StoredRecord {
	const parseShared = ownCopy ? eventsUnlessDamaged : eventsIn;
	const sharedEvents = tips.shared ? parseShared(objects.get(eventsFileIn(tips.shared))) : [];
	if (isTombstone(sharedEvents)) {
		if (!ownCopy) {
			throw new ForgottenRecord('was forgotten');
		}

		return {
			id,
			tips,
			events: eventsIn(ownCopy.file),
			facts: parseFacts(tips, objects),
			privateCopy: ownCopy.commit,
		};
	}

	const events = ownCopy ? mergeEvents(sharedEvents, eventsIn(ownCopy.file)) : sharedEvents;
	return {
		id,
		tips,
		events,
		facts: parseFacts(tips, objects),
		stranded: events.length > sharedEvents.length ? ownCopy?.commit : undefined,
	};
}

async function readBatch(place: Place, wanted: readonly RecordRefs[]): Promise<Array<StoredRecord | Unreadable>> {
	const objects = await readObjectsByName(place, wanted.flatMap(({tips}) => objectNamesOf(tips)));
	const ownCommits = wanted.map(({tips}) => findOwnCopy(tips, objects));
	const ownFiles = await readObjectsByName(place, ownCommits.flatMap(commit => commit ? [eventsFileIn(commit)] : []));
	return wanted.map((refs, index) => {
		const commit = ownCommits[index];
		const ownCopy = commit ? {commit, file: ownFiles.get(eventsFileIn(commit))} : undefined;
		return catchUnreadable(refs.id, () => parseRecord(refs, objects, ownCopy));
	});
}

function isCorruptObjectError(error: unknown): boolean {
	return error instanceof GitError && /corrupt|inflate|unable to (?:read|unpack|stream)/u.test(error.stderr);
}

/** One result for each wanted record, in order. */
export async function readRecords(
	place: Place,
	wanted: readonly RecordRefs[],
): Promise<Array<StoredRecord | Unreadable>> {
	try {
		return await readBatch(place, wanted);
	} catch (error) {
		if (!isCorruptObjectError(error)) {
			throw error;
		}

		if (wanted.length <= 1) {
			const problem = 'is damaged: git cannot read one of its objects';
			return wanted.map(({id}) => ({id, kind: 'damaged', problem}));
		}

		// Git gives up a whole batch at one corrupt object, such as a power cut leaves. Halving finds whose it is.
		const half = Math.floor(wanted.length / 2);
		const firstHalf = await readRecords(place, wanted.slice(0, half));
		const secondHalf = await readRecords(place, wanted.slice(half));
		return [...firstHalf, ...secondHalf];
	}
}
