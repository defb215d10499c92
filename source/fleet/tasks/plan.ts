// From a task file to tasks in an order that can be run. Whatever is wrong with it is refused before anything starts.
import path from 'node:path';
import {
	refuseFile, readGivenFile, tellRemarks, withoutOuterFence, type Remark, type Warn,
} from '../../config/user-file.js';
import type {Repository} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {realPath} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {findCycle, inDependencyOrder} from '../dependency-order.js';
import {sha1} from '../../system/hash.js';
import {formatByName, looksLikeYaml} from './format.js';
import {parseMarkdownTasks} from './markdown.js';
import type {WrittenTask} from './written-task.js';
import {parseYamlTasks} from './yaml.js';

export type Task = Omit<WrittenTask, 'after' | 'isDone'> & {
	number: number;
	/** Names the task in the records. It is the same for the same text in the same file. */
	key: string;
	after: Task[];
};

const maxTasks = 1000;
const maxTaskLength = 50_000;

export const listKeyLength = 12;

const digest = (text: string) => sha1(text).slice(0, listKeyLength);

/** The start of the key of each task in a file. It survives moving the repository. All piped lists share one. */
export function listKey({root}: Repository, file: string): string {
	const isPiped = file === '-' || file.startsWith('/dev/');
	const name = isPiped ? '-' : realPath(file) ?? path.resolve(file);
	return digest(isWithin(name, root) ? path.relative(root, name) : name);
}

/** A task with its number and key, and no dependencies yet. `above` holds the tasks above it in the file. */
function identify(written: WrittenTask, above: readonly WrittenTask[], keyOfList: string): Task {
	const repeats = above.filter(({text}) => text === written.text).length;
	const name = written.partOf ?? written.name;
	return {
		...written,
		number: /^\d{1,9}$/u.test(name) ? Number(name) : above.length + 1,
		key: `${keyOfList}-${digest(`${repeats} ${written.text}`)}`,
		after: [],
	};
}

const refuseTask = (file: string, {name}: WrittenTask, fault: string) =>
	refuseFile(file, `task #${oneLine(name)} ${fault}`);

function verifyTask(file: string, task: WrittenTask, all: readonly WrittenTask[]): void {
	if (all.filter(({name}) => name === task.name).length > 1) {
		throw refuseTask(file, task, 'is there twice');
	}

	if (task.text === '') {
		throw refuseTask(file, task, 'has no text');
	}

	if (task.text.length > maxTaskLength) {
		throw refuseTask(file, task, `is longer than the limit of ${maxTaskLength} characters`);
	}
}

function findDependencies(file: string, written: WrittenTask, all: readonly Task[]): Task[] {
	const dependencies = written.after.flatMap(name => {
		const found = all.find(task => task.name === name) ?? all.find(task => String(task.number) === name);
		if (!found) {
			throw refuseTask(file, written, `is after #${oneLine(name)}, and there is no such task`);
		}

		return [found, ...all.filter(({partOf}) => partOf === found.name && partOf !== written.partOf)];
	});
	return [...new Set(dependencies)];
}

function putInOrder(file: string, tasks: readonly Task[]): Task[] {
	const ordered = inDependencyOrder(tasks, ({after}) => after);
	if (ordered.length < tasks.length) {
		const leftOut = tasks.filter(task => !ordered.includes(task));
		const cycle = findCycle(leftOut, ({after}) => after).map(({name}) => `#${oneLine(name)}`);
		throw refuseFile(file, `these tasks wait for each other in a cycle: ${cycle.join(' → ')}`);
	}

	return ordered;
}

/** The tasks that are not ticked off. One that is ticked off counts as done for those that come after it. */
export function planTasks(file: string, keyOfList: string, list: readonly WrittenTask[]): Task[] {
	if (list.length === 0) {
		throw refuseFile(file, 'no tasks were found; start each with "- " or "1. "');
	}

	if (list.length > maxTasks) {
		throw refuseFile(file, `more than the limit of ${maxTasks} tasks`);
	}

	const entries = list.map((written, index) => ({written, task: identify(written, list.slice(0, index), keyOfList)}));
	const allTasks = entries.map(({task}) => task);
	const openEntries = entries.filter(({written}) => !written.isDone);
	const openTasks = new Set(openEntries.map(({task}) => task));
	for (const {written, task} of openEntries) {
		verifyTask(file, written, list);
		task.after = findDependencies(file, written, allTasks).filter(dependency => openTasks.has(dependency));
	}

	return putInOrder(file, [...openTasks]);
}

function parseTasks(file: string, text: string, warn: Warn): WrittenTask[] {
	const format = formatByName(file);
	if (format === 'yaml' || (format === undefined && looksLikeYaml(text))) {
		return parseYamlTasks(file, text, warn);
	}

	if (looksLikeYaml(text)) {
		warn(`${oneLine(file)} was read as Markdown. If it is YAML, end its name in .yaml.`);
	}

	const remarks: Remark[] = [];
	const list = parseMarkdownTasks(text, remarks);
	tellRemarks(file, remarks, warn);
	return list;
}

export async function readTasks(repository: Repository, file: string, warn: Warn): Promise<Task[]> {
	const shownName = file === '-' ? 'stdin' : file;
	const list = parseTasks(shownName, withoutOuterFence(readGivenFile(file)), warn);
	return planTasks(shownName, listKey(repository, file), list);
}
