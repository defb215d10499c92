// The query language, from text to a tree. It knows nothing of fields. The grammar, loosest first:
//
//   or          and (OR and)*
//   and         term (AND term)*
//   term        NOT term | ( or ) | comparison
//   comparison  FIELD OPERATOR VALUE | FIELD [NOT] IN ( VALUE, … )
import {usageFailure} from '../system/failure.js';
import {queryFailure, tokenize, type Token} from './tokens.js';

const operators = ['=', '!=', '<', '>', '<=', '>=', '~'] as const;
export type Operator = typeof operators[number];

export type Comparison = {
	kind: 'compare';
	field: Token;
	operator: Operator;
	/** Several for `IN`, whose operator is `=`. */
	values: Token[];
};

export type Expression
	= | Comparison
		| {kind: 'not'; operand: Expression}
		| {kind: 'and' | 'or'; operands: Expression[]};

const maxQueryLength = 10_000;
const maxQueryDepth = 50;

const keywords = new Set(['AND', 'OR', 'NOT', 'IN']);

const isPlainWord = ({kind, text}: Token) => kind === 'word' && !keywords.has(text.toUpperCase());

class Parser {
	readonly #tokens: Token[];
	#position = 0;

	constructor(private readonly query: string) {
		this.#tokens = tokenize(query);
	}

	get #next(): Token {
		const {length} = this.query;
		return this.#tokens[this.#position] ?? {
			kind: 'end', text: '', start: length, end: length,
		};
	}

	parse(): Expression {
		const expression = this.#parseOr(0);
		if (this.#next.kind !== 'end') {
			this.#fail('AND, OR or the end of the query');
		}

		return expression;
	}

	#fail(expected: string): never {
		const reason = this.#next.kind === 'end' ? ', but the query ends' : '';
		throw queryFailure(this.query, this.#next, `Expected ${expected}${reason}.`);
	}

	/** Moves past the next token if it is this keyword or symbol. */
	#accept(text: string): boolean {
		const isNext = this.#next.kind !== 'quoted' && this.#next.text.toUpperCase() === text;
		if (isNext) {
			this.#position++;
		}

		return isNext;
	}

	#require(symbol: string, expected: string): void {
		if (!this.#accept(symbol)) {
			this.#fail(expected);
		}
	}

	#takeToken(): Token {
		const token = this.#next;
		this.#position++;
		return token;
	}

	#parseOr(depth: number): Expression {
		return this.#parseChain('or', () => this.#parseAnd(depth));
	}

	#parseAnd(depth: number): Expression {
		return this.#parseChain('and', () => this.#parseTerm(depth));
	}

	#parseChain(kind: 'and' | 'or', parseOperand: () => Expression): Expression {
		const first = parseOperand();
		const operands = [first];
		while (this.#accept(kind.toUpperCase())) {
			operands.push(parseOperand());
		}

		return operands.length === 1 ? first : {kind, operands};
	}

	#parseTerm(depth: number): Expression {
		if (depth > maxQueryDepth) {
			throw queryFailure(this.query, this.#next, `The query is nested more than ${maxQueryDepth} deep.`);
		}

		if (this.#accept('NOT')) {
			return {kind: 'not', operand: this.#parseTerm(depth + 1)};
		}

		if (this.#accept('(')) {
			const inner = this.#parseOr(depth + 1);
			this.#require(')', 'AND, OR or )');
			return inner;
		}

		return this.#parseComparison();
	}

	#parseComparison(): Expression {
		const field = this.#parseField();
		if (this.#accept('NOT')) {
			this.#require('IN', 'IN');
			return {kind: 'not', operand: this.#parseList(field)};
		}

		if (this.#accept('IN')) {
			return this.#parseList(field);
		}

		const operator = operators.find(symbol => this.#accept(symbol));
		if (!operator) {
			this.#fail(`one of ${operators.join(' ')} IN`);
		}

		return {
			kind: 'compare', field, operator, values: [this.#parseValue()],
		};
	}

	#parseList(field: Token): Comparison {
		this.#require('(', 'a list such as ("a", "b")');
		const values = [this.#parseValue()];
		while (this.#accept(',')) {
			values.push(this.#parseValue());
		}

		this.#require(')', 'a comma or )');
		return {
			kind: 'compare', field, operator: '=', values,
		};
	}

	#parseField(): Token {
		return isPlainWord(this.#next) ? this.#takeToken() : this.#fail('a field, as in: intent ~ "auth"');
	}

	#parseValue(): Token {
		const isValue = this.#next.kind === 'quoted' || isPlainWord(this.#next);
		return isValue ? this.#takeToken() : this.#fail('a value');
	}
}

export function parseQuery(query: string): Expression {
	if (query.length > maxQueryLength) {
		throw usageFailure(`The query is longer than the limit of ${maxQueryLength} characters.`);
	}

	return new Parser(query).parse();
}
