// Reads tasks from Markdown, as people write it. Where a file can be read in two ways, a remark says which was taken.
//
// markdown/blocks.ts    finds headings, items and paragraphs, with markers.ts for what starts an item
// markdown/headings.ts  reads tasks that are written as numbered headings
// markdown/lists.ts     reads tasks that are list items, with labels.ts to tell them from rules and notes
import type {Remark} from '../../config/user-file.js';
import {readBlocks} from './markdown/blocks.js';
import type {Entry} from './markdown/entry.js';
import {readHeadingTasks} from './markdown/headings.js';
import {readListTasks} from './markdown/lists.js';
import {splitDependencies, type WrittenTask} from './written-task.js';

/** The open items under ticked task 2 are 2.1, 2.2 and so on, which leaves the names of the others alone. */
function toTasks({text, isDone, openParts}: Entry, name: string): WrittenTask[] {
	const parts = openParts.map((part, index) => ({
		name: `${name}.${index + 1}`, partOf: name, isDone: false, ...splitDependencies(part),
	}));
	return [{name, isDone, ...splitDependencies(text)}, ...parts];
}

/** Tasks are named by their written numbers if each has its own, and otherwise by their places in the list. */
export function parseMarkdownTasks(markdown: string, remarks: Remark[] = []): WrittenTask[] {
	const {blocks, lines} = readBlocks(markdown, remarks);
	const entries = readHeadingTasks(blocks, lines, remarks) ?? readListTasks(blocks, remarks);
	const numbers = entries.map(({number}) => number?.replace(/^0+(?=\d)/u, ''));
	const hasOwnNumbers = !numbers.includes(undefined) && new Set(numbers).size === entries.length;
	const tasks = entries.flatMap((entry, index) =>
		toTasks(entry, (hasOwnNumbers ? numbers[index] : undefined) ?? String(index + 1)));
	return tasks.filter(({text, after}) => text !== '' || after.length > 0);
}
