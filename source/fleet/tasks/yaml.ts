// Reads tasks from YAML or JSON, where each can have its own agent, check and scope.
import * as v from 'valibot';
import {text, texts, mapping} from '../../config/shapes.js';
import {mendLine, parseUserData} from '../../config/user-data.js';
import {refuseFile, type Warn} from '../../config/user-file.js';
import type {KindAt, TextKind} from '../../config/yaml/kinds.js';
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

const textKinds = new Map<string, TextKind>([
	['prompt', 'prose'],
	['task', 'prose'],
	['agent', 'command'],
	['check', 'command'],
	['scope', 'path'],
	['id', 'name'],
	['after', 'name'],
]);

const kindAt: KindAt = path => {
	const key = path.findLast(step => typeof step === 'string') ?? 'tasks';
	const isTask = key === 'tasks' && typeof path.at(-1) === 'number';
	return isTask ? 'prose' : textKinds.get(key);
};

function describeUnknownKey(key: string): string {
	const keys = Object.keys(taskKeys);
	// Any short word is only a few letters away from `id`.
	const initial = key.charAt(0).toLowerCase();
	const guess = nearest(key, [...keys, 'tasks'].filter(name => name !== key && name.startsWith(initial)));
	const advice = guess
		? `did you mean ${guess}?`
		: `a task has ${keys.join(', ')}. If it is the text of the task, put that in quotes`;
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
	{file, place, lineOf}: {file: string; place: string; lineOf: (key: string) => number | undefined},
): v.InferOutput<Schema> {
	const result = v.safeParse(schema, value, {abortEarly: true});
	if (!result.success) {
		const [issue] = result.issues;
		throw refuseFile(file, describeIssue(issue, place), mendLine(lineOf(v.getDotPath(issue) ?? '')));
	}

	return result.output;
}

export function parseYamlTasks(file: string, yaml: string, warn?: Warn): WrittenTask[] {
	const {data, lineOf} = parseUserData(file, yaml, {kindAt, warn});
	const document = Array.isArray(data) ? {tasks: data} : data ?? {tasks: []};
	const list = parseOrRefuse(listSchema, document, {file, place: 'the file', lineOf: key => lineOf?.(key)});
	return list.tasks.map((item, index) => {
		const place = `task ${index + 1}`;
		const path = Array.isArray(data) ? index : `tasks.${index}`;
		const lineInTask = (key: string) => lineOf?.(`${path}.${key}`);
		const fields = typeof item === 'string' || item === null ? {prompt: item} : item;
		const task = parseOrRefuse(taskSchema, fields, {file, place, lineOf: lineInTask});
		const prompt = (task.prompt ?? task.task)?.trim();
		if (prompt === undefined) {
			const advice = task.prompt === null ? '; one that starts with # needs quotes' : '';
			throw refuseFile(file, `${place} has no prompt${advice}`, mendLine(lineInTask('prompt')));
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
