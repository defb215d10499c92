// Which attempts the list has, and in what order.
import {queryFilter, wordsFilter, allOf} from '../query/filter.js';
import {readSubjects} from '../query/search.js';
import type {SummaryField} from '../store/cache/summaries.js';
import type {Store} from '../store/store.js';
import {groupBy} from '../system/lists.js';
import type {State} from './state.js';

export type Arrangement = {ids: string[]; headings?: Map<string, string>};

/** Text with an operator in it is a query, and fails if it is not a whole one yet. Any other is words to look for. */
const filterOf = (text: string) => /[=<>~]|\sin\s*\(/iu.test(text) ? queryFilter(text) : wordsFilter(text);

type Subjects = Awaited<ReturnType<typeof readSubjects<'intentId' | 'title'>>>['subjects'];

/** Each key that is typed asks again, mostly for the same fields of the same store. */
const remembered = new WeakMap<Store, {needs: Set<SummaryField>; subjects: Subjects}>();

export async function subjectsOf(store: Store, wanted: readonly SummaryField[]): Promise<Subjects> {
	const known = remembered.get(store);
	if (known && wanted.every(field => known.needs.has(field))) {
		return known.subjects;
	}

	const needs = new Set([...known?.needs ?? [], ...wanted]);
	const {subjects} = await readSubjects(store, {needs: [...needs]}, ['intentId', 'title']);
	remembered.set(store, {needs, subjects});
	return subjects;
}

export async function arrange(store: Store, {filter: text, isGrouped}: Pick<State, 'filter' | 'isGrouped'>): Promise<Arrangement> {
	if (text.trim() === '' && !isGrouped) {
		return {ids: store.records.ids()};
	}

	const filter = text.trim() === '' ? allOf([]) : filterOf(text);
	const subjects = await subjectsOf(store, filter.needs);
	const matching = subjects.filter(subject => filter.matches(subject));
	if (!isGrouped) {
		return {ids: matching.map(({id}) => id)};
	}

	// No attempt's id has a # in it.
	const groups = [...groupBy(matching, ({intentId}) => `#${intentId}`)];
	return {
		ids: groups.flatMap(([heading, group]) => [heading, ...group.map(({id}) => id)]),
		headings: new Map(groups.map(([heading, [first]]) => [heading, first!.title])),
	};
}
