// Reads a `.env` file for every value that it shows. A loader gives one value for each name, but `cat .env` also
// prints those that are commented out or set again further down. Where loaders disagree, each reading is given.
import type {Buffer} from 'node:buffer';
import {ifPossible} from '../system/failure.js';

export type Variable = readonly [name: string, value: string];

/** PowerShell writes UTF-16. Without a byte order mark, the place of the zero bytes tells which kind. */
function encodingOf(bytes: Buffer): string {
	const mark = bytes.toString('hex', 0, 2);
	if (mark === 'feff' || bytes[0] === 0) {
		return 'utf-16be';
	}

	return mark === 'fffe' || bytes[1] === 0 ? 'utf-16le' : 'utf8';
}

export function decodeEnvFile(bytes: Buffer): string {
	const encoding = encodingOf(bytes);
	const text = ifPossible(() => new TextDecoder(encoding, {fatal: true}).decode(bytes)) ?? bytes.toString('latin1');
	// PowerShell's `>>` adds UTF-16 to a file of any encoding. Without its zero bytes, that reads as ASCII.
	return text.replaceAll(/[\0\uFEFF]/gu, '').replaceAll(/\r\n?/gu, '\n');
}

const assignmentParts = [
	/^[^\S\n]{0,40}/u,
	// In a comment, words may come first: `# Old: KEY=value`. A colon there is prose: `# Note: ask for a key`.
	/(?:(?:[#;]|\/\/)[^\n=]{0,80}?(?=[\w.-]{1,100} ?=)|#{1,10} ?(?=[A-Z\d]{1,40}_[A-Z\d_]{1,60}:))?/u,
	/(?:(?:export|set|declare -x|ENV|-)[^\S\n]{1,10}|\$env:)?/u,
	/["']?(?<![\w.-])(?<name>[A-Za-z_][\w.-]{0,100})["']?[^\S\n]{0,40}(?:[:?]?=|:)[^\S\n]{0,40}(?<rest>.*)/u,
];

const assignment = new RegExp(assignmentParts.map(({source}) => source).join(''), 'dgmu');

/** The curly ones come from text that was pasted from a chat or a document. */
const closingQuotes: Record<string, string> = {
	'"': '"', '\'': '\'', '`': '`', '\u201C': '\u201D', '\u2018': '\u2019',
};

const maxQuotedLength = 16_384;

/** What is between the quote at `start` and the one that closes it, which may be on a later line. */
function quotedAt(text: string, start: number): string | undefined {
	const quote = closingQuotes[text.charAt(start)];
	if (quote === undefined) {
		return undefined;
	}

	const limit = Math.min(text.length, start + maxQuotedLength);
	for (let index = start + 1; index < limit; index++) {
		if (text[index] === quote) {
			return text.slice(start + 1, index);
		}

		index += text[index] === '\\' && quote === '"' ? 1 : 0;
	}

	return undefined;
}

const beforeComment = (text: string, sign: RegExp | string = /\s#/u) => text.split(sign, 1).join('');

function readingsOf(text: string, start: number, restOfLine: string): string[] {
	const quoted = quotedAt(text, start);
	// Most loaders end a value at ` #`, and dotenv at any `#`.
	const bare = restOfLine.replace(/^["'`]/u, '');
	const toEndOfLine = [beforeComment(bare), beforeComment(bare, '#')];
	if (quoted === undefined) {
		return toEndOfLine;
	}

	const unescaped = quoted.replaceAll(/\\([n"\\$])/gu, (_, sign: string) => sign === 'n' ? '\n' : sign);
	// A quote that was never closed takes in the next lines, and some loaders then read its own line alone.
	return quoted.includes('\n') ? [quoted, unescaped, ...toEndOfLine] : [quoted, unescaped, beforeComment(quoted)];
}

export function variablesIn(text: string): Variable[] {
	return [...text.matchAll(assignment)].flatMap(({groups = {}, indices}) => {
		const {name = '', rest = ''} = groups;
		const [start = 0] = indices?.groups?.rest ?? [];
		const values = readingsOf(text, start, rest).map(value => value.trim());
		return [...new Set(values)].map(value => [name, value] as const);
	});
}
