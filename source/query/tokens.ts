// Splits a query into tokens, and points at the part of a query that is wrong.
import stringWidth from 'string-width';
import {type Failure, usageFailure} from '../system/failure.js';
import {printable} from '../system/text/printable.js';

/** A part of the query, as offsets into its text. */
type Span = {start: number; end: number};

/** The `text` of a quoted token is what stands between its quotes. */
export type Token = Span & {kind: 'word' | 'quoted' | 'symbol' | 'end'; text: string};

/** How many characters of a long query are shown around a mistake. */
const excerptLimits = {
	before: 50,
	beforeWhenCut: 45,
	mistake: 25,
	fromStartOfMistake: 70,
};

/** Wrong usage, whose hint quotes the query with carets under the mistake. */
export function queryFailure(query: string, {start, end}: Span, problem: string): Failure {
	const show = (from: number, to: number) => printable(query.slice(from, to).replaceAll(/\s/gu, ' '));
	const mistakeEnd = Math.min(end, start + excerptLimits.mistake);
	const excerptEnd = start + excerptLimits.fromStartOfMistake;

	const isStartCut = start > excerptLimits.before;
	const before = isStartCut ? `…${show(start - excerptLimits.beforeWhenCut, start)}` : show(0, start);
	const mistake = show(start, mistakeEnd);
	const after = show(mistakeEnd, excerptEnd) + (query.length > excerptEnd ? '…' : '');

	const indent = ' '.repeat(stringWidth(before));
	const carets = '^'.repeat(Math.max(stringWidth(mistake), 1));
	return usageFailure(problem, `  ${before}${mistake}${after}\n  ${indent}${carets}`);
}

const quotedPattern = /"(?:[^"\\]|\\.|"")*"|'(?:[^'\\]|\\.|'')*'/u.source;
const symbolPattern = /[<>!=]=|<>|[=<>~(),]/u.source;
const wordPattern = /[^\s"'=!<>~(),]+/u.source;

/** The last choice catches what can start no token: a lone `!`, or a quote that is never closed. */
const tokenPattern = new RegExp(
	String.raw`(?<quoted>${quotedPattern})|(?<symbol>${symbolPattern})|(?<word>${wordPattern})|\S`,
	'gsu',
);

const symbolAliases = new Map([['==', '='], ['<>', '!=']]);

/** In quotes, a backslash or a doubling keeps a quote from ending the text. */
function unquote(quoted: string): string {
	const escapes = quoted.startsWith('"') ? /\\(["'\\])|"(")/gu : /\\(["'\\])|'(')/gu;
	return quoted.slice(1, -1).replaceAll(escapes, '$1$2');
}

function toToken(query: string, match: RegExpExecArray): Token {
	const [text] = match;
	const {quoted, symbol, word} = match.groups ?? {};
	const span = {start: match.index, end: match.index + text.length};
	if (quoted) {
		return {kind: 'quoted', text: unquote(quoted), ...span};
	}

	if (symbol) {
		return {kind: 'symbol', text: symbolAliases.get(symbol) ?? symbol, ...span};
	}

	if (word) {
		return {kind: 'word', text: word, ...span};
	}

	throw queryFailure(query, span, text === '!' ? 'Write != or NOT here.' : 'This quote is never closed.');
}

export const tokenize = (query: string) => [...query.matchAll(tokenPattern)].map(match => toToken(query, match));
