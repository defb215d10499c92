import wrapAnsi from 'wrap-ansi';
import {printable} from '../../system/text/printable.js';
import type {Diff} from '../diff/rows.js';
import {span, type Line} from '../line.js';

/** A line that a key can jump to. */
export type Anchor = {line: number};

/** An array will do. A long text makes its lines only when they come into view. */
export type Lines = {length: number; slice: (start: number, end?: number) => Line[]};

/** What the detail pane scrolls through. */
export type Document = {
	lines: Lines;
	/** Prose, laid out for a width. */
	reflow?: (width: number) => Document;
	/** The numbers in a timeline. */
	checkpoints?: number[];
	hunks?: Anchor[];
	/** It is shown in place of `lines`. */
	diff?: Diff;
	/** An overview shows the start of it, where there is no room for more. */
	code?: Diff;
	/** It explains why there is nothing to show. */
	isMessage?: boolean;
};

/** Lines that are each made from one of `rows`. */
export function lazyLines<Row>(rows: readonly Row[], toLine: (row: Row) => Line): Lines {
	return {length: rows.length, slice: (start, end) => rows.slice(start, end).map(row => toLine(row))};
}

/** A document with some lines above it. */
export function withHeading(heading: readonly Line[], {lines, diff}: Document): Document {
	if (diff) {
		return {lines, diff: {...diff, heading}};
	}

	const {length} = lines;
	return {lines: [...heading, ...lines.slice(0, length)]};
}

const maxProseLength = 20_000;
const minWrapWidth = 8;

/** Spares most lines the slow measuring: no character is wider than two cells, and ASCII takes one. */
function surelyFits(line: string, width: number): boolean {
	return line.length * 2 <= width || (line.length <= width && /^[ -~]*$/u.test(line));
}

function wrapLine(line: string, width: number): string[] {
	return surelyFits(line, width) ? [line] : wrapAnsi(line, Math.max(width, minWrapWidth), {hard: true}).split('\n');
}

/** Prose as lines of at most `width` cells. */
export function wrap(text: string, width: number): string[] {
	const shown = text.length > maxProseLength ? `${text.slice(0, maxProseLength)}…` : text;
	const lines = printable(shown.replaceAll('\r\n', '\n')).replaceAll('\t', '    ').split('\n');
	return lines.flatMap(line => wrapLine(line, width));
}

/** Narrow enough for the pane in any layout from 60 columns up. */
const messageWidth = 56;

export function message(text: string): Document {
	return {lines: wrap(text, messageWidth).map(line => [span(line, 'dim')]), isMessage: true};
}
