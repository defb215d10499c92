import wrapAnsi from 'wrap-ansi';
import {printable} from '../../system/text.js';
import {span, type Line} from '../line.js';

export type Anchor = {line: number; title?: string};

/** What the detail pane scrolls through. */
export type Document = {
	lines: Line[];
	files?: Anchor[];
	hunks?: Anchor[];
	/** It explains why there is nothing to show. */
	isMessage?: boolean;
};

const longestText = 20_000;

/** Prose as lines of at most `width` cells. */
export function wrap(text: string, width: number): string[] {
	const shown = text.length > longestText ? `${text.slice(0, longestText)}…` : text;
	return wrapAnsi(printable(shown.replaceAll('\r\n', '\n')).replaceAll('\t', '    '), Math.max(width, 8), {hard: true}).split('\n');
}

/** Narrow enough for the pane in any layout from 60 columns up. */
export const message = (text: string): Document => ({lines: wrap(text, 56).map(line => [span(line, 'dim')]), isMessage: true});
