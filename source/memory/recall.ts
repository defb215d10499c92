// Picks, from all that is remembered, what bears on one task. docs/memory.md gives the user's view.
//
//   sources.ts                           attempts, notes, commits and instruction files, in one shape
//   notes.ts, instruction-files.ts       two of those sources; lint.ts checks the notes
//   terms.ts, term-index.ts, search.ts   text becomes terms, terms are indexed, and sources are ranked by them
//   brief.ts                             what was recalled, as Markdown for an agent
//   digest.ts                            an overview of memory, for a person
import {readStatus} from '../git/commands/status.js';
import {statePath, type Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {Records} from '../store/cache/record-table.js';
import {loadAttemptsWhere, type Summary} from '../store/cache/summaries.js';
import {reloadAttempt} from '../store/lookup.js';
import {idPattern} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {listDirectory} from '../system/files/read.js';
import {intactWorkspace} from '../workspace/locate.js';
import {sectionsLoadedByAgent} from './instruction-files.js';
import {
	maxQueryTextLength, queryTerms, trustsOthers, searchIndex, type Hit,
} from './search.js';
import {isOwnText, openCorpus} from './sources.js';
import {landedTerm, openIndex} from './term-index.js';
import {isTopical, termsOf, pathsIn} from './terms.js';

type RecallTask = {
	/** Its title, description and prompt. Empty if none is known yet. */
	text: string;
	intentId?: string;
	/** The attempt that is asking, which need not hear of itself. */
	attemptId?: string;
	/** The instruction files that its agent reads by itself. */
	loads?: readonly string[];
	/** At most so many new sources are indexed before the search. Without it, all are. */
	catchUpLimit?: number;
};

export type AttemptInFiles = {attempt: Attempt; files: string[]};

export type Recall = {
	/** Earlier attempts at the same intent, newest first. */
	tried: Attempt[];
	related: Hit[];
	/** Applied attempts that changed the files in question, with those files. */
	landed: AttemptInFiles[];
	/** Attempts at other intents that are running on this machine. */
	live: AttemptInFiles[];
};

/** How many of each are kept. */
const limits = {
	tried: 8,
	live: 8,
	relatedCandidates: 20,
	related: 8,
	namedFiles: 20,
	filesInQuestion: 30,
	landedCandidates: 8,
	landed: 4,
};

/** A related hit must score at least a third of what the best one does. */
const maxScoreRatio = 3;

const hasEnded = ({status}: Attempt) => !['queued', 'blocked', 'running'].includes(status);

/** One word in common with a long task is chance. A short task, or a source with a short title, needs fewer. */
function isRelevant(hit: Hit, taskTopics: readonly string[], namedFiles: readonly string[]): boolean {
	if (hit.files.some(file => namedFiles.includes(file))) {
		return true;
	}

	const sharedTopics = hit.matched.filter(term => isTopical(term));
	const titleTopics = [...new Set(termsOf(hit.title))].filter(term => isTopical(term));
	const shareOfTitle = titleTopics.filter(term => sharedTopics.includes(term)).length / titleTopics.length;
	const shareOfTask = sharedTopics.length / taskTopics.length;
	return shareOfTask >= 0.5 || (sharedTopics.length >= 2 && (shareOfTask >= 0.25 || shareOfTitle >= 0.5));
}

/** `hits` must be in order, best first. */
function keepBestHits(hits: readonly Hit[]): Hit[] {
	const [best] = hits;
	return best ? hits.filter(({score}) => score >= best.score / maxScoreRatio).slice(0, limits.related) : [];
}

async function findSameIntent(store: Store, {intentId, attemptId}: RecallTask, isOwnOnly: boolean): Promise<Attempt[]> {
	if (intentId === undefined) {
		return [];
	}

	const isWanted = (summary: Pick<Summary, 'id' | 'intentId' | 'isOwn'>) =>
		summary.intentId === intentId && summary.id !== attemptId && (summary.isOwn || !isOwnOnly);
	const {attempts} = await loadAttemptsWhere(store, ['intentId', 'isOwn'], isWanted, limits.tried);
	return attempts.filter(attempt => isOwnText(attempt) || !isOwnOnly);
}

/** The files that the task names, that earlier attempts at it changed, or that the best hit changed if an attempt. */
function filesInQuestion(namedFiles: readonly string[], tried: readonly Attempt[], bestHit: Hit | undefined) {
	const triedFiles = tried.flatMap(attempt => attempt.files.map(file => file.path));
	const relatedFiles = bestHit?.attempt ? bestHit.files : [];
	return new Set([...namedFiles, ...triedFiles, ...relatedFiles].slice(0, limits.filesInQuestion));
}

function toLanded({id, attempt, files}: Hit, wantedFiles: ReadonlySet<string>): AttemptInFiles {
	if (!attempt) {
		throw new Error(`The index lists ${id} as landed, but it is not an attempt.`);
	}

	return {attempt, files: files.filter(file => wantedFiles.has(file))};
}

async function recallPastWork(store: Store, task: RecallTask, isOwnOnly: boolean): Promise<Omit<Recall, 'live'>> {
	const [corpus, sameIntent] = await Promise.all([openCorpus(store), findSameIntent(store, task, isOwnOnly)]);
	const tried = sameIntent.filter(attempt => hasEnded(attempt));
	const terms = queryTerms(task.text);
	const topics = terms.filter(term => isTopical(term));
	const namedFiles = pathsIn(task.text.slice(0, maxQueryTextLength)).slice(0, limits.namedFiles);
	const index = await openIndex(store.repository, corpus, terms, task.catchUpLimit);

	const knownIds = new Set([task.attemptId, ...sameIntent.map(({id}) => id)]);
	const knownSections = sectionsLoadedByAgent(corpus.instructions, task.loads ?? []);
	const isKnown = ({id, kind, text}: Hit) => knownIds.has(id) || (kind === 'file' && knownSections.has(text));
	const hits = await searchIndex(index, corpus, terms, {limit: limits.relatedCandidates, isOwnOnly});
	const candidates = hits
		.filter(hit => isRelevant(hit, topics, namedFiles) && !isKnown(hit))
		.filter(({attempt}) => !attempt || hasEnded(attempt));
	const related = keepBestHits(candidates);

	const files = filesInQuestion(namedFiles, tried, related[0]);
	const landedTerms = [...files].map(file => landedTerm(file));
	const landedHits = await searchIndex(index, corpus, landedTerms, {limit: limits.landedCandidates, isOwnOnly});
	const landed = landedHits
		.filter(({id}) => !knownIds.has(id) && !related.some(hit => hit.id === id))
		.slice(0, limits.landed)
		.map(hit => toLanded(hit, files));
	return {tried, related, landed};
}

/** A running attempt's record lags behind its workspace, so both are read. */
async function withFilesSoFar(repository: Repository, attempt: Attempt): Promise<AttemptInFiles> {
	const workspace = intactWorkspace(repository, attempt);
	const status = workspace ? await readStatus(workspace, 'normal').catch(() => undefined) : undefined;
	const changes = [...attempt.files, ...status?.entries ?? []];
	return {attempt, files: [...new Set(changes.map(({path}) => path))]};
}

/** Reads an attempt as it is now. An empty table of records takes the new tips, so the store's own does not change. */
async function peekAtAttempt(store: Store, id: string): Promise<Attempt | undefined> {
	return reloadAttempt({...store, records: new Records()}, id).catch(() => undefined);
}

async function findLive(store: Store, task: RecallTask, isOwnOnly: boolean): Promise<AttemptInFiles[]> {
	const newestIds = listDirectory(statePath(store.repository, 'live'))
		.filter(id => id !== task.attemptId && idPattern.test(id))
		.toSorted()
		.slice(-limits.live);
	const attempts = await Promise.all(newestIds.map(async id => peekAtAttempt(store, id)));
	// Attempts at the same intent are left out, since they are meant to change the same files.
	const others = attempts
		.filter(attempt => attempt !== undefined)
		.filter(attempt => attempt.isLive && attempt.intent.id !== task.intentId)
		.filter(attempt => isOwnText(attempt) || !isOwnOnly);
	const live = await Promise.all(others.map(async attempt => withFilesSoFar(store.repository, attempt)));
	return live.filter(({attempt, files}) => files.length > 0 || attempt.scope !== undefined);
}

export async function recall(store: Store, task: RecallTask): Promise<Recall> {
	const isOwnOnly = !trustsOthers(store.repository);
	const [past, live] = await Promise.all([
		task.text.trim() === '' ? {tried: [], related: [], landed: []} : recallPastWork(store, task, isOwnOnly),
		findLive(store, task, isOwnOnly),
	]);
	return {...past, live};
}
