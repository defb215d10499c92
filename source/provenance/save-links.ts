import {createHash} from 'node:crypto';
import {retryOnConflict} from '../git/commands/refs.js';
import type {Attempt} from '../store/attempt.js';
import {loadAttempts, reloadAttempt} from '../store/lookup.js';
import {amendUnlessChanged, type Amendment} from '../store/records/append.js';
import type {Link} from '../store/records/events.js';
import type {Store} from '../store/store.js';

/** The same in every clone that finds this link, so that merging their records keeps one event. */
const linkId = ({commit, head, holds, lines}: Link) =>
	createHash('sha256').update(JSON.stringify([commit, head, holds, lines?.map(({path, ranges}) => [path, ranges])])).digest('hex').slice(0, 32);

const isRecorded = ({events}: Attempt, id: string) => events.some(event => event.id === id);

async function amend(store: Store, attempt: Attempt, plan: (current: Attempt) => Amendment): Promise<Attempt> {
	return retryOnConflict(async isRetry => {
		const current = isRetry ? await reloadAttempt(store, attempt.id) : attempt;
		return amendUnlessChanged(store, current, plan(current));
	});
}

const asEvents = (attempt: Attempt, links: readonly Link[]) =>
	links.map(data => ({type: 'linked' as const, id: linkId(data), data})).filter(({id}) => !isRecorded(attempt, id));

/** Adds links to the shared record. */
export const recordLinks = async (store: Store, attempt: Attempt, links: readonly Link[]) =>
	amend(store, attempt, current => ({events: asEvents(current, links)}));

/** Keeps links in this clone alone. Were each clone to add them to the record, every pull would make the copies diverge. */
export const keepLinks = async (store: Store, attempt: Attempt, links: readonly Link[]) => amend(store, attempt, current => {
	const others = (current.facts.inferred ?? []).filter(({data}) => !links.some(({commit}) => commit === data.commit));
	const found = {clock: current.events.at(-1)!.clock, time: new Date().toISOString()};
	return {facts: {inferred: [...others, ...asEvents(current, links).map(({id, data}) => ({id, ...found, data}))]}};
});

/** Moves the links that this clone inferred into the shared records, and returns the attempts that had any. */
export async function publishInferredLinks(store: Store, ids: readonly string[]): Promise<Attempt[]> {
	const {attempts} = await loadAttempts(store, ids);
	const published: Attempt[] = [];
	for (const attempt of attempts.filter(({facts}) => facts.inferred?.length)) {
		published.push(await amend(store, attempt, current => {
			// Published now, a link would come after an undo that had set it aside.
			const undone = current.events.findLast(({type}) => type === 'unapplied')?.clock ?? 0;
			const links = (current.facts.inferred ?? []).map(({clock, data}) => clock < undone ? {...data, holds: undefined} : data);
			return {events: asEvents(current, links), facts: {inferred: undefined}};
		}));
	}

	return published;
}
