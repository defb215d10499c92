// What each operator of a query means, for each type of field.
import {minIdEndingLength} from '../store/refs/names.js';
import {readMoment, readSpan} from '../system/text/time.js';
import type {QueryField} from './fields.js';
import type {Operator} from './parse.js';
import {queryFailure, type Token} from './tokens.js';

export type ValueTest = (value: string | number) => boolean;

/** One field, compared with one value. */
type Condition = {
	field: QueryField;
	/** The field's name, as the query has it. */
	name: Token;
	/** `!=` is the negation of a whole `=` comparison, and so has no test of its own. */
	operator: Exclude<Operator, '!='>;
	value: Token;
};

/** The numbers that a value stands for, both ends included. They are the same, unless the value is a day. */
type Range = {first: number; last: number};

function operatorFailure(query: string, {name, value}: Condition, reason: string) {
	return queryFailure(query, {start: name.start, end: value.end}, `${name.text} is ${reason}.`);
}

function textTest(query: string, condition: Condition): ValueTest {
	const {field, operator, value: {text}} = condition;
	const lowerCase = text.toLowerCase();
	if (operator === '~') {
		return value => String(value).toLowerCase().includes(lowerCase);
	}

	if (operator !== '=') {
		throw operatorFailure(query, condition, 'text, so it takes = != ~ or IN');
	}

	if (field.type === 'text' || text.length < minIdEndingLength) {
		return value => value === text;
	}

	return field.type === 'id'
		? value => String(value).endsWith(lowerCase)
		: value => String(value).startsWith(lowerCase);
}

const parseNumber = (text: string) => /^-?\d+(?:\.\d+)?$/u.test(text) ? Number(text) : undefined;

function parseRange(query: string, {field, name, value}: Condition): Range {
	const valueFailure = (expected: string) => queryFailure(query, value, `${name.text} takes ${expected}.`);
	if (field.type === 'time') {
		const moment = readMoment(value.text);
		if (!moment) {
			throw valueFailure('a time such as "2026-01-31" or "2 weeks ago"');
		}

		return {first: moment.from, last: moment.to - 1};
	}

	const isDuration = field.type === 'duration';
	const amount = isDuration ? readSpan(value.text, field.unit) : parseNumber(value.text);
	if (amount === undefined) {
		throw valueFailure(isDuration ? 'a length of time such as 90s or 5m' : 'a number');
	}

	return {first: amount, last: amount};
}

function numberTest(query: string, condition: Condition): ValueTest {
	const {operator} = condition;
	if (operator === '~') {
		throw operatorFailure(query, condition, 'not text, so it does not take ~');
	}

	const {first, last} = parseRange(query, condition);
	const tests: Record<typeof operator, ValueTest> = {
		'=': value => Number(value) >= first && Number(value) <= last,
		'<': value => Number(value) < first,
		'<=': value => Number(value) <= last,
		'>': value => Number(value) > last,
		'>=': value => Number(value) >= first,
	};
	return tests[operator];
}

/** Throws a usage failure if the operator or the value does not suit the field. */
export function valueTest(query: string, condition: Condition): ValueTest {
	const isText = ['text', 'id', 'commit'].includes(condition.field.type);
	return isText ? textTest(query, condition) : numberTest(query, condition);
}
