// Format 1 of the record: one JSON event a line. Records may come from anyone, so all of it is validated.
import * as v from 'valibot';
import {
	eventTypes, payloadSchemas, wholeNumber, type EventDraft, type Payloads,
} from './event-data.js';

export const formatVersion = 1;

/** Far enough below the largest exact number that adding to it stays exact. */
export const maxClock = 2 ** 48;

/** The fields that every event has, whatever its type. */
const envelopeSchema = v.object({
	v: wholeNumber,
	id: v.pipe(v.string(), v.minLength(1), v.maxLength(64)),
	clock: v.pipe(wholeNumber, v.maxValue(maxClock)),
	type: v.string(),
	time: v.pipe(v.string(), v.isoTimestamp(), v.check(time => !Number.isNaN(Date.parse(time)))),
	author: v.nullable(v.string()),
	data: v.optional(v.unknown()),
});

export type AitEvent = {
	id: string;
	clock: number;
	time: string;
	author: string | undefined;
	/** The line as it was read, so that what this version does not know is kept. */
	line: string;
} & (EventDraft | {type: 'unknown'});

/** A record that cannot be used. The message says why, to follow the attempt's id. */
export class UnreadableRecord extends Error {
	override name = 'UnreadableRecord';
	kind: 'damaged' | 'newer' | 'forgotten' = 'damaged';
}

/** A record that is sound, and that this version must neither read nor write. */
export class NewerRecord extends UnreadableRecord {
	override name = 'NewerRecord';
	override readonly kind = 'newer';
}

function parseLine(line: string): unknown {
	try {
		return JSON.parse(line);
	} catch {
		throw new UnreadableRecord('is damaged: a line is not JSON');
	}
}

function validate<Schema extends v.GenericSchema>(schema: Schema, value: unknown): v.InferOutput<Schema> {
	const result = v.safeParse(schema, value, {abortEarly: true});
	if (!result.success) {
		const field = v.getDotPath(result.issues[0]) ?? 'content';
		throw new UnreadableRecord(`is damaged: an event has no valid ${field}`);
	}

	return result.output;
}

const versionSchema = v.pick(envelopeSchema, ['v']);

export function parseEnvelope(line: string) {
	const value = parseLine(line);
	const parsed = v.safeParse(envelopeSchema, value, {abortEarly: true});
	// A newer format may have another envelope, so the version is checked before an invalid envelope is reported.
	const {v: version} = parsed.success ? parsed.output : validate(versionSchema, value);
	if (version > formatVersion) {
		throw new NewerRecord(`is in format ${version}, which needs a newer git-ait`);
	}

	const {id, clock, type, time, author, data} = parsed.success ? parsed.output : validate(envelopeSchema, value);
	const envelope = {
		id, clock, time, author: author ?? undefined, line,
	};
	return {envelope, type, data};
}

/** Reads only an event's envelope, which is enough to merge a record of any kind. */
export const parseAnyEvent = (line: string): AitEvent => ({...parseEnvelope(line).envelope, type: 'unknown'});

/** What `forget` leaves of a record is the one event `forgotten`. */
export function isTombstone(events: readonly AitEvent[]): boolean {
	const onlyEvent = events.length === 1 ? events[0] : undefined;
	return onlyEvent !== undefined && parseEnvelope(onlyEvent.line).type === 'forgotten';
}

export function parseEvent(line: string): AitEvent {
	const {envelope, type, data} = parseEnvelope(line);
	if (!eventTypes.includes(type)) {
		return {...envelope, type: 'unknown'};
	}

	// The schema is chosen by the type, which the compiler cannot follow.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	return Object.assign(envelope, {type, data: validate(payloadSchemas[type as keyof Payloads], data)}) as AitEvent;
}

function compareText(a: string, b: string): number {
	if (a === b) {
		return 0;
	}

	return a < b ? -1 : 1;
}

function compareEvents(a: AitEvent, b: AitEvent): number {
	return a.clock - b.clock
		|| compareText(a.id, b.id)
		|| compareText(a.line, b.line);
}

/** The union of any copies of a record, in the one order that every clone agrees on. */
export function mergeEvents(...copies: ReadonlyArray<readonly AitEvent[]>): AitEvent[] {
	const seenIds = new Set<string>();
	return copies.flat().toSorted(compareEvents).filter(({id}) => {
		const isFirstWithId = !seenIds.has(id);
		seenIds.add(id);
		return isFirstWithId;
	});
}

export function parseEvents(text: string, parse = parseEvent): AitEvent[] {
	const lines = text.split('\n').filter(line => line.trim() !== '');
	return mergeEvents(lines.map(line => parse(line)));
}

export const formatEvents = (events: readonly AitEvent[]) => events.map(({line}) => `${line}\n`).join('');
