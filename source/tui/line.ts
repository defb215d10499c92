// All text reaches the screen through `drawLine`, which spells out control characters and counts terminal cells.
import process from 'node:process';
import {styleText} from 'node:util';
import stringWidth from 'string-width';
import type {Colour} from '../report/style.js';
import {printable} from '../system/text/printable.js';

/** Only the terminal's own palette, on its own background, so that light and dark themes both work. */
export type Tone = Colour | 'inverse' | 'underline';

/** Raw text. A `fixed` span stays in place when its line scrolls sideways. */
export type Span = {text: string; tones: Tone[]; isFixed?: boolean};

export type Line = Span[];

export const span = (text: string, ...tones: Array<Tone | undefined>): Span => ({text, tones: tones.filter(tone => tone !== undefined)});

const tabSize = 4;
const attributes = new Set<Tone>(['bold', 'dim', 'inverse', 'underline']);
let segmenter: Intl.Segmenter | undefined;

const spelled = (text: string) => printable(text).replaceAll('\n', '^J');

export const widthOf = (line: Line) => line.reduce((total, {text}) => total + stringWidth(spelled(text)), 0);

/** The cells of `text` from `skip` on, at most `room` of them. Half of a wide character becomes a space. */
function cut(raw: string, skip: number, room: number): {text: string; width: number; skipped: number; isCut: boolean} {
	// No character is, in practice, longer than a few dozen code units.
	const text = spelled(raw.slice(0, (skip + room + 1) * 32));
	const end = skip + room;
	if (/^[ -~·–…←-↓─-▟■◆○●✓✗]*$/u.test(text)) {
		const kept = text.slice(skip, end);
		return {
			text: kept, width: kept.length, skipped: Math.min(skip, text.length), isCut: text.length > end,
		};
	}

	let kept = '';
	let column = 0;
	segmenter ??= new Intl.Segmenter();
	for (const {segment} of segmenter.segment(text)) {
		const next = column + (segment === '\t' ? tabSize - (column % tabSize) : stringWidth(segment));
		const shown = Math.max(0, Math.min(next, end) - Math.max(column, skip));
		// Ink gives a character without width a cell of its own, which would shift the rest of the row.
		kept += segment !== '\t' && shown > 0 && shown === next - column ? segment : ' '.repeat(shown);
		column = next;
		if (column > end) {
			break;
		}
	}

	return {
		text: kept, width: Math.max(0, Math.min(column, end) - skip), skipped: Math.min(skip, column), isCut: column > end,
	};
}

function clip(line: Line, width: number, sideways: number): {spans: Line; room: number; isCut: boolean} {
	const spans: Line = [];
	let room = width;
	let skip = sideways;
	for (const {text, tones, isFixed} of line) {
		const part = cut(text, isFixed ? 0 : skip, room);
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
	return gap >= 0 ? [...left, {...filler, text: filler.text.repeat(gap)}, ...right] : [...fitLine(left, room), ...right];
}

export function drawLine(line: Line, width: number): string {
	return fitLine(line, width).map(({text, tones}) => {
		const shown = process.env.NO_COLOR ? tones.filter(tone => attributes.has(tone)) : tones;
		return shown.length > 0 && text !== '' ? styleText(shown, text, {validateStream: false}) : text;
	}).join('');
}
