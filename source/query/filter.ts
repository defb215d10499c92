// Turns a query into a test of one attempt. Every mistake is found before any record is read.
import type {SummaryField} from '../store/cache/summaries.js';
import {shortId} from '../store/refs/names.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';
import {
	findField, fieldNames, mainFieldNames, type Subject, type QueryField,
} from './fields.js';
import {parseQuery, type Comparison, type Expression} from './parse.js';
import {queryFailure, type Token} from './tokens.js';
import {valueTest} from './value-tests.js';

export type Filter = {
	/** The fields of a summary that `matches` reads. */
	needs: SummaryField[];
	matches: (subject: Subject) => boolean;
};

const maxShownNameLength = 100;

function requireField(query: string, name: Token): QueryField {
	const field = findField(name.text);
	if (!field) {
		const shownName = name.text.slice(0, maxShownNameLength);
		const guess = nearest(shownName, fieldNames);
		const advice = guess ? `did you mean ${guess}?` : `there are ${mainFieldNames.join(', ')}.`;
		throw queryFailure(query, name, `There is no field "${oneLine(shownName)}"; ${advice}`);
	}

	return field;
}

const isNull = ({kind, text}: Token) => kind === 'word' && text.toLowerCase() === 'null';

function knownValues(field: QueryField, subject: Subject): Array<string | number> {
	const read = field.read(subject);
	// `[read].flat()` would do, and take ten times as long.
	const values = typeof read === 'object' && read !== null ? read : [read];
	return values.filter(value => value !== null && value !== undefined);
}

/** What is not known equals only `null`, and `!=` is always the opposite of `=`. */
function comparisonFilter(query: string, comparison: Comparison): Filter {
	const name = comparison.field;
	const field = requireField(query, name);
	const isNegated = comparison.operator === '!=';
	const operator = comparison.operator === '!=' ? '=' : comparison.operator;
	const acceptsUnknown = operator === '=' && comparison.values.some(value => isNull(value));
	const wanted = acceptsUnknown ? comparison.values.filter(value => !isNull(value)) : comparison.values;
	const tests = wanted.map(value => valueTest(query, {
		field, name, operator, value,
	}));
	const passes = (value: string | number) => tests.some(test => test(value));
	return {
		needs: field.needs,
		matches(subject) {
			const values = knownValues(field, subject);
			const isMatch = values.length === 0 ? acceptsUnknown : values.some(value => passes(value));
			return isNegated ? !isMatch : isMatch;
		},
	};
}

const needsOf = (filters: readonly Filter[]) => [...new Set(filters.flatMap(({needs}) => needs))];

export const allOf = (filters: readonly Filter[]): Filter => ({
	needs: needsOf(filters),
	matches: subject => filters.every(({matches}) => matches(subject)),
});

export const anyOf = (filters: readonly Filter[]): Filter => ({
	needs: needsOf(filters),
	matches: subject => filters.some(({matches}) => matches(subject)),
});

function expressionFilter(query: string, expression: Expression): Filter {
	if (expression.kind === 'compare') {
		return comparisonFilter(query, expression);
	}

	if (expression.kind === 'not') {
		const {needs, matches} = expressionFilter(query, expression.operand);
		return {needs, matches: subject => !matches(subject)};
	}

	const filters = expression.operands.map(operand => expressionFilter(query, operand));
	return expression.kind === 'and' ? allOf(filters) : anyOf(filters);
}

export const queryFilter = (query: string) => expressionFilter(query, parseQuery(query));

/** Every word is somewhere in the attempt's id, intent, prompts, agent, status or files. */
export function wordsFilter(text: string): Filter {
	const words = text.toLowerCase().split(/\s+/u);
	return {
		needs: ['title', 'prompts', 'agent', 'model', 'status', 'filesChanged'],
		matches({id = '', title, prompts = [], agent, model, status, filesChanged = []}) {
			const texts = [shortId(id), title, agent, model, status, ...prompts, ...filesChanged];
			const searched = texts.join('\n').toLowerCase();
			return words.every(word => searched.includes(word));
		},
	};
}
