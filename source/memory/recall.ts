// Picks, from all that is remembered, what bears on one task.
import {readStatus} from '../git/commands/status.js';
import {statePath, type Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {Records} from '../store/cache/record-table.js';
import {loadAttemptsWhere} from '../store/cache/summaries.js';
import {reloadAttempt} from '../store/lookup.js';
import {idPattern} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {listDirectory} from '../system/files/read.js';
import {intactWorkspace} from '../workspace/locate.js';
import {textsLoaded} from './instruction-files.js';
import {
	queryTerms, trustsOthers, searchIndex, type Hit,
} from './search.js';
import {isOwnText, openCorpus} from './sources.js';
import {landedTerm, openIndex} from './term-index.js';
import {isTopical, termsOf, pathsIn} from './terms.js';

export type RecallTask = {
	/** Its title, description and prompt. Empty if none is known yet. */
	text: string;
	intentId?: string;
	/** The attempt that is asking, which need not hear of itself. */
	attemptId?: string;
	/** The instruction files that its agent reads by itself. */
	loads?: readonly string[];
	/** How many sources may be indexed first, if not all that need it. */
	catchUpLimit?: number;
};

export type Recall = {
	/** Earlier attempts at the same intent, newest first. */
	tried: Attempt[];
	related: Hit[];
	/** Applied attempts that changed the files in question, with those files. */
	landed: Array<{attempt: Attempt; files: string[]}>;
	/** Attempts at other intents that are running on this machine. */
	live: Array<{attempt: Attempt; files: string[]}>;
};

/** One word in common with a long task is chance. A short task, or a source with a short title, needs fewer. */
function isRelevant({matched, title, files}: Hit, topical: readonly string[], named: readonly string[]): boolean {
	const shared = matched.filter(term => isTopical(term));
	const heading = [...new Set(termsOf(title))].filter(term => isTopical(term));
	const ofHeading = heading.filter(term => shared.includes(term)).length / heading.length;
	const ofTask = shared.length / topical.length;
	return files.some(file => named.includes(file)) || ofTask >= 0.5 || (shared.length >= 2 && (ofTask >= 0.25 || ofHeading >= 0.5));
}

async function findTried(store: Store, {intentId, attemptId}: RecallTask, isOwnOnly: boolean): Promise<Attempt[]> {
	if (intentId === undefined) {
		return [];
	}

	const {attempts} = await loadAttemptsWhere(store, ['intentId', 'isOwn'], row => row.intentId === intentId && row.id !== attemptId && (row.isOwn || !isOwnOnly), 8);
	return attempts.filter(attempt => isOwnText(attempt) || !isOwnOnly);
}

const hasEnded = ({status}: Attempt) => !['queued', 'blocked', 'running'].includes(status);

async function recallText(store: Store, task: RecallTask, isOwnOnly: boolean): Promise<Omit<Recall, 'live'>> {
	const {repository} = store;
	const [corpus, attempts] = await Promise.all([openCorpus(store), findTried(store, task, isOwnOnly)]);
	const tried = attempts.filter(attempt => hasEnded(attempt));
	const terms = queryTerms(task.text);
	const named = pathsIn(task.text.slice(0, 20_000)).slice(0, 20);
	const loaded = textsLoaded(corpus.instructions, task.loads ?? []);
	const told = new Set([task.attemptId, ...attempts.map(({id}) => id)]);
	const index = await openIndex(repository, corpus, terms, task.catchUpLimit);
	const hits = await searchIndex(index, corpus, terms, {limit: 20, isOwnOnly});
	const relevant = hits.filter(hit => isRelevant(hit, terms.filter(term => isTopical(term)), named));
	const fresh = relevant.filter(({id, kind, text, attempt}) => !told.has(id) && (kind !== 'file' || !loaded.has(text)) && (!attempt || hasEnded(attempt)));
	const related = fresh.filter(({score}) => score >= fresh[0]!.score / 3).slice(0, 8);

	const files = new Set([...named, ...tried.flatMap(attempt => attempt.files.map(file => file.path)), ...related[0]?.attempt ? related[0].files : []].slice(0, 30));
	const inFiles = await searchIndex(index, corpus, [...files].map(file => landedTerm(file)), {limit: 8, isOwnOnly});
	const landed = inFiles.filter(({id}) => !told.has(id) && !related.some(hit => hit.id === id)).slice(0, 4);
	return {tried, related, landed: landed.map(hit => ({attempt: hit.attempt!, files: hit.files.filter(file => files.has(file))}))};
}

/** A running attempt's record lags behind its workspace. */
async function filesUnderWay(repository: Repository, attempt: Attempt): Promise<string[]> {
	const workspace = intactWorkspace(repository, attempt);
	const status = workspace && await readStatus(workspace, 'normal').catch(() => undefined);
	return [...new Set([...attempt.files, ...status?.entries ?? []].map(({path}) => path))];
}

async function findLive(store: Store, {attemptId, intentId}: RecallTask, isOwnOnly: boolean): Promise<Recall['live']> {
	const ids = listDirectory(statePath(store.repository, 'live')).filter(id => id !== attemptId && idPattern.test(id)).toSorted().slice(-8);
	const attempts = await Promise.all(ids.map(async id => reloadAttempt({...store, records: new Records()}, id).catch(() => undefined)));
	// Rivals are meant to change the same files.
	const others = attempts.filter(attempt => attempt !== undefined).filter(attempt => attempt.isLive && attempt.intent.id !== intentId && (isOwnText(attempt) || !isOwnOnly));
	const live = await Promise.all(others.map(async attempt => ({attempt, files: await filesUnderWay(store.repository, attempt)})));
	return live.filter(({attempt, files}) => files.length > 0 || attempt.scope);
}

export async function recall(store: Store, task: RecallTask): Promise<Recall> {
	const isOwnOnly = !trustsOthers(store.repository);
	const [past, live] = await Promise.all([
		task.text.trim() === '' ? {tried: [], related: [], landed: []} : recallText(store, task, isOwnOnly),
		findLive(store, task, isOwnOnly),
	]);
	return {...past, live};
}
