// Format 1 of the record: one JSON event a line. Records may come from anyone, so all of it is validated.
import * as v from 'valibot';

export const formatVersion = 1;

/** Far enough below the largest exact number that adding to it stays exact. */
export const maxClock = 2 ** 48;

export const oidSchema = v.pipe(v.string(), v.regex(/^(?:[\da-f]{40}|[\da-f]{64})$/u));

const natural = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

const fileSchema = v.object({
	path: v.string(),
	status: v.string(),
	previousPath: v.optional(v.string()),
	additions: v.optional(natural),
	deletions: v.optional(natural),
});

export const changeSchema = v.object({
	base: oidSchema,
	head: oidSchema,
	/** The attempt's own commits, oldest first. */
	commits: v.array(oidSchema),
	/** Those of them that were cherry-picked. Their originals are somebody else's. */
	picked: v.optional(v.array(oidSchema)),
	files: v.array(fileSchema),
	/** How many more files changed than `files` lists. */
	omittedFiles: v.optional(natural),
	/** Changed files that the attempt's scope does not cover. */
	outOfScope: v.optional(v.array(v.string())),
});

const checkSchema = v.object({command: v.string(), passed: v.boolean(), exitCode: v.optional(v.number())});

const usageSchema = v.object({inputTokens: v.optional(natural), cachedTokens: v.optional(natural), outputTokens: v.optional(natural)});

const conversationSchema = v.object({
	/** Names this stretch of the conversation, usually one run. A later event for the same part replaces this one. */
	part: v.string(),
	agent: v.string(),
	/** The agent's own id for it. */
	conversation: v.optional(v.string()),
	model: v.optional(v.string()),
	prompts: v.array(v.string()),
	answer: v.optional(v.string()),
	usage: v.optional(usageSchema),
	toolCalls: natural,
	filesRead: v.array(v.string()),
	filesWritten: v.array(v.string()),
	commands: v.array(v.string()),
});

const lineNumber = v.pipe(natural, v.minValue(1));

export const linkSchema = v.object({
	commit: oidSchema,
	/** The attempt's head at the time. */
	head: oidSchema,
	/** How much of that head's change a branch holds as of this commit: `all`, `most`, or when absent only some. */
	holds: v.optional(v.string()),
	/** The attempt's lines in the commit's version of each file, first and last. Absent if the whole commit is its work. */
	lines: v.optional(v.array(v.object({path: v.string(), ranges: v.array(v.tuple([lineNumber, lineNumber]))}))),
});

const taskSchema = v.object({
	/** The same for this task of this list each time that the list is run. */
	key: v.string(),
	number: natural,
	/** The attempts whose results it starts from. */
	after: v.array(v.string()),
});

const reviewSchema = v.object({
	head: oidSchema,
	agent: v.string(),
	/** Anything but `approved` is no approval. */
	verdict: v.string(),
	findings: v.array(v.string()),
});

const payloadSchemas = {
	created: v.object({
		intent: v.object({id: v.string(), title: v.string()}),
		agent: v.string(),
		command: v.array(v.string()),
		prompt: v.optional(v.string()),
		model: v.optional(v.string()),
		base: oidSchema,
		/** The subfolder that the command ran in. */
		directory: v.optional(v.string()),
		/** The base is a snapshot of uncommitted work. */
		dirty: v.optional(v.boolean()),
		/** The agent worked in the user's own checkout, and was seen only when it committed. */
		unwrapped: v.optional(v.boolean()),
		/** Globs of the files that it owns. */
		scope: v.optional(v.array(v.string())),
		task: v.optional(taskSchema),
		/** The address of the issue that it is to close. */
		issue: v.optional(v.string()),
	}),
	/** Empty for the first run. A resumed one says what was asked this time. */
	started: v.object({
		agent: v.optional(v.string()), command: v.optional(v.array(v.string())), prompt: v.optional(v.string()), model: v.optional(v.string()),
	}),
	conversation: conversationSchema,
	/** Names an intent whose first prompt was not known at the start. */
	titled: v.object({title: v.string()}),
	captured: changeSchema,
	ended: v.object({
		status: v.string(), exitCode: v.optional(v.number()), signal: v.optional(v.string()), reason: v.optional(v.string()),
	}),
	/** What the hand-off of this run recalled. */
	briefed: v.object({sources: v.array(v.object({kind: v.string(), id: v.string()}))}),
	commented: v.object({text: v.string()}),
	reviewed: reviewSchema,
	escalated: v.object({reason: v.string()}),
	proposed: v.object({url: v.string(), branch: v.string(), draft: v.boolean()}),
	/** Replaces the attempts that a task starts from, when one of them was run anew. */
	replanned: v.object({after: v.array(v.string())}),
	checked: v.object({head: oidSchema, checks: v.array(checkSchema)}),
	applied: v.object({
		/** The attempt's head at the time. */
		head: oidSchema,
		branch: v.optional(v.string()),
		/** The commits that landed. None, if the change went to the files alone or was there already. */
		commits: v.array(oidSchema),
	}),
	linked: linkSchema,
	unapplied: v.object({event: v.string()}),
	discarded: v.object({reason: v.optional(v.string())}),
	recovered: v.object({}),
};

export const eventTypes = Object.keys(payloadSchemas);

const envelopeSchema = v.object({
	v: natural,
	id: v.pipe(v.string(), v.minLength(1), v.maxLength(64)),
	clock: v.pipe(natural, v.maxValue(maxClock)),
	type: v.string(),
	time: v.pipe(v.string(), v.isoTimestamp(), v.check(time => !Number.isNaN(Date.parse(time)))),
	author: v.nullable(v.string()),
	data: v.optional(v.unknown()),
});

type Payloads = {[Type in keyof typeof payloadSchemas]: v.InferOutput<typeof payloadSchemas[Type]>};

export type Change = v.InferOutput<typeof changeSchema>;
export type Check = v.InferOutput<typeof checkSchema>;
export type Conversation = v.InferOutput<typeof conversationSchema>;
export type Link = v.InferOutput<typeof linkSchema>;
export type Usage = v.InferOutput<typeof usageSchema>;
export type Creation = Payloads['created'];
export type Ending = Payloads['ended'];
export type Review = Payloads['reviewed'];
export type PullRequest = Payloads['proposed'];
export type ContextSource = Payloads['briefed']['sources'][number];

/** What happened. The store adds the rest of the event. An `id` is given only when it must be known beforehand. */
export type EventDraft = {[Type in keyof Payloads]: {type: Type; data: Payloads[Type]; id?: string}}[keyof Payloads];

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
	readonly kind: 'damaged' | 'newer' | 'forgotten' = 'damaged';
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
		throw new UnreadableRecord(`is damaged: an event has no valid ${v.getDotPath(result.issues[0]) ?? 'content'}`);
	}

	return result.output;
}

const versionSchema = v.pick(envelopeSchema, ['v']);

export function parseEnvelope(line: string) {
	const value = parseLine(line);
	// A newer format may have another envelope, so its version comes before any complaint about that.
	const sound = v.safeParse(envelopeSchema, value, {abortEarly: true});
	const {v: version} = sound.success ? sound.output : validate(versionSchema, value);
	if (version > formatVersion) {
		throw new NewerRecord(`is in format ${version}, which needs a newer git-ait`);
	}

	const {id, clock, type, time, author, data} = sound.success ? sound.output : validate(envelopeSchema, value);
	const envelope = {
		id, clock, time, author: author ?? undefined, line,
	};
	return {envelope, type, data};
}

/** An event of a record of any kind, which is enough to merge it. What its type means is not looked at. */
export const parseAnyEvent = (line: string): AitEvent => ({...parseEnvelope(line).envelope, type: 'unknown'});

/** What `forget` leaves of a record is the one event `forgotten`. */
export const isTombstone = (events: readonly AitEvent[]) => events.length === 1 && parseEnvelope(events[0]!.line).type === 'forgotten';

export function parseEvent(line: string): AitEvent {
	const {envelope, type, data} = parseEnvelope(line);
	if (!eventTypes.includes(type)) {
		return {...envelope, type: 'unknown'};
	}

	// The schema is chosen by the type, which the compiler cannot follow.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	return Object.assign(envelope, {type, data: validate(payloadSchemas[type as keyof Payloads], data)}) as AitEvent;
}

const compareText = (a: string, b: string) => a < b ? -1 : Number(a > b);

/** The union of any copies of a record, in the one order that every clone agrees on. */
export function mergeEvents(...copies: ReadonlyArray<readonly AitEvent[]>): AitEvent[] {
	const sorted = copies.flat().toSorted((a, b) => a.clock - b.clock || compareText(a.id, b.id) || compareText(a.line, b.line));
	const seen = new Set<string>();
	return sorted.filter(({id}) => !seen.has(id) && seen.add(id));
}

export const parseEvents = (text: string, parse = parseEvent): AitEvent[] => mergeEvents(text.split('\n').filter(line => line.trim() !== '').map(line => parse(line)));

export const formatEvents = (events: readonly AitEvent[]) => events.map(({line}) => `${line}\n`).join('');
