import wrapAnsi from 'wrap-ansi';
import {printable} from '../../system/text/printable.js';
import {span, type Line} from '../line.js';

export type Anchor = {line: number; title?: string};

/** An array will do. A long text makes its lines only when they come into view. */
export type Lines = {length: number; slice: (start: number, end: number) => Line[]};

/** What the detail pane scrolls through. */
export type Document = {
	lines: Lines;
	/** Prose, laid out for a width. */
	reflow?: (width: number) => Document;
	/** The numbers in a timeline. */
	checkpoints?: number[];
	files?: Anchor[];
	hunks?: Anchor[];
	/** It explains why there is nothing to show. */
	isMessage?: boolean;
};

/** Lines that are each made from one of `rows`. */
export const lazyLines = <Row>(rows: readonly Row[], make: (row: Row, index: number) => Line): Lines =>
	({length: rows.length, slice: (start, end) => rows.slice(start, end).map((row, offset) => make(row, start + offset))});

export function joinLines(parts: readonly Lines[]): Lines {
	let length = 0;
	const placed = parts.map(part => {
		length += part.length;
		return {part, top: length - part.length};
	});
	return {length, slice: (start, end) => placed.filter(({part, top}) => top < end && top + part.length > start).flatMap(({part, top}) => part.slice(Math.max(start - top, 0), end - top))};
}

/** A document with some lines above it. */
export function under(heading: readonly Line[], {lines, files, hunks}: Document): Document {
	const shifted = (anchors: Anchor[] | undefined) => anchors?.map(anchor => ({...anchor, line: anchor.line + heading.length}));
	return {lines: joinLines([heading, lines]), files: shifted(files), hunks: shifted(hunks)};
}

const longestText = 20_000;

/** Prose as lines of at most `width` cells. */
export function wrap(text: string, width: number): string[] {
	const shown = text.length > longestText ? `${text.slice(0, longestText)}…` : text;
	const lines = printable(shown.replaceAll('\r\n', '\n')).replaceAll('\t', '    ').split('\n');
	return lines.flatMap(line => line.length * 2 <= width || (line.length <= width && /^[ -~]*$/u.test(line)) ? line : wrapAnsi(line, Math.max(width, 8), {hard: true}).split('\n'));
}

/** Narrow enough for the pane in any layout from 60 columns up. */
export const message = (text: string): Document => ({lines: wrap(text, 56).map(line => [span(line, 'dim')]), isMessage: true});
