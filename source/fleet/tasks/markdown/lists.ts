// Which list items are tasks. A file may hold rules, notes and details in lists too.
import type {Remark} from '../../../config/user-file.js';
import type {Block, Heading, Item} from './blocks.js';
import type {Entry} from './entry.js';
import {
	isDoneLabel, isNotesLabel, isTasksLabel, labelOf,
} from './labels.js';
import {indentOf} from './markers.js';

/** Items with nothing else between them. `labels` has the headings that it is under, and the line above it. */
type List = {line: number; items: Item[]; labels: string[]};

const isPlain = ({number, box}: Item) => number === undefined && box === undefined;
const hasOnlyBullets = ({items}: List) => items.every(item => isPlain(item));

function findLists(blocks: readonly Block[]): List[] {
	const lists: List[] = [];
	let headings: Heading[] = [];
	for (const [index, block] of blocks.entries()) {
		const previous = blocks[index - 1];
		if (block.kind === 'heading') {
			headings = [...headings.filter(({level}) => level < block.level), block];
		} else if (block.kind === 'item' && previous?.kind === 'item') {
			lists.at(-1)?.items.push(block);
		} else if (block.kind === 'item') {
			const lineAbove = previous?.kind === 'paragraph' ? previous.lines.slice(-1) : [];
			const labels = [...headings.map(({title}) => title), ...lineAbove].map(title => labelOf(title));
			lists.push({line: block.line, items: [block], labels});
		}
	}

	return lists;
}

/** The nearest label that says anything decides, so "Tasks" under "Notes" are tasks. */
function purposeOf({items, labels}: List): 'tasks' | 'notes' | 'done' | undefined {
	const hasBoxes = items.some(({box}) => box !== undefined);
	for (const [distance, label] of labels.toReversed().entries()) {
		if (isTasksLabel(label)) {
			return distance === 0 ? 'tasks' : undefined;
		}

		// A file that is titled "Notes" may hold anything.
		const isTitle = distance > 0 && distance === labels.length - 1;
		if (isNotesLabel(label, hasBoxes) && !isTitle) {
			return 'notes';
		}

		if (isDoneLabel(label) && !hasBoxes) {
			return 'done';
		}
	}

	return undefined;
}

function withoutNotes(lists: readonly List[], remarks: Remark[]): readonly List[] {
	const kept = lists.filter(list => purposeOf(list) !== 'notes');
	if (kept.length === 0) {
		return lists;
	}

	for (const {line} of lists.filter(list => purposeOf(list) === 'notes')) {
		const message = 'this list was read as notes, which no agent is given. If it has tasks, head it "Tasks".';
		remarks.push({line, message});
	}

	const open = kept.filter(list => purposeOf(list) !== 'done');
	const hasClearTasks = open.some(list => !hasOnlyBullets(list) || purposeOf(list) === 'tasks');
	const unclear = open.find(list => hasOnlyBullets(list) && purposeOf(list) !== 'tasks');
	if (hasClearTasks && unclear) {
		const message = 'these bullets were read as tasks too. If they are none, head them "Notes".';
		remarks.push({line: unclear.line, message});
	}

	return kept;
}

/** An item's lines, without the indent that all after the first have in common. */
function textOf({text, lines: [, ...rest]}: Item): string {
	const indents = new Set(rest.filter(line => line.trim() !== '').map(line => indentOf(line)));
	const margin = Math.min(...indents);
	return [text, ...rest.map(line => line.slice(margin))].join('\n').trim();
}

/** Whether bullets stand between two numbers that follow each other, as details that nobody indented. */
function hasDetailsBetweenNumbers(items: readonly Item[]): boolean {
	const numbered = [...items.entries()].filter(([, {number}]) => number !== undefined);
	return numbered.some(([index, {number}], place) => {
		const [nextIndex, next] = numbered[place + 1] ?? [index, undefined];
		return nextIndex > index + 1 && Number(next?.number) === Number(number) + 1;
	});
}

function joinDetails(items: readonly Item[], remarks: Remark[]): Item[] {
	const firstNumbered = items.findIndex(({number}) => number !== undefined);
	const bullet = items.find((item, index) => isPlain(item) && index > firstNumbered);
	if (firstNumbered === -1 || !bullet) {
		return [...items];
	}

	if (!hasDetailsBetweenNumbers(items)) {
		const message = 'this bullet was read as a task. Indent it to add it to the one above.';
		remarks.push({line: bullet.line, message});
		return [...items];
	}

	const message = 'bullets after a numbered task were read as its details. Number them to make them tasks.';
	remarks.push({line: bullet.line, message});
	const joined: Item[] = [];
	for (const item of items) {
		const last = joined.at(-1);
		if (last?.number !== undefined && isPlain(item)) {
			last.lines.push(...item.lines);
		} else {
			joined.push({...item, lines: [...item.lines]});
		}
	}

	return joined;
}

const isStruckOut = ({text}: Item) => /^~~[^~]+~~$/u.test(text);

const openItemsUnder = ({nested}: Item): Item[] =>
	nested.flatMap(item => item.box === 'open' && !isStruckOut(item) ? item : openItemsUnder(item));

function toEntry(item: Item, isInDoneList: boolean, remarks: Remark[]): Entry {
	const {line, number, box, text, nested} = item;
	const isDone = box === 'ticked' || isInDoneList || isStruckOut(item);
	const openParts = isDone ? openItemsUnder(item) : [];
	if (openParts.length > 0) {
		const message = 'this item is ticked, but has open items under it. Each of those was read as a task.';
		remarks.push({line, message});
	} else if (!isDone && nested.some(part => part.box !== undefined)) {
		const message = 'the tick boxes under this item were read as its steps. Unindent them to run them apart.';
		remarks.push({line, message});
	} else if (box !== 'ticked' && isStruckOut(item)) {
		remarks.push({line, message: 'this item is struck out, and was read as done.'});
	} else if (/^\[[/>~-]\] /u.test(text)) {
		remarks.push({line, message: `${text.slice(0, 3)} was read as open. Only [x] marks a task as done.`});
	}

	return {
		number, text: textOf(item), isDone, openParts: openParts.map(part => textOf(part)),
	};
}

/** Text between two tasks is often meant for the first. A line that leads into the next list is not. */
function remarkOnTextBetween(blocks: readonly Block[], remarks: Remark[]): void {
	let stray: Block | undefined;
	let isAfterItem = false;
	for (const block of blocks) {
		if (block.kind === 'item' && stray) {
			const message = 'this text was passed over. Indent it to add it to the task above.';
			remarks.push({line: stray.line, message});
		}

		if (block.kind === 'item' || block.kind === 'heading' || block.kind === 'aside') {
			isAfterItem = block.kind === 'item';
			stray = undefined;
		} else if (isAfterItem && !block.lines.at(-1)?.endsWith(':')) {
			stray ??= block;
		}
	}
}

export function readListTasks(blocks: readonly Block[], remarks: Remark[]): Entry[] {
	remarkOnTextBetween(blocks, remarks);
	return withoutNotes(findLists(blocks), remarks).flatMap(list => {
		const isDone = purposeOf(list) === 'done';
		if (isDone) {
			remarks.push({line: list.line, message: 'this list was read as done, as its heading says.'});
		}

		return joinDetails(list.items, remarks).map(item => toEntry(item, isDone, remarks));
	});
}
