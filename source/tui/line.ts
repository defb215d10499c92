// All text reaches the screen through `fitLine`, which spells out control characters and counts terminal cells.
import process from 'node:process';
import {inspect} from 'node:util';
import stringWidth from 'string-width';
import type {Colour} from '../report/style.js';
import {printable} from '../system/text/printable.js';

/** Only the terminal's own palette, on its own background, so that light and dark themes both work. */
export type Tone = Colour | 'inverse' | 'underline';

/** Raw text. A fixed span stays in place when its line scrolls sideways. */
export type Span = {text: string; tones: Tone[]; isFixed?: boolean};

export type Line = Span[];

export function span(text: string, ...tones: Array<Tone | undefined>): Span {
	return {text, tones: tones.filter(tone => tone !== undefined)};
}

export const fixed = (part: Span): Span => ({...part, isFixed: true});

/** Joins sections with a blank line between them. Empty ones are left out. */
export function withBlankLines(sections: readonly Line[][]): Line[] {
	return sections.filter(lines => lines.length > 0).flatMap(lines => [[], ...lines]).slice(1);
}

const tabSize = 4;
/** No character is, in practice, longer. */
const maxCodeUnitsPerCell = 32;
/** Text in which every code unit takes one cell: ASCII, and the browser's own symbols and borders. */
const simpleText = /^[ -~\u00B1\u00B7\u2013\u2026\u2190-\u2193\u21B3\u2500-\u25CF\u2713\u2717]*$/u;
const hasNoColour = Boolean(process.env.NO_COLOR);
const colourlessTones = new Set<Tone>(['bold', 'dim', 'inverse', 'underline']);
let segmenter: Intl.Segmenter | undefined;

const spellOutControls = (text: string) => printable(text).replaceAll('\n', '^J');

const cellsOf = (text: string) => simpleText.test(text) ? text.length : stringWidth(spellOutControls(text));

export const widthOf = (line: Line) => line.reduce((total, {text}) => total + cellsOf(text), 0);

/** `text` takes `width` cells, and `skipped` cells came before it. `isCut` says that more came after. */
type Cells = {text: string; width: number; skipped: number; isCut: boolean};

/** Half of a wide character becomes a space. */
function sliceByCharacter(text: string, start: number, end: number): Cells {
	let kept = '';
	let column = 0;
	segmenter ??= new Intl.Segmenter();
	for (const {segment} of segmenter.segment(text)) {
		const isTab = segment === '\t';
		const width = isTab ? tabSize - (column % tabSize) : stringWidth(segment);
		const visibleWidth = Math.max(0, Math.min(column + width, end) - Math.max(column, start));
		// Terminals differ on a character without width, which could shift the rest of the row.
		const isKept = !isTab && width > 0 && visibleWidth === width;
		kept += isKept ? segment : ' '.repeat(visibleWidth);
		column += width;
		if (column > end) {
			break;
		}
	}

	return {
		text: kept,
		width: Math.max(0, Math.min(column, end) - start),
		skipped: Math.min(start, column),
		isCut: column > end,
	};
}

/** The cells of a text from `start` on, at most `room` of them. */
function sliceCells(raw: string, start: number, room: number): Cells {
	const end = start + room;
	const text = raw.slice(0, (end + 1) * maxCodeUnitsPerCell);
	if (!simpleText.test(text)) {
		return sliceByCharacter(spellOutControls(text), start, end);
	}

	const kept = text.slice(start, end);
	return {
		text: kept, width: kept.length, skipped: Math.min(start, text.length), isCut: text.length > end,
	};
}

function clip(line: Line, width: number, sideways: number): {spans: Line; room: number; isCut: boolean} {
	const spans: Line = [];
	let room = width;
	let skip = sideways;
	for (const {text, tones, isFixed} of line) {
		const part = sliceCells(text, isFixed ? 0 : skip, room);
		spans.push({text: part.text, tones});
		room -= part.width;
		skip -= part.skipped;
		if (part.isCut) {
			return {spans, room, isCut: true};
		}
	}

	return {spans, room, isCut: false};
}

/** The line in exactly `width` cells: padded, or cut with an ellipsis. */
export function fitLine(line: Line, width: number, sideways = 0): Line {
	if (width <= 0) {
		return [];
	}

	const {spans, room, isCut} = clip(line, width, sideways);
	return isCut ? [...clip(line, width - 1, sideways).spans, span('…', 'dim')] : [...spans, span(' '.repeat(room))];
}

/** `left` and `right` at the two ends of `width` cells. The left one gives way. */
export function spread(left: Line, right: Line, width: number, filler = span(' ')): Line {
	const room = width - widthOf(right);
	const gap = room - widthOf(left);
	if (gap < 0) {
		return [...fitLine(left, room), ...right];
	}

	return [...left, {...filler, text: filler.text.repeat(gap)}, ...right];
}

/** What turns each tone on. A frame has thousands of spans, too many to ask `styleText` for each. */
function codeOf(tone: Tone): string {
	const isShown = !hasNoColour || colourlessTones.has(tone);
	return isShown ? `\u001B[${inspect.colors[tone]?.[0]}m` : '';
}

/** For a line that `fitLine` has made safe. */
export function drawFitted(line: Line): string {
	return line.map(({text, tones}) => {
		const codes = text === '' ? '' : tones.map(tone => codeOf(tone)).join('');
		return codes === '' ? text : `${codes}${text}\u001B[0m`;
	}).join('');
}

export const drawLine = (line: Line, width: number) => drawFitted(fitLine(line, width));
