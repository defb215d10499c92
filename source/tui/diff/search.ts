// Searches a diff for plain text. Case counts only if the text has a capital letter.
import type {Stretch} from '../spans.js';
import {codeIn, type Row, type Rows} from './rows.js';

function patternOf(search: string, flags = ''): RegExp {
	const escaped = search.replaceAll(/[$()*+.?[\\\]^{|}]/gu, String.raw`\$&`);
	return new RegExp(escaped, `${flags}${search === search.toLowerCase() ? 'iu' : 'u'}`);
}

export function matchesIn(text: string, search: string): Stretch[] {
	const matches = search === '' ? [] : [...text.matchAll(patternOf(search, 'g'))];
	return matches.map(match => ({start: match.index, end: match.index + match[0].length}));
}

function hasMatch(row: Row, pattern: RegExp): boolean {
	if (row.kind === 'file') {
		return pattern.test(row.file.path);
	}

	return row.kind === 'comment' ? pattern.test(row.comment.text) : codeIn(row).some(({text}) => pattern.test(text));
}

const lastSearches = new WeakMap<Rows, {search: string; found: number[]}>();

/** The indexes of the rows that have the text. */
export function matchingRows(all: Rows, search: string): number[] {
	const last = lastSearches.get(all);
	if (last?.search === search) {
		return last.found;
	}

	const pattern = patternOf(search);
	const indexes = search === '' ? [] : [...all.rows.keys()];
	const found = indexes.filter(index => all.rows[index] && hasMatch(all.rows[index], pattern));
	lastSearches.set(all, {search, found});
	return found;
}
