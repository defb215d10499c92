// The query language, from text to a tree. It knows nothing of fields.
import stringWidth from 'string-width';
import {type Failure, usageFailure} from '../system/failure.js';
import {printable} from '../system/text/printable.js';

const operators = ['=', '!=', '<', '>', '<=', '>=', '~'] as const;
export type Operator = typeof operators[number];

/** `start` and `end` are places in the query. */
export type Token = {kind: 'word' | 'text' | 'symbol' | 'end'; text: string; start: number; end: number};

export type Comparison = {kind: 'compare'; field: Token; operator: Operator; values: Token[]};
export type Expression = Comparison | {kind: 'not'; operand: Expression} | {kind: 'and' | 'or'; operands: Expression[]};

const maxQueryLength = 10_000;
const maxQueryDepth = 50;

/** Wrong usage, whose hint quotes the query with a caret under the spot. */
export function queryFailure(query: string, {start, end}: Pick<Token, 'start' | 'end'>, problem: string): Failure {
	const shown = (from: number, to: number) => printable(query.slice(from, to).replaceAll(/\s/gu, ' '));
	const before = start > 50 ? `…${shown(start - 45, start)}` : shown(0, start);
	const spot = shown(start, Math.min(end, start + 25));
	const after = query.length > start + 70 ? `${shown(Math.min(end, start + 25), start + 70)}…` : shown(Math.min(end, start + 25), query.length);
	return usageFailure(problem, `  ${before}${spot}${after}\n  ${' '.repeat(stringWidth(before))}${'^'.repeat(Math.max(stringWidth(spot), 1))}`);
}

const spellings = new Map([['==', '='], ['<>', '!=']]);

/** In quotes, a backslash or a doubling keeps a quote from ending the text. */
const unquoted = (text: string) => text.slice(1, -1).replaceAll(text.startsWith('"') ? /\\(["'\\])|"(")/gu : /\\(["'\\])|'(')/gu, '$1$2');

function tokenize(query: string): Token[] {
	const pattern = /("(?:[^"\\]|\\.|"")*"|'(?:[^'\\]|\\.|'')*')|([<>!=]=|<>|[=<>~(),])|([^\s"'=!<>~(),]+)|\S/gsu;
	return [...query.matchAll(pattern)].map(({0: whole, 1: text, 2: symbol, 3: word, index: start}): Token => {
		const place = {start, end: start + whole.length};
		if (text ?? symbol ?? word) {
			return text ? {kind: 'text', text: unquoted(text), ...place} : {kind: word ? 'word' : 'symbol', text: spellings.get(whole) ?? whole, ...place};
		}

		throw queryFailure(query, place, whole === '!' ? 'Write != or NOT here.' : 'This quote is never closed.');
	});
}

const keywords = new Set(['AND', 'OR', 'NOT', 'IN']);

class Parser {
	readonly #tokens: Token[];
	#position = 0;

	constructor(private readonly query: string) {
		this.#tokens = tokenize(query);
	}

	get #next(): Token {
		return this.#tokens[this.#position] ?? {
			kind: 'end', text: '', start: this.query.length, end: this.query.length,
		};
	}

	whole(): Expression {
		const expression = this.#chain('or', 0);
		return this.#next.kind === 'end' ? expression : this.#fail('AND, OR or the end of the query');
	}

	#fail(expected: string): never {
		throw queryFailure(this.query, this.#next, `Expected ${expected}${this.#next.kind === 'end' ? ', but the query ends' : ''}.`);
	}

	#take(text: string): boolean {
		const isThere = this.#next.kind !== 'text' && this.#next.text.toUpperCase() === text;
		this.#position += Number(isThere);
		return isThere;
	}

	#chain(kind: 'and' | 'or', depth: number): Expression {
		const operands: Expression[] = [];
		do {
			operands.push(kind === 'or' ? this.#chain('and', depth) : this.#unary(depth));
		} while (this.#take(kind.toUpperCase()));

		return operands.length === 1 ? operands[0]! : {kind, operands};
	}

	#unary(depth: number): Expression {
		if (depth > maxQueryDepth) {
			throw queryFailure(this.query, this.#next, `The query is nested more than ${maxQueryDepth} deep.`);
		}

		if (this.#take('NOT')) {
			return {kind: 'not', operand: this.#unary(depth + 1)};
		}

		if (this.#take('(')) {
			const inner = this.#chain('or', depth + 1);
			return this.#take(')') ? inner : this.#fail('AND, OR or )');
		}

		return this.#comparison();
	}

	#operand(expected: string, mayBeQuoted = true): Token {
		const token = this.#next;
		if (token.kind === 'text' ? !mayBeQuoted : token.kind !== 'word' || keywords.has(token.text.toUpperCase())) {
			this.#fail(expected);
		}

		this.#position++;
		return token;
	}

	#list(): Token[] {
		if (!this.#take('(')) {
			this.#fail('a list such as ("a", "b")');
		}

		const values: Token[] = [];
		do {
			values.push(this.#operand('a value'));
		} while (this.#take(','));

		return this.#take(')') ? values : this.#fail('a comma or )');
	}

	#comparison(): Expression {
		const field = this.#operand('a field, as in: intent ~ "auth"', false);
		const isNegated = this.#take('NOT');
		const isList = this.#take('IN');
		const operator = isList ? '=' : operators.find(symbol => !isNegated && this.#take(symbol));
		if (!operator) {
			this.#fail(isNegated ? 'IN' : `one of ${operators.join(' ')} IN`);
		}

		const comparison: Comparison = {
			kind: 'compare', field, operator, values: isList ? this.#list() : [this.#operand('a value')],
		};
		return isNegated ? {kind: 'not', operand: comparison} : comparison;
	}
}

export function parseQuery(query: string): Expression {
	if (query.length > maxQueryLength) {
		throw usageFailure(`The query is longer than the limit of ${maxQueryLength} characters.`);
	}

	return new Parser(query).whole();
}
