import {retryOnConflict} from '../git/commands/refs.js';
import type {Attempt} from '../store/attempt.js';
import {loadAttempts, reloadAttempt} from '../store/lookup.js';
import {amendUnlessChanged, type Amendment} from '../store/records/append.js';
import type {EventDraft, Link} from '../store/records/event-data.js';
import type {Store} from '../store/store.js';
import {sha256} from '../system/hash.js';
import {attributedEvents} from './attribution.js';

const idLength = 32;

/** The same in every clone that finds this link, so that merging their records keeps one event. */
export function linkId({commit, head, holds, lines}: Link): string {
	const files = lines?.map(({path, ranges, turns}) => turns ? [path, ranges, turns] : [path, ranges]);
	return sha256(JSON.stringify([commit, head, holds, files])).slice(0, idLength);
}

const isRecorded = ({events}: Attempt, id: string) => events.some(event => event.id === id);

async function amend(store: Store, attempt: Attempt, plan: (current: Attempt) => Amendment): Promise<Attempt> {
	return retryOnConflict(async isRetry => {
		const current = isRetry ? await reloadAttempt(store, attempt.id) : attempt;
		return amendUnlessChanged(store, current, plan(current));
	});
}

/** An event for each link that the record lacks. */
function newEvents(attempt: Attempt, links: readonly Link[]) {
	const events = links.map(data => ({type: 'linked' as const, id: linkId(data), data}));
	return events.filter(({id}) => !isRecorded(attempt, id));
}

/** Adds links to the shared record. */
export async function recordLinks(store: Store, attempt: Attempt, links: readonly Link[]): Promise<Attempt> {
	const attributed = await attributedEvents(store.repository, attempt, links.map(({commit}) => commit));
	return amend(store, attempt, current => ({events: [...newEvents(current, links), ...attributed]}));
}

function latestClock({id, events}: Attempt): number {
	const latest = events.at(-1);
	if (!latest) {
		throw new Error(`Attempt ${id} was read without its events.`);
	}

	return latest.clock;
}

/** Keeps links in this clone alone. If each clone added them to the record, every pull would make copies diverge. */
export async function keepLinks(store: Store, attempt: Attempt, links: readonly Link[]): Promise<Attempt> {
	const commits = new Set(links.map(({commit}) => commit));
	return amend(store, attempt, current => {
		const others = (current.facts.inferred ?? []).filter(({data}) => !commits.has(data.commit));
		const when = {clock: latestClock(current), time: new Date().toISOString()};
		const added = newEvents(current, links).map(({id, data}) => ({id, ...when, data}));
		return {facts: {inferred: [...others, ...added]}};
	});
}

function planPublishing(attempt: Attempt, attributed: readonly EventDraft[]): Amendment {
	// A link that was found before an undo would come after it in the record, and mark the attempt as landed again.
	const undoClock = attempt.events.findLast(({type}) => type === 'unapplied')?.clock ?? 0;
	const inferred = attempt.facts.inferred ?? [];
	const links = inferred.map(({clock, data}) => clock < undoClock ? {...data, holds: undefined} : data);
	return {events: [...newEvents(attempt, links), ...attributed], facts: {inferred: undefined}};
}

/** Moves the links that this clone inferred into the shared records, and returns the attempts that had any. */
export async function publishInferredLinks(store: Store, ids: readonly string[]): Promise<Attempt[]> {
	const {attempts} = await loadAttempts(store, ids);
	const published: Attempt[] = [];
	for (const attempt of attempts.filter(({facts}) => facts.inferred?.length)) {
		const commits = attempt.facts.inferred?.map(({data}) => data.commit) ?? [];
		const attributed = await attributedEvents(store.repository, attempt, commits);
		published.push(await amend(store, attempt, current => planPublishing(current, attributed)));
	}

	return published;
}
