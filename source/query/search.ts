// Applies a filter to all history.
import {readIntentRecords} from '../store/intents.js';
import type {Unreadable} from '../store/record.js';
import type {Store} from '../store/store.js';
import {readSummaries, type SummaryField, type Summary} from '../store/summaries.js';
import {groupBy} from '../system/lists.js';
import type {Subject} from './fields.js';
import type {Filter} from './filter.js';
import {listIntents, type Intent} from './intents.js';

export async function readSubjects<Field extends SummaryField>(store: Store, {needs}: Pick<Filter, 'needs'>, more: readonly Field[]) {
	const fields = [...new Set([...needs, ...more])];
	const [{summaries, unreadable}, intents] = await Promise.all([readSummaries(store, fields), fields.includes('intentId') ? readIntentRecords(store) : undefined]);
	const subjects: Array<Subject & Pick<Summary, Field | 'id'>> = intents?.size ? summaries.map(summary => ({...summary, intent: intents.get(summary.intentId)})) : summaries;
	return {subjects, unreadable};
}

/** Newest first. */
export async function matchAttempts(store: Store, filter: Filter): Promise<{ids: string[]; unreadable: Unreadable[]}> {
	const {subjects, unreadable} = await readSubjects(store, filter, []);
	return {ids: subjects.filter(subject => filter.matches(subject)).map(({id}) => id), unreadable};
}

/** `id`, `status` and the title are the intent's own. For the other fields, one of its attempts has to match. */
export async function matchIntents(store: Store, filter: Filter): Promise<Intent[]> {
	const intents = await listIntents(store);
	const {subjects} = await readSubjects(store, filter, ['intentId']);
	const groups = groupBy(subjects, ({intentId}) => intentId);
	return intents.filter(intent => (groups.get(intent.id) ?? [{}]).some(subject => filter.matches({
		...subject, intent, id: intent.id, intentId: intent.id, title: intent.title, status: intent.status,
	})));
}

export type CommitMatch = {commit: string; attempt: string; intent: {id: string; title: string}; agent: string; status: string};

/** The commits of the attempts that match, their own and those that they landed as. `commit` is each one alone. */
export async function matchCommits(store: Store, filter: Filter): Promise<CommitMatch[]> {
	const {subjects} = await readSubjects(store, filter, ['commits', 'intentId', 'title', 'agent', 'status']);
	return subjects.flatMap(subject => subject.commits.toReversed().filter(commit => filter.matches({...subject, commits: [commit]})).map(commit => ({
		commit, attempt: subject.id, intent: {id: subject.intentId, title: subject.title}, agent: subject.agent, status: subject.status,
	})));
}
