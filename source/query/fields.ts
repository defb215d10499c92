// What a query can ask of an attempt.
import type {Summary, SummaryField} from '../store/cache/summaries.js';
import type {Usage} from '../store/records/event-data.js';
import type {IntentDescription} from '../store/records/intents.js';

/** An attempt's summary, with what its intent's record says. Only the fields that the query needs are there. */
export type Subject = Partial<Summary> & {intent?: IntentDescription};

type Value = string | number | null | undefined;

export type QueryField = {
	/**
	For `=`, a `text` is compared exactly, an `id` by its last characters, and a `commit` by its first. A `duration` is
	in milliseconds.
	*/
	type: 'text' | 'id' | 'commit' | 'number' | 'time' | 'duration';
	/** For a duration, the unit of a number that is written without one. */
	unit?: string;
	/** The fields of a summary that `read` uses. */
	needs: SummaryField[];
	/** A field with several values matches if any of them does. */
	read: (subject: Subject) => Value | readonly Value[];
};

type ComparableField = Exclude<SummaryField, 'isOwn' | 'isTitled' | 'usage' | 'inPlace'>;

const summaryField = (type: QueryField['type'], name: ComparableField): QueryField => ({
	type,
	needs: [name],
	read: subject => subject[name],
});

const intentField = (name: keyof IntentDescription): QueryField => ({
	type: 'text',
	needs: ['intentId'],
	read: ({intent}) => intent?.[name],
});

const usageField = (read: (usage: Usage) => Value): QueryField => ({
	type: 'number',
	needs: ['usage'],
	read: ({usage}) => read(usage ?? {}),
});

const durationField = (unit: string): QueryField => ({
	type: 'duration',
	unit,
	needs: ['startedAt', 'endedAt'],
	read: ({startedAt, endedAt}) => startedAt && endedAt ? endedAt - startedAt : null,
});

/** `Name <address>` as it is written, and the name and the address alone. */
function authorSpellings({author}: Subject): Value | Value[] {
	return author ? [author, ...author.split(/ <|>$/u, 2)] : author;
}

function totalTokens({inputTokens, outputTokens}: Usage): Value {
	const isUnknown = inputTokens === undefined && outputTokens === undefined;
	return isUnknown ? null : (inputTokens ?? 0) + (outputTokens ?? 0);
}

const mainFields = {
	id: {type: 'id', needs: [], read: ({id}) => id},
	intent: summaryField('text', 'title'),
	intent_id: summaryField('id', 'intentId'),
	prompt: summaryField('text', 'prompts'),
	agent: summaryField('text', 'agent'),
	model: summaryField('text', 'model'),
	author: {type: 'text', needs: ['author'], read: authorSpellings},
	status: summaryField('text', 'status'),
	exit_code: summaryField('number', 'exitCode'),
	started_at: summaryField('time', 'startedAt'),
	ended_at: summaryField('time', 'endedAt'),
	duration: durationField('s'),
	files_changed: summaryField('text', 'filesChanged'),
	files_read: summaryField('text', 'filesRead'),
	files_touched: {
		type: 'text',
		needs: ['filesChanged', 'filesRead'],
		read: ({filesChanged = [], filesRead = []}) => [...filesChanged, ...filesRead],
	},
	commit: summaryField('commit', 'commits'),
	tokens: usageField(totalTokens),
	input_tokens: usageField(({inputTokens}) => inputTokens),
	output_tokens: usageField(({outputTokens}) => outputTokens),
	tool_calls: summaryField('number', 'toolCalls'),
	checks: summaryField('text', 'checks'),
	review: summaryField('text', 'review'),
	kind: intentField('kind'),
	tags: intentField('tags'),
	description: intentField('description'),
} satisfies Record<string, QueryField>;

/** Shorter names, and those of `ait-vcs`. */
const aliases = {
	title: mainFields.intent,
	start: mainFields.started_at,
	started: mainFields.started_at,
	end: mainFields.ended_at,
	ended: mainFields.ended_at,
	files: mainFields.files_changed,
	file: mainFields.files_changed,
	tag: mainFields.tags,
	commit_oid: mainFields.commit,
	'agent.harness': mainFields.agent,
	'agent.model': mainFields.model,
	verified_status: {...mainFields.status, read: ({status}) => status === 'applied' ? [status, 'promoted'] : status},
	'observed.tool_calls': mainFields.tool_calls,
	'observed.duration_ms': durationField('ms'),
} satisfies Record<string, QueryField>;

export const mainFieldNames = Object.keys(mainFields);
export const fieldNames = [...mainFieldNames, ...Object.keys(aliases)];

/** `exit_code`, `exitCode` and `exit-code` are one name. */
const normaliseName = (name: string) => name.toLowerCase().replaceAll(/[_-]/gu, '');

const allFields = Object.entries<QueryField>({...mainFields, ...aliases});
const fieldsByName = new Map(allFields.map(([name, field]) => [normaliseName(name), field]));

export const findField = (name: string) => fieldsByName.get(normaliseName(name));
