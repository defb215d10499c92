// Makes a hunk's changes in a text, or takes them back, although other lines of the text have changed since.
import type {EditHunk} from '../../store/records/edits.js';

/** Lines that take the place of others, with the unchanged lines around them. `line` is where they were. */
type Block = {above: string[]; from: string[]; to: string[]; below: string[]; line: number};

type Place = {index: number; fit: number; isClear: boolean};

const isSame = (a: string | undefined, b: string | undefined) => a === b || a === `${b}\r` || b === `${a}\r`;

function blocksOf({rows, newStart}: EditHunk): Block[] {
	const blocks: Block[] = [];
	let context: string[] = [];
	let line = newStart - 1;
	for (const row of rows.filter(row => !row.startsWith('\\'))) {
		if (row.startsWith(' ')) {
			context.push(row.slice(1));
		} else {
			if (context.length > 0 || blocks.length === 0) {
				const below: string[] = [];
				blocks.push({
					above: context, from: [], to: [], below, line,
				});
				context = below;
			}

			blocks.at(-1)?.[row.startsWith('+') ? 'to' : 'from'].push(row.slice(1));
		}

		line += row.startsWith('-') ? 0 : 1;
	}

	return blocks;
}

function countSame(expected: readonly string[], lineAt: (step: number) => string | undefined): number {
	const firstDifferent = expected.findIndex((text, step) => !isSame(text, lineAt(step)));
	return firstDifferent === -1 ? expected.length : firstDifferent;
}

/** Where the lines that the block replaces are: the place with most of its surroundings, and of those the nearest. */
function locate(lines: readonly string[], {above, from, below, line}: Block): Place | undefined {
	const upward = above.toReversed();
	const places: Array<{index: number; fit: number}> = [];
	for (let index = 0; index + from.length <= lines.length; index++) {
		if (countSame(from, step => lines[index + step]) === from.length) {
			const fit = countSame(upward, step => lines[index - step - 1])
				+ countSame(below, step => lines[index + from.length + step]);
			places.push({index, fit});
		}
	}

	const [best, next] = places.toSorted((a, b) =>
		b.fit - a.fit || Math.abs(a.index - line) - Math.abs(b.index - line));
	const isWhereItWas = best?.index === line && best.fit === above.length + below.length;
	return best && {...best, isClear: !next || next.fit < best.fit || isWhereItWas};
}

/** New lines get the endings that the text has. */
function replaced(lines: readonly string[], index: number, {from, to}: Block): string[] {
	const isCrlf = lines.length > 1 && lines[0]?.endsWith('\r');
	const isAtEnd = index + from.length === lines.length;
	const withEnding = (text: string, step: number) =>
		isCrlf && !text.endsWith('\r') && !(isAtEnd && step === to.length - 1) ? `${text}\r` : text;
	return [
		...lines.slice(0, index),
		...to.map((text, step) => withEnding(text, step)),
		...lines.slice(index + from.length),
	];
}

const reversed = (block: Block): Block => ({...block, from: block.to, to: block.from});

/** Does its best: lines whose predecessors are not there, since somebody else wrote those, are only put in. */
export function applyHunks(lines: readonly string[], hunks: readonly EditHunk[]): readonly string[] {
	for (const block of hunks.flatMap(hunk => blocksOf(hunk))) {
		const found = locate(lines, block);
		const isDone = block.to.length > 0 && (locate(lines, reversed(block))?.fit ?? -1) > (found?.fit ?? 0);
		const toApply = found ? block : {...block, from: []};
		const place = found ?? locate(lines, toApply);
		lines = place && !isDone ? replaced(lines, place.index, toApply) : lines;
	}

	return lines;
}

/** Nothing, if a line that the hunks added has changed, or it is not clear where they were. */
export function revertHunks(lines: readonly string[], hunks: readonly EditHunk[]): readonly string[] | undefined {
	for (const block of hunks.flatMap(hunk => blocksOf(hunk)).toReversed()) {
		const place = locate(lines, reversed(block));
		if (!place?.isClear) {
			return undefined;
		}

		lines = replaced(lines, place.index, reversed(block));
	}

	return lines;
}
