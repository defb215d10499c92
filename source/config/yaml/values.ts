// Finds where each value of a YAML file is written, and under which keys. It builds no data: that is the parser's job.
import {bracketsLength, quotedLength} from './brackets.js';
import {maxDepth, type KindAt, type Path} from './kinds.js';

export type Value = {
	path: Path;
	line: number;
	/** Its offset in the file. */
	start: number;
	/** All its lines, with any comment at their ends. */
	written: string;
};

/** A key or a dash, and the column at which it stands. */
type Holder = {column: number; step: string | number};

const dash = /^-(?:[\t ]+|$)/u;
const key = /^(?:"(?<double>[^"]*)"|'(?<single>[^']*)'|(?<plain>[\w$<][\w+.<-]*)) *:(?:[\t ]+|$)/u;
const blankOrComment = /^[\t ]*(?:#|$)/u;
const blockHeader = /^(?:[!&]\S+ +)*[>|][\d+-]{0,2}(?:[\t ]+#.*|[\t ]*)$/u;
const anchorOrTag = /^(?:&(?<anchor>[\w.-]+)|!!\w+)(?:[\t ]+|$)/u;

const indentOf = (line: string) => line.search(/[^ ]|$/u);

/** Names that are both given with `&` and used with `*`. Any other `&` or `*` is likely to be text. */
function findAnchors(text: string): Set<string> {
	const namesOf = (pattern: RegExp) => [...text.matchAll(pattern)].map(([name]) => name);
	const used = new Set(namesOf(/(?<=[\s,[]\*)[\w.-]+(?=[\t ]*(?:[#,\]}]|$))/gmu));
	return new Set(namesOf(/(?<=(?:^|[\s,[{])&)[\w.-]+(?=\s)/gu).filter(name => used.has(name)));
}

/** Moves `holders` past the dashes and the key at the start of a line. Returns the column after them. */
function enterLine(line: string, holders: Holder[], onEnter: () => void): number {
	let column = indentOf(line);
	for (;;) {
		const rest = line.slice(column);
		const match = dash.exec(rest) ?? key.exec(rest);
		if (!match) {
			return column;
		}

		const name = match.groups?.plain ?? match.groups?.double ?? match.groups?.single;
		const start = column;
		// A list may stand at the same column as its key.
		const firstClosed = holders.findIndex(holder => holder.column > start
			|| (holder.column === start && (name !== undefined || typeof holder.step === 'number')));
		const previous = firstClosed === -1 ? undefined : holders.splice(firstClosed)[0]?.step;
		holders.push({column, step: name ?? (typeof previous === 'number' ? previous + 1 : 0)});
		onEnter();
		column += match[0].length;
		if (name !== undefined || holders.length > maxDepth) {
			return column;
		}
	}
}

/** How many of the lines from `first` on go on with the value above them. */
function countFollowing(lines: readonly string[], first: number, belongs: (line: string) => boolean): number {
	let count = 0;
	for (let index = first; index < lines.length; index++) {
		const line = lines[index] ?? '';
		if (line.trim() === '') {
			continue;
		}

		if (!belongs(line)) {
			break;
		}

		count = index - first + 1;
	}

	return count;
}

/** Quotes and brackets run to where they close, however their lines are indented. */
function countEnclosedLines(fromValueOn: string): number {
	const length = quotedLength(fromValueOn) ?? bracketsLength(fromValueOn) ?? 0;
	return fromValueOn.slice(0, length).split('\n').length - 1;
}

/** The length of the anchors and tags before a value. An anchor that nothing uses stays with the text. */
function propertiesLength(rest: string, anchors: ReadonlySet<string>, isText: boolean): number {
	const match = anchorOrTag.exec(rest);
	if (!match) {
		return 0;
	}

	const after = rest.slice(match[0].length);
	const anchor = match.groups?.anchor;
	const isUsed = anchor !== undefined && anchors.has(anchor);
	return isUsed || !isText || /^(?:#\s|$)/u.test(after) ? match[0].length : 0;
}

/** Whether the value of a key or a dash starts on a later line than `index`. */
function hasValueBelow(lines: readonly string[], index: number, holder: Holder | undefined): boolean {
	let next = index + 1;
	while (next < lines.length && blankOrComment.test(lines[next] ?? '')) {
		next++;
	}

	const below = lines[next] ?? '';
	const {column = -1, step} = holder ?? {};
	const isListOfKey = typeof step === 'string' && indentOf(below) === column && dash.test(below.trimStart());
	return indentOf(below) > column || isListOfKey;
}

export function findValues(text: string, kindAt: KindAt) {
	const anchors = findAnchors(text);
	const allLines = text.split('\n');
	const values: Value[] = [];
	const lines = new Map<string, number>();
	const holders: Holder[] = [];
	const currentPath = () => holders.map(({step}) => step);
	let nextOffset = 0;
	let nextIndex = 0;
	for (const [index, line] of allLines.entries()) {
		const offset = nextOffset;
		nextOffset += line.length + 1;
		if (index < nextIndex || blankOrComment.test(line) || /^(?:---|\.{3}|%)/u.test(line)) {
			continue;
		}

		const afterKey = enterLine(line, holders, () => lines.set(currentPath().join('.'), index + 1));
		const path = currentPath();
		const kind = kindAt(path);
		const column = afterKey + propertiesLength(line.slice(afterKey), anchors, kind !== undefined);
		const first = line.slice(column);
		const isDeeper = (next: string) => indentOf(next) > (holders.at(-1)?.column ?? -1);
		// A comment may stand between a key and its value.
		if (first === '' || (first.startsWith('#') && hasValueBelow(allLines, index, holders.at(-1)))) {
			continue;
		}

		const isPlainText = (next: string) => !blankOrComment.test(next) || (kind === 'prose' && /^ *#\d/u.test(next));
		const belongs = (next: string) => isDeeper(next) && (blockHeader.test(first) || isPlainText(next));
		const enclosed = countEnclosedLines(text.slice(offset + column));
		nextIndex = index + 1 + (enclosed > 0 ? enclosed : countFollowing(allLines, index + 1, belongs));
		const written = [first, ...allLines.slice(index + 1, nextIndex)].join('\n');
		values.push({
			path, line: index + 1, start: offset + column, written,
		});
	}

	return {values, lines, anchors};
}

export const isBlock = (written: string) => blockHeader.test(written.split('\n', 1)[0] ?? '');

/** Whether a line starts as a key does. */
export const startsWithKey = (line: string) => key.test(line.trimStart());
