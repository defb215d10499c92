// Cuts and marks the spans of a line by places in its text. The text must be printable, and have no tabs.
import stringWidth from 'string-width';
import {printable} from '../system/text/printable.js';
import type {Line, Tone} from './line.js';

/** From `start` up to `end`, in code units. */
export type Stretch = {start: number; end: number};

const tabSize = 4;
const maxShownLength = 20_000;

/** A line may end at a space only if that fills this much of it. */
const leastFill = 0.6;

let segmenter: Intl.Segmenter | undefined;

/** A line of code as it is shown. */
export function shownText(raw: string): string {
	const pieces = printable(raw.length > maxShownLength ? `${raw.slice(0, maxShownLength)}…` : raw).split('\t');
	const toTabStop = (piece: string) => piece + ' '.repeat(tabSize - (piece.length % tabSize));
	return pieces.map((piece, index) => index < pieces.length - 1 ? toTabStop(piece) : piece).join('');
}

export function sliceSpans(line: Line, {start, end}: Stretch): Line {
	const sliced: Line = [];
	let offset = 0;
	for (const {text, tones} of line) {
		if (offset < end && offset + text.length > start) {
			sliced.push({text: text.slice(Math.max(start - offset, 0), end - offset), tones});
		}

		offset += text.length;
	}

	return sliced;
}

/** The line with these tones, in place of its own, on each stretch. The stretches are in order. */
export function markSpans(line: Line, stretches: readonly Stretch[], tones: Tone[]): Line {
	if (stretches.length === 0) {
		return line;
	}

	const marked = stretches.flatMap((stretch, index) => [
		...sliceSpans(line, {start: stretches[index - 1]?.end ?? 0, end: stretch.start}),
		...sliceSpans(line, stretch).map(({text}) => ({text, tones})),
	]);
	return [...marked, ...sliceSpans(line, {start: stretches.at(-1)?.end ?? 0, end: Number.POSITIVE_INFINITY})];
}

/** How many code units from the start of a text fit into `width` cells. At least one character does. */
function fittingLength(text: string, width: number): number {
	if (/^[ -~]*$/u.test(text.slice(0, width + 1))) {
		return Math.min(text.length, width);
	}

	let used = 0;
	segmenter ??= new Intl.Segmenter();
	for (const {segment, index} of segmenter.segment(text)) {
		used += stringWidth(segment);
		if (used > width && index > 0) {
			return index;
		}
	}

	return text.length;
}

/** Where a text breaks into at most `maxLines` of `width` cells. The last of them has all that is left. */
export function wrapStretches(text: string, width: number, maxLines: number): Stretch[] {
	const stretches: Stretch[] = [];
	let start = 0;
	do {
		const rest = text.slice(start);
		const fitting = stretches.length + 1 < maxLines ? fittingLength(rest, Math.max(width, 1)) : rest.length;
		const afterSpace = rest.lastIndexOf(' ', fitting - 1) + 1;
		const length = fitting < rest.length && afterSpace > fitting * leastFill ? afterSpace : fitting;
		stretches.push({start, end: start + length});
		start += length;
	} while (start < text.length);

	return stretches;
}
