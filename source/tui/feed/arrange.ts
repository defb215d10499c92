// Which attempts the list has, and in what order.
import {queryFilter, wordsFilter, allOf} from '../../query/filter.js';
import {readSubjects} from '../../query/search.js';
import type {SummaryField} from '../../store/cache/summaries.js';
import {waitingFirst} from '../../store/live.js';
import type {Store} from '../../store/store.js';
import {groupBy} from '../../system/lists.js';
import type {State} from '../state.js';

type Arrangement = {ids: string[]; headings?: Map<string, string>};

/** Text with an operator in it is a query, and fails if it is not a whole one yet. Any other is words to look for. */
const filterOf = (text: string) => /[=<>~]|\sin\s*\(/iu.test(text) ? queryFilter(text) : wordsFilter(text);

type Subjects = Awaited<ReturnType<typeof readSubjects<'intentId' | 'title'>>>['subjects'];

/** Each key that is typed asks again, mostly for the same fields of the same store. */
const subjectCache = new WeakMap<Store, {fields: Set<SummaryField>; subjects: Subjects}>();

/** A summary of every attempt, with at least these fields. */
export async function subjectsOf(store: Store, wanted: readonly SummaryField[]): Promise<Subjects> {
	const cached = subjectCache.get(store);
	if (cached && wanted.every(field => cached.fields.has(field))) {
		return cached.subjects;
	}

	const fields = new Set([...cached?.fields ?? [], ...wanted]);
	const {subjects} = await readSubjects(store, {needs: [...fields]}, ['intentId', 'title']);
	subjectCache.set(store, {fields, subjects});
	return subjects;
}

function groupByIntent(subjects: Subjects): Arrangement {
	const ids: string[] = [];
	const headings = new Map<string, string>();
	// A heading's id cannot be an attempt's, since none of those has a # in it.
	for (const [headingId, group] of groupBy(subjects, ({intentId}) => `#${intentId}`)) {
		for (const {id, title} of group) {
			if (!headings.has(headingId)) {
				headings.set(headingId, title);
				ids.push(headingId);
			}

			ids.push(id);
		}
	}

	return {ids, headings};
}

type Wanted = Pick<State, 'filter' | 'isGrouped'> & {waiting: readonly string[]};

export async function arrange(store: Store, wanted: Wanted): Promise<Arrangement> {
	const isFiltered = wanted.filter.trim() !== '';
	if (!isFiltered && !wanted.isGrouped) {
		return {ids: waitingFirst(store.records.ids(), wanted.waiting)};
	}

	const filter = isFiltered ? filterOf(wanted.filter) : allOf([]);
	const subjects = await subjectsOf(store, filter.needs);
	const matching = subjects.filter(subject => filter.matches(subject));
	return wanted.isGrouped ? groupByIntent(matching) : {ids: waitingFirst(matching.map(({id}) => id), wanted.waiting)};
}
