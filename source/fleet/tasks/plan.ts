// From a task file to tasks in an order that can be run. Whatever is wrong with it is refused before anything starts.
import {createHash} from 'node:crypto';
import path from 'node:path';
import {parseUserData} from '../../config/user-data.js';
import {refuseFile, readGivenFile} from '../../config/user-file.js';
import type {Repository} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {realPath} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {parseMarkdownTasks, type WrittenTask} from './markdown.js';
import {parseYamlTasks} from './yaml.js';

export type Task = Omit<WrittenTask, 'after' | 'isDone'> & {
	number: number;
	/** Names it in the records: the same for the same text in the same file. */
	key: string;
	after: Task[];
};

const maxTasks = 1000;
const maxTaskLength = 50_000;

const digest = (text: string) => createHash('sha1').update(text).digest('hex').slice(0, 12);

/** The start of the key of each task in a file. A list from a pipe has no name, and a file's survives moving the repository. */
export function listKey({root}: Repository, file: string): string {
	const real = (file === '-' || file.startsWith('/dev/') ? undefined : realPath(file) ?? path.resolve(file)) ?? '-';
	return digest(isWithin(real, root) ? path.relative(root, real) : real);
}

/** Each after those that it needs, and otherwise as given. What is caught in a circle, or needs one, is left out. */
export function inDependencyOrder<Item>(items: readonly Item[], needs: (item: Item) => readonly Item[]): Item[] {
	const ordered = new Set<Item>();
	const isReady = (item: Item) => !ordered.has(item) && needs(item).every(need => ordered.has(need));
	for (let next = items.find(item => isReady(item)); next !== undefined; next = items.find(item => isReady(item))) {
		ordered.add(next);
	}

	return [...ordered];
}

function circleAmong(stuck: readonly Task[]): string {
	const trail = [stuck[0]!];
	while (trail.indexOf(trail.at(-1)!) === trail.length - 1) {
		trail.push(trail.at(-1)!.after.find(task => stuck.includes(task))!);
	}

	return trail.slice(trail.indexOf(trail.at(-1)!)).map(({name}) => `#${oneLine(name)}`).join(' → ');
}

function faultOf({name, text}: WrittenTask, all: readonly WrittenTask[]): string | undefined {
	if (all.filter(other => other.name === name).length > 1) {
		return 'is there twice';
	}

	return text === '' ? 'has no text' : (text.length > maxTaskLength ? `is longer than the limit of ${maxTaskLength} characters` : undefined);
}

/** The tasks that are not ticked off. One that is counts as done for those that come after it. */
export function planTasks(file: string, key: string, written: readonly WrittenTask[]): Task[] {
	if (written.length === 0 || written.length > maxTasks) {
		throw refuseFile(file, written.length === 0 ? 'no tasks were found; start each with "- " or "1. "' : `more than the limit of ${maxTasks} tasks`);
	}

	const tasks = written.map((task, index): Task => ({
		...task,
		number: /^\d{1,9}$/u.test(task.name) ? Number(task.name) : index + 1,
		key: `${key}-${digest(`${written.slice(0, index).filter(({text}) => text === task.text).length} ${task.text}`)}`,
		after: [],
	}));
	const open = new Set(tasks.filter((_, index) => !written[index]!.isDone));
	for (const [index, task] of [...written.entries()].filter(([, {isDone}]) => !isDone)) {
		const needs = task.after.map(name => tasks.find(other => other.name === name) ?? tasks.find(other => String(other.number) === name));
		const fault = faultOf(task, written) ?? (needs.includes(undefined) ? `is after #${oneLine(task.after[needs.indexOf(undefined)]!)}, and there is no such task` : undefined);
		if (fault !== undefined) {
			throw refuseFile(file, `task #${oneLine(task.name)} ${fault}`);
		}

		tasks[index]!.after = [...new Set(needs)].filter(need => need !== undefined).filter(need => open.has(need));
	}

	const ordered = inDependencyOrder([...open], ({after}) => after);
	if (ordered.length < open.size) {
		throw refuseFile(file, `these tasks wait for each other in a cycle: ${circleAmong([...open].filter(task => !ordered.includes(task)))}`);
	}

	return ordered;
}

export async function readTasks(repository: Repository, file: string): Promise<Task[]> {
	const text = readGivenFile(file);
	const isData = /\.(?:ya?ml|json)$/iu.test(file) || (!/\.(?:md|markdown|txt)$/iu.test(file) && /^(?:tasks:\s*$|- (?:prompt|task): )/mu.test(text));
	return planTasks(file, listKey(repository, file), isData ? parseYamlTasks(file, await parseUserData(file, text)) : parseMarkdownTasks(text));
}
