// Finds the attempts, intents or commits in all history that match a filter.
//
//   tokens.ts, parse.ts          a query's text becomes a tree
//   fields.ts, value-tests.ts    what a query can ask, and what its operators mean
//   filter.ts, flag-filter.ts    a filter from a query, or from flags such as `--agent`
//   intents.ts                   intents, with the status that their attempts give them
//   paths.ts                     globs of files
import {readSummaries, type SummaryField, type Summary} from '../store/cache/summaries.js';
import {readIntentRecords} from '../store/records/intents.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';
import {groupBy} from '../system/lists.js';
import type {Subject} from './fields.js';
import type {Filter} from './filter.js';
import {listIntents, type Intent} from './intents.js';

/** The attempts that match, newest first, with the fields that the filter needs and `extraFields`. */
export async function readSubjects<Field extends SummaryField>(
	store: Store,
	{needs, matches}: Pick<Filter, 'needs'> & Partial<Filter>,
	extraFields: readonly Field[],
	limit?: number,
) {
	const fields = [...new Set([...needs, ...extraFields])];
	const intents = fields.includes('intentId') ? await readIntentRecords(store) : undefined;
	const withIntent = <Row extends Subject>(row: Row) => {
		// Many repositories have no intent records, and are spared a copy of every row.
		if (!intents?.size || row.intentId === undefined) {
			return row;
		}

		return {...row, intent: intents.get(row.intentId)};
	};

	const where = matches ? (row: Subject) => matches(withIntent(row)) : undefined;
	const {summaries, unreadable} = await readSummaries(store, fields, {where, limit});
	const subjects: Array<Subject & Pick<Summary, Field | 'id'>> = summaries.map(row => withIntent(row));
	return {subjects, unreadable};
}

/** Newest first. */
export async function matchAttempts(
	store: Store,
	filter: Filter,
	limit?: number,
): Promise<{ids: string[]; unreadable: Unreadable[]}> {
	const {subjects, unreadable} = await readSubjects(store, filter, [], limit);
	return {ids: subjects.map(({id}) => id), unreadable};
}

const asSubject = (intent: Intent, attempt: Subject): Subject => ({
	...attempt,
	intent,
	id: intent.id,
	intentId: intent.id,
	title: intent.title,
	status: intent.status,
});

/** `id`, `status` and the title are the intent's own. For the other fields, one of its attempts has to match. */
export async function matchIntents(store: Store, filter: Filter): Promise<Intent[]> {
	const intents = await listIntents(store);
	const {subjects} = await readSubjects(store, {needs: filter.needs}, ['intentId']);
	const attemptsByIntent = groupBy(subjects, ({intentId}) => intentId);
	return intents.filter(intent => {
		// An intent with no attempts is tested once, with nothing known of the other fields.
		const attempts: Subject[] = attemptsByIntent.get(intent.id) ?? [{}];
		return attempts.some(attempt => filter.matches(asSubject(intent, attempt)));
	});
}

export type CommitMatch = {
	commit: string;
	attempt: string;
	intent: {id: string; title: string};
	agent: string;
	status: string;
};

/**
The commits of the attempts that match: their own, and those that they landed as. Each is tested by itself, as if it
were its attempt's only commit.
*/
export async function matchCommits(store: Store, filter: Filter): Promise<CommitMatch[]> {
	const shownFields = ['commits', 'intentId', 'title', 'agent', 'status'] as const;
	const {subjects} = await readSubjects(store, {needs: filter.needs}, shownFields);
	return subjects.flatMap(subject => {
		const commits = subject.commits.toReversed().filter(commit => filter.matches({...subject, commits: [commit]}));
		return commits.map(commit => ({
			commit,
			attempt: subject.id,
			intent: {id: subject.intentId, title: subject.title},
			agent: subject.agent,
			status: subject.status,
		}));
	});
}
