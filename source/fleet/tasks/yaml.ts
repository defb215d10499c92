// Reads tasks from YAML or JSON, where each can have its own agent, check and scope.
import * as v from 'valibot';
import {text, texts, mapping} from '../../config/shapes.js';
import {refuseFile} from '../../config/user-file.js';
import {nearest} from '../../system/text/nearest.js';
import {oneLine} from '../../system/text/printable.js';
import {splitDependencies, type WrittenTask} from './written-task.js';

const taskName = v.pipe(
	v.union([v.string(), v.number()], 'must be the number or id of a task'),
	v.transform(value => String(value).trim().replace(/^#/u, '')),
);

/** A list, one name, or names with commas between. */
const taskNames = v.pipe(
	v.unknown(),
	v.transform(value => typeof value === 'string' ? value.split(',') : [value].flat()),
	v.array(taskName),
);

/** These may be given for the whole list too. */
const sharedKeys = {agent: v.nullish(text), check: v.nullish(texts), scope: v.nullish(texts)};

const taskKeys = {
	id: v.nullish(taskName),
	prompt: v.nullish(text),
	task: v.nullish(text),
	after: v.nullish(taskNames),
	done: v.nullish(v.boolean('must be true or false')),
	...sharedKeys,
};

const taskSchema = mapping(v.strictObject(taskKeys));
const listSchema = mapping(v.strictObject({...sharedKeys, tasks: v.array(v.unknown(), 'must be a list')}));

const maxShownKeyLength = 100;

/** What is left of "(after #1)" when YAML has taken the # for the start of a comment. */
const cutDependencyNote = /\((?:after|depends on):?$/iu;
const quotingAdvice = 'YAML takes # for a comment unless the text is in quotes';

function describeUnknownKey(key: string): string {
	const guess = nearest(key, [...Object.keys(taskKeys), 'tasks'].filter(name => name !== key));
	const advice = guess ? `did you mean ${guess}?` : 'if it is the text of the task, put that in quotes';
	return `"${key}" is not a key; ${advice}`;
}

function describeIssue(issue: v.BaseIssue<unknown>, place: string): string {
	const key = oneLine(v.getDotPath(issue) ?? '').slice(0, maxShownKeyLength);
	if (issue.type !== 'strict_object') {
		return key === '' ? `${place} ${issue.message}` : `${place}: ${key} ${issue.message}`;
	}

	const isUnknownKey = issue.expected === 'never';
	return isUnknownKey ? `${place}: ${describeUnknownKey(key)}` : `${place}: ${key} is missing`;
}

function parseOrRefuse<Schema extends v.GenericSchema>(
	schema: Schema,
	value: unknown,
	{file, place}: {file: string; place: string},
): v.InferOutput<Schema> {
	const result = v.safeParse(schema, value, {abortEarly: true});
	if (!result.success) {
		throw refuseFile(file, describeIssue(result.issues[0], place));
	}

	return result.output;
}

export function parseYamlTasks(file: string, data: unknown): WrittenTask[] {
	const document = Array.isArray(data) ? {tasks: data} : data ?? {tasks: []};
	const list = parseOrRefuse(listSchema, document, {file, place: 'the file'});
	return list.tasks.map((item, index) => {
		const place = `task ${index + 1}`;
		const fields = typeof item === 'string' || item === null ? {prompt: item} : item;
		const task = parseOrRefuse(taskSchema, fields, {file, place});
		const prompt = (task.prompt ?? task.task)?.trim();
		if (prompt === undefined) {
			throw refuseFile(file, `${place} has no prompt; ${quotingAdvice}`);
		}

		if (cutDependencyNote.test(prompt)) {
			throw refuseFile(file, `${place} is cut short; ${quotingAdvice}`);
		}

		const {text, after} = splitDependencies(prompt);
		return {
			name: task.id ?? String(index + 1),
			text,
			isDone: task.done ?? false,
			after: [...after, ...task.after ?? []],
			agent: task.agent ?? list.agent ?? undefined,
			checks: task.check ?? list.check ?? undefined,
			scope: task.scope ?? list.scope ?? undefined,
		};
	});
}
