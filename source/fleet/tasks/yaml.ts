// Reads tasks from YAML or JSON, where each can have its own agent, check and scope.
import * as v from 'valibot';
import {text, texts, mapping} from '../../config/shapes.js';
import {refuseFile} from '../../config/user-file.js';
import {nearest} from '../../system/text/nearest.js';
import {oneLine} from '../../system/text/printable.js';
import {splitDependencies, type WrittenTask} from './markdown.js';

const reference = v.pipe(v.union([v.string(), v.number()], 'must be the number or id of a task'), v.transform(value => String(value).trim().replace(/^#/u, '')));
const shared = {agent: v.nullish(text), check: v.nullish(texts), scope: v.nullish(texts)};

const taskKeys = {
	id: v.nullish(reference),
	prompt: v.nullish(text),
	task: v.nullish(text),
	after: v.nullish(v.pipe(v.unknown(), v.transform(value => typeof value === 'string' ? value.split(',') : [value].flat()), v.array(reference))),
	done: v.nullish(v.boolean('must be true or false')),
	...shared,
};

const taskSchema = mapping(v.strictObject(taskKeys));
const listSchema = mapping(v.strictObject({...shared, tasks: v.array(v.unknown(), 'must be a list')}));

function check<Schema extends v.GenericSchema>(schema: Schema, value: unknown, {file, place}: {file: string; place: string}): v.InferOutput<Schema> {
	const result = v.safeParse(schema, value, {abortEarly: true});
	if (result.success) {
		return result.output;
	}

	const [issue] = result.issues;
	const key = oneLine(v.getDotPath(issue) ?? '').slice(0, 100);
	if (issue.type !== 'strict_object') {
		throw refuseFile(file, `${[place, key].filter(Boolean).join(': ')} ${issue.message}`);
	}

	const guess = nearest(key, [...Object.keys(taskKeys), 'tasks'].filter(name => name !== key));
	throw refuseFile(file, `${place}: ${issue.expected === 'never' ? `"${key}" is not a key; ${guess ? `did you mean ${guess}?` : 'if it is the text of the task, put that in quotes'}` : `${key} is missing`}`);
}

export function parseYamlTasks(file: string, data: unknown): WrittenTask[] {
	const list = check(listSchema, Array.isArray(data) ? {tasks: data} : data ?? {tasks: []}, {file, place: 'the file'});
	return list.tasks.map((item, index) => {
		const place = `task ${index + 1}`;
		const task = check(taskSchema, typeof item === 'string' || item === null ? {prompt: item} : item, {file, place});
		const prompt = (task.prompt ?? task.task)?.trim();
		if (prompt === undefined || /\((?:after|depends on):?$/iu.test(prompt)) {
			throw refuseFile(file, `${place} ${prompt === undefined ? 'has no prompt' : 'is cut short'}; YAML takes # for a comment unless the text is in quotes`);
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
