// Reads tasks from a numbered, bulleted or todo list, as people write them.
import {splitDependencies, type WrittenTask} from './written-task.js';

type Item = {
	/** As written, in a numbered list. */
	number: string | undefined;
	isDone: boolean;
	indent: number;
	lines: string[];
};

const bulletOrNumber = String.raw`(?:[*+\u2022\u2013-]|(?<number>\d{1,9})[.)])(?: +|$)`;
const checkboxAfterBullet = String.raw`\[(?<tick>[ xX]?)\](?: +|$)`;
const checkboxAlone = String.raw`\[(?<tickAlone>[ xX]?)\] +`;
const itemMarker = new RegExp(`^(?:${bulletOrNumber}(?:${checkboxAfterBullet})?|${checkboxAlone})`, 'u');

const frontMatter = /^---\n(?=\w+:)[^]*?\n---\n/u;
const horizontalRule = /^([*_-])(?: *\1){2,}$/u;
const headingOrComment = /^(?:#{1,6} |<!--)/u;
const codeFence = /^(?:```|~~~)(?!.*```)/u;

const indentOf = (line: string) => line.length - line.trimStart().length;

/** Without white space at its end, and indented by plain spaces only. */
function normalizeLine(line: string): string {
	return line.trimEnd().replace(/^\s+/u, indent => indent.replaceAll('\t', '    ').replaceAll(/\s/gu, ' '));
}

/** The item that this line starts, if it starts one. */
function parseItemStart(line: string): Item | undefined {
	const content = line.trimStart();
	// Any white space, such as a tab, may follow the bullet.
	const match = horizontalRule.test(content) ? null : itemMarker.exec(content.replace(/^(\S{1,10})\s/u, '$1 '));
	if (!match) {
		return undefined;
	}

	const [marker] = match;
	const {number, tick, tickAlone} = match.groups ?? {};
	return {
		number,
		isDone: (tick ?? tickAlone)?.toLowerCase() === 'x',
		indent: indentOf(line),
		lines: [content.slice(marker.length)],
	};
}

/** Whether a line outside any code fence or comment is part of the item above it. */
function continuesItem(item: Item, line: string, hasMarker: boolean): boolean {
	if (hasMarker) {
		// A marker that is only one column further in starts a sibling, not a nested list.
		return indentOf(line) > item.indent + 1;
	}

	const content = line.trimStart();
	if (content === '' || indentOf(line) > item.indent) {
		return true;
	}

	// As in Markdown, a line straight after an item goes on with it even if it is not indented.
	return item.lines.at(-1) !== '' && !horizontalRule.test(content) && !headingOrComment.test(content);
}

/** The text that will end the code fence or comment that is open after this line. `awaited` is that before the line. */
function blockEndAfter(content: string, awaited: string | undefined): string | undefined {
	if (awaited !== undefined) {
		return content.includes(awaited) ? undefined : awaited;
	}

	if (content.startsWith('<!--')) {
		return content.includes('-->') ? undefined : '-->';
	}

	return codeFence.exec(content)?.[0];
}

function readItems(markdown: string): Item[] {
	const lines = markdown.replace(frontMatter, '').split('\n').map(line => normalizeLine(line));
	const items: Item[] = [];
	let current: Item | undefined;
	let blockEnd: string | undefined;
	for (const line of lines) {
		const isInBlock = blockEnd !== undefined;
		const started = isInBlock ? undefined : parseItemStart(line);
		if (current && (isInBlock || continuesItem(current, line, started !== undefined))) {
			current.lines.push(line);
		} else if (started) {
			current = started;
			items.push(started);
		} else {
			current = undefined;
		}

		blockEnd = blockEndAfter(line.trimStart(), blockEnd);
	}

	return items;
}

/** An item's lines, without the indent that all after the first have in common. */
function textOf({lines: [first, ...rest]}: Item): string {
	const indents = new Set(rest.filter(line => line.trim() !== '').map(line => indentOf(line)));
	const margin = Math.min(...indents);
	return [first, ...rest.map(line => line.slice(margin))].join('\n').trim();
}

/**
 Tasks are named by their written numbers if each has its own, and otherwise by their places in the list.
 Headings and prose are passed over.
 */
export function parseMarkdownTasks(markdown: string): WrittenTask[] {
	const items = readItems(markdown);
	const numbers = new Set(items.flatMap(({number}) => number === undefined ? [] : Number(number)));
	const hasOwnNumbers = numbers.size === items.length;
	const tasks = items.map((item, index) => ({
		name: String(hasOwnNumbers ? Number(item.number) : index + 1),
		isDone: item.isDone,
		...splitDependencies(textOf(item)),
	}));
	return tasks.filter(({text, after}) => text !== '' || after.length > 0);
}
