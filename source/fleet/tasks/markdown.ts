// Reads tasks from a numbered, bulleted or todo list, as people write them.

/** A task as its file gives it. `after` holds the `name`s of others. */
export type WrittenTask = {
	name: string;
	text: string;
	isDone: boolean;
	after: string[];
	agent?: string;
	checks?: string[];
	scope?: string[];
};

const itemStart = /^(?:(?:[*+•–-]|(\d{1,9})[.)])(?: +|$)(?:\[([ xX]?)\](?: +|$))?|\[([ xX]?)\] +)/u;
const dependencies = /\(\s{0,9}(?:after|depends on):?\s{0,9}((?:#\s?\d|\d)[^()]{0,500})\)/giu;

/** Takes `(after #1, #3)` out of a text. */
export function splitDependencies(text: string): {text: string; after: string[]} {
	const after: string[] = [];
	const rest = text.replaceAll(dependencies, (whole, list: string) => {
		const parts = list.replaceAll(/#\s/gu, '#').split(/(?:[\s,;&]|and)+/iu).filter(Boolean);
		// "(after 5 seconds)" is part of the task.
		if (!list.startsWith('#') && !parts.every(part => /^#?\d+$/u.test(part))) {
			return whole;
		}

		after.push(...parts.map(part => part.replace(/^#0*(?=\d)/u, '')));
		return '';
	});
	return {text: after.length > 0 ? rest.split('\n').map(line => line.trimEnd()).join('\n').trim() : text, after};
}

type Item = {number: string | undefined; isDone: boolean; indent: number; lines: string[]};

const indentOf = (line: string) => line.length - line.trimStart().length;

function finish({lines: [first = '', ...more]}: Item): string {
	const margin = Math.min(...new Set(more.filter(line => line.trim() !== '').map(line => indentOf(line))));
	return [first, ...more.map(line => line.slice(margin))].join('\n').trim();
}

/** The line that closes a code fence or comment which this one opens. */
function closerOf(line: string): string | undefined {
	return line.startsWith('<!--') ? (line.includes('-->') ? undefined : '-->') : /^(?:```|~~~)(?!.*```)/u.exec(line)?.[0];
}

function readItems(markdown: string): Item[] {
	const items: Item[] = [];
	let open: Item | undefined;
	let closer: string | undefined;
	const rows = markdown.replace(/^---\n(?=\w+:)[^]*?\n---\n/u, '').split('\n');
	for (const line of rows.map(row => row.trimEnd().replace(/^\s+/u, space => space.replaceAll('\t', '    ').replaceAll(/\s/gu, ' ')))) {
		const content = line.trimStart();
		const isRule = /^([*_-])(?: *\1){2,}$/u.test(content);
		const start = closer === undefined && !isRule ? itemStart.exec(content.replace(/^(\S{1,10})\s/u, '$1 ')) : undefined;
		const isInside = open !== undefined && (closer !== undefined || content === '' || indentOf(line) > open.indent + (start ? 1 : 0));
		// As in Markdown, a line straight after an item goes on with it even if it is not indented.
		const isRunOn = !start && !isRule && open?.lines.at(-1) !== '' && !/^(?:#{1,6} |<!--)/u.test(content);
		if (open && (isInside || isRunOn)) {
			open.lines.push(line);
		} else if (start) {
			open = {
				number: start[1], isDone: /x/iu.test(start[2] ?? start[3] ?? ''), indent: indentOf(line), lines: [content.slice(start[0].length)],
			};
			items.push(open);
		} else {
			open = undefined;
		}

		closer = closer === undefined ? closerOf(content) : (content.includes(closer) ? undefined : closer);
	}

	return items;
}

/** Tasks go by their written numbers if each has its own, and otherwise by their places. Headings and prose are passed over. */
export function parseMarkdownTasks(markdown: string): WrittenTask[] {
	const items = readItems(markdown);
	const numbers = new Set(items.flatMap(({number}) => number === undefined ? [] : Number(number)));
	return items.map((item, index) => ({
		name: String(numbers.size === items.length ? Number(item.number) : index + 1), isDone: item.isDone, ...splitDependencies(finish(item)),
	})).filter(({text, after}) => text !== '' || after.length > 0);
}
