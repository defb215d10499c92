// Applies a filter to all history.
import {readSummaries, type SummaryField, type Summary} from '../store/cache/summaries.js';
import {readIntentRecords} from '../store/records/intents.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';
import {groupBy} from '../system/lists.js';
import type {Subject} from './fields.js';
import type {Filter} from './filter.js';
import {listIntents, type Intent} from './intents.js';

/** The attempts that match, newest first, with the fields that the filter needs and `more`. */
export async function readSubjects<Field extends SummaryField>(store: Store, {needs, matches}: Pick<Filter, 'needs'> & Partial<Filter>, more: readonly Field[], limit?: number) {
	const fields = [...new Set([...needs, ...more])];
	const intents = fields.includes('intentId') ? await readIntentRecords(store) : undefined;
	const withIntent = <Row extends Subject>(row: Row) => intents?.size ? {...row, intent: intents.get(row.intentId!)} : row;
	const {summaries, unreadable} = await readSummaries(store, fields, {where: matches && (row => matches(withIntent(row))), limit});
	const subjects: Array<Subject & Pick<Summary, Field | 'id'>> = summaries.map(row => withIntent(row));
	return {subjects, unreadable};
}

/** Newest first. */
export async function matchAttempts(store: Store, filter: Filter, limit?: number): Promise<{ids: string[]; unreadable: Unreadable[]}> {
	const {subjects, unreadable} = await readSubjects(store, filter, [], limit);
	return {ids: subjects.map(({id}) => id), unreadable};
}

/** `id`, `status` and the title are the intent's own. For the other fields, one of its attempts has to match. */
export async function matchIntents(store: Store, filter: Filter): Promise<Intent[]> {
	const intents = await listIntents(store);
	const {subjects} = await readSubjects(store, {needs: filter.needs}, ['intentId']);
	const groups = groupBy(subjects, ({intentId}) => intentId);
	return intents.filter(intent => (groups.get(intent.id) ?? [{}]).some(subject => filter.matches({
		...subject, intent, id: intent.id, intentId: intent.id, title: intent.title, status: intent.status,
	})));
}

export type CommitMatch = {commit: string; attempt: string; intent: {id: string; title: string}; agent: string; status: string};

/** The commits of the attempts that match, their own and those that they landed as. `commit` is each one alone. */
export async function matchCommits(store: Store, filter: Filter): Promise<CommitMatch[]> {
	const {subjects} = await readSubjects(store, {needs: filter.needs}, ['commits', 'intentId', 'title', 'agent', 'status']);
	return subjects.flatMap(subject => subject.commits.toReversed().filter(commit => filter.matches({...subject, commits: [commit]})).map(commit => ({
		commit, attempt: subject.id, intent: {id: subject.intentId, title: subject.title}, agent: subject.agent, status: subject.status,
	})));
}
