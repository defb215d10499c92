// Turns a query into a test of one attempt. Every mistake is found before any record is read.
import type {SummaryField} from '../store/cache/summaries.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import {readMoment, readSpan} from '../system/text/time.js';
import {
	fieldNamed, fieldNames, mainFieldNames, type Subject, type QueryField,
} from './fields.js';
import {
	queryFailure, parseQuery, type Operator, type Comparison, type Token, type Expression,
} from './parse.js';

export type Filter = {needs: SummaryField[]; matches: (subject: Subject) => boolean};

type Test = (value: string | number) => boolean;

/** Tests a number against a stretch, which is a single value unless it is a day. */
function orderTest(operator: Operator, first: number, last: number): Test | undefined {
	const tests: Partial<Record<Operator, (value: number) => boolean>> = {
		'=': value => value >= first && value <= last, '<': value => value < first, '<=': value => value <= last, '>': value => value > last, '>=': value => value >= first,
	};
	const test = tests[operator];
	return test && (value => test(Number(value)));
}

function textTest({type}: QueryField, operator: Operator, text: string): Test | undefined {
	const lower = text.toLowerCase();
	if (operator !== '=') {
		return operator === '~' ? value => String(value).toLowerCase().includes(lower) : undefined;
	}

	if (type === 'text' || text.length < 4) {
		return value => value === text;
	}

	return type === 'ending' ? value => String(value).endsWith(lower) : value => String(value).startsWith(lower);
}

/** The first and last number that a value stands for, or what it should have been. */
function readQuantity({type, unit}: QueryField, text: string): [number, number] | string {
	if (type === 'time') {
		const moment = readMoment(text);
		return moment ? [moment.from, moment.to - 1] : 'a time such as "2026-01-31" or "2 weeks ago"';
	}

	const amount = type === 'span' ? readSpan(text, unit) : (/^-?\d+(?:\.\d+)?$/u.test(text) ? Number(text) : undefined);
	return amount === undefined ? (type === 'span' ? 'a length of time such as 90s or 5m' : 'a number') : [amount, amount];
}

function testOf(query: string, {field: name}: Comparison, {field, operator, value}: {field: QueryField; operator: Operator; value: Token}): Test {
	const isText = ['text', 'ending', 'start'].includes(field.type);
	const quantity = isText || operator === '~' ? undefined : readQuantity(field, value.text);
	if (typeof quantity === 'string') {
		throw queryFailure(query, value, `${name.text} takes ${quantity}.`);
	}

	const test = isText ? textTest(field, operator, value.text) : quantity && orderTest(operator, ...quantity);
	if (!test) {
		throw queryFailure(query, {start: name.start, end: value.end}, `${name.text} is ${isText ? 'text, so it takes = != ~ or IN' : 'not text, so it does not take ~'}.`);
	}

	return test;
}

function requireField(query: string, name: Token): QueryField {
	const field = fieldNamed(name.text);
	if (!field) {
		const guess = nearest(name.text.slice(0, 100), fieldNames);
		throw queryFailure(query, name, `There is no field "${oneLine(name.text.slice(0, 100))}"; ${guess ? `did you mean ${guess}?` : `there are ${mainFieldNames.join(', ')}.`}`);
	}

	return field;
}

const isNull = ({kind, text}: Token) => kind === 'word' && text.toLowerCase() === 'null';

/** `flat` would do, and take ten times as long. */
const valuesOf = (read: ReturnType<QueryField['read']>) => (typeof read === 'object' && read !== null ? read : [read]).filter(value => value !== null && value !== undefined);

/** What is not known equals only `null`, and `!=` is always the opposite of `=`. */
function comparisonFilter(query: string, comparison: Comparison): Filter {
	const field = requireField(query, comparison.field);
	const isNegated = comparison.operator === '!=';
	const operator = isNegated ? '=' : comparison.operator;
	const given = comparison.values.filter(value => operator !== '=' || !isNull(value));
	const tests = given.map(value => testOf(query, comparison, {field, operator, value}));
	return {
		needs: field.needs,
		matches(subject) {
			const values = valuesOf(field.read(subject));
			return isNegated !== (values.length === 0 ? given.length < comparison.values.length : values.some(value => tests.some(test => test(value))));
		},
	};
}

const needsOf = (filters: readonly Filter[]) => [...new Set(filters.flatMap(({needs}) => needs))];

export const allOf = (filters: readonly Filter[]): Filter => ({needs: needsOf(filters), matches: subject => filters.every(({matches}) => matches(subject))});
export const anyOf = (filters: readonly Filter[]): Filter => ({needs: needsOf(filters), matches: subject => filters.some(({matches}) => matches(subject))});

function expressionFilter(query: string, expression: Expression): Filter {
	if (expression.kind === 'compare') {
		return comparisonFilter(query, expression);
	}

	if (expression.kind === 'not') {
		const {needs, matches} = expressionFilter(query, expression.operand);
		return {needs, matches: subject => !matches(subject)};
	}

	return (expression.kind === 'and' ? allOf : anyOf)(expression.operands.map(operand => expressionFilter(query, operand)));
}

export const queryFilter = (query: string) => expressionFilter(query, parseQuery(query));

/** Every word is somewhere in the attempt's id, intent, prompts, agent, status or files. */
export function wordsFilter(text: string): Filter {
	const words = text.toLowerCase().split(/\s+/u);
	return {
		needs: ['title', 'prompts', 'agent', 'model', 'status', 'filesChanged'],
		matches({id, title, prompts = [], agent, model, status, filesChanged = []}) {
			const all = [id?.slice(-8), title, agent, model, status, ...prompts, ...filesChanged].join('\n').toLowerCase();
			return words.every(word => all.includes(word));
		},
	};
}
