// What a query can ask of an attempt.
import type {Summary, SummaryField} from '../store/cache/summaries.js';
import type {Usage} from '../store/records/events.js';
import type {IntentDescription} from '../store/records/intents.js';

/** An attempt's summary, with what its intent's record says. Only the fields that the query needs are there. */
export type Subject = Partial<Summary> & {intent?: IntentDescription};

type Value = string | number | null | undefined;

export type QueryField = {
	/** Text is compared exactly, an `ending` by its last characters, and a `start` by its first. A `span` is in milliseconds. */
	type: 'text' | 'ending' | 'start' | 'number' | 'time' | 'span';
	/** The unit of a bare number, for a span. */
	unit?: string;
	needs: SummaryField[];
	/** A field with several values matches if any of them does. */
	read: (subject: Subject) => Value | readonly Value[];
};

const plain = (type: QueryField['type'], name: Exclude<SummaryField, 'isOwn' | 'isTitled' | 'usage'>): QueryField => ({type, needs: [name], read: subject => subject[name]});
const ofIntent = (read: (intent: IntentDescription | undefined) => Value | Value[]): QueryField => ({type: 'text', needs: ['intentId'], read: ({intent}) => read(intent)});

const ofUsage = (read: (usage: Usage) => Value): QueryField => ({type: 'number', needs: ['usage'], read: ({usage}) => read(usage ?? {})});
const span = (unit: string): QueryField => ({
	type: 'span', unit, needs: ['startedAt', 'endedAt'], read: ({startedAt, endedAt}) => startedAt && endedAt ? endedAt - startedAt : null,
});

const own = {
	id: {type: 'ending', needs: [], read: ({id}) => id},
	intent: plain('text', 'title'),
	intent_id: plain('ending', 'intentId'),
	prompt: plain('text', 'prompts'),
	agent: plain('text', 'agent'),
	model: plain('text', 'model'),
	// As written, and the name and the address alone.
	author: {type: 'text', needs: ['author'], read: ({author}) => author && [author, ...author.split(/ <|>$/u, 2)]},
	status: plain('text', 'status'),
	exit_code: plain('number', 'exitCode'),
	started_at: plain('time', 'startedAt'),
	ended_at: plain('time', 'endedAt'),
	duration: span('s'),
	files_changed: plain('text', 'filesChanged'),
	files_read: plain('text', 'filesRead'),
	files_touched: {type: 'text', needs: ['filesChanged', 'filesRead'], read: ({filesChanged = [], filesRead = []}) => [...filesChanged, ...filesRead]},
	commit: plain('start', 'commits'),
	tokens: ofUsage(({inputTokens, outputTokens}) => (inputTokens ?? outputTokens) === undefined ? null : (inputTokens ?? 0) + (outputTokens ?? 0)),
	input_tokens: ofUsage(({inputTokens}) => inputTokens),
	output_tokens: ofUsage(({outputTokens}) => outputTokens),
	tool_calls: plain('number', 'toolCalls'),
	checks: plain('text', 'checks'),
	review: plain('text', 'review'),
	kind: ofIntent(intent => intent?.kind),
	tags: ofIntent(intent => intent?.tags),
	description: ofIntent(intent => intent?.description),
} satisfies Record<string, QueryField>;

/** Shorter names, and those of `ait-vcs`. */
const aliases = {
	title: own.intent,
	start: own.started_at,
	started: own.started_at,
	end: own.ended_at,
	ended: own.ended_at,
	files: own.files_changed,
	file: own.files_changed,
	tag: own.tags,
	commit_oid: own.commit,
	'agent.harness': own.agent,
	'agent.model': own.model,
	verified_status: {...own.status, read: ({status}) => status === 'applied' ? [status, 'promoted'] : status},
	'observed.tool_calls': own.tool_calls,
	'observed.duration_ms': span('ms'),
} satisfies Record<string, QueryField>;

export const mainFieldNames = Object.keys(own);
export const fieldNames = [...mainFieldNames, ...Object.keys(aliases)];

/** `exit_code`, `exitCode` and `exit-code` are one name. */
const bare = (name: string) => name.toLowerCase().replaceAll(/[_-]/gu, '');

const byName = new Map<string, QueryField>(Object.entries({...own, ...aliases}).map(([name, field]) => [bare(name), field]));

export const fieldNamed = (name: string) => byName.get(bare(name));
