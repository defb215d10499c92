// Ranks sources by BM25, weighted by how recent they are and how they turned out.
import {isEnabled} from '../git/commands/config.js';
import type {Repository} from '../git/repository.js';
import type {Store} from '../store/store.js';
import {countPostings, visitPostings} from './postings.js';
import {openCorpus, type MemorySource, type Corpus} from './sources.js';
import {openIndex, type IndexedSource, type TermIndex} from './term-index.js';
import {termsOf} from './terms.js';

type Match = {
	score: number;
	/** The terms of the query that the source has. */
	matched: string[];
};

export type Hit = MemorySource & Match;

type SearchOptions = {
	/** 0 for no limit. */
	limit: number;
	/** Leave out text that was fetched from other people. */
	isOwnOnly: boolean;
};

/** BM25's `k1`: the lower it is, the sooner further repeats of a term stop adding to the score. */
const saturation = 1.2;

/** BM25's `b`: how far a source's length counts against it. */
const lengthEffect = 0.75;

/** Age takes away at most this share of a score, and half of that in `halfLifeMs`. */
const maxAgePenalty = 0.4;
const halfLifeMs = 90 * 24 * 60 * 60 * 1000;

export const maxQueryTextLength = 20_000;
const maxQueryTerms = 200;

function freshness({time}: IndexedSource, now: number): number {
	if (time === null) {
		return 1;
	}

	const ageMs = Math.max(now - time, 0);
	const decay = 2 ** (-ageMs / halfLifeMs);
	return (1 - maxAgePenalty) + (maxAgePenalty * decay);
}

/** BM25's inverse document frequency. */
function rarityOf(sourcesWithTerm: number, allSources: number): number {
	return Math.log(1 + ((allSources - sourcesWithTerm + 0.5) / (sourcesWithTerm + 0.5)));
}

/** The BM25 score of each source that has any of the terms. */
function matchTerms({sources, postings}: TermIndex, terms: readonly string[]): Map<IndexedSource, Match> {
	// The sum starts at 1, so that the mean is never 0.
	const meanTermCount = sources.reduce((total, {termCount}) => total + termCount, 1) / sources.length;
	const matches = new Map<IndexedSource, Match>();
	for (const term of terms) {
		const termPostings = postings.get(term) ?? [];
		const rarity = rarityOf(countPostings(termPostings), sources.length);
		visitPostings(termPostings, (sourceNumber, repeats) => {
			const source = sources[sourceNumber];
			if (!source) {
				throw new Error(`The index of memory has no source ${sourceNumber}.`);
			}

			const lengthPenalty = 1 - lengthEffect + (lengthEffect * source.termCount / meanTermCount);
			const match = matches.get(source) ?? {score: 0, matched: []};
			match.score += rarity * repeats * (saturation + 1) / (repeats + (saturation * lengthPenalty));
			match.matched.push(term);
			matches.set(source, match);
		});
	}

	return matches;
}

/** Best first. */
function rank(index: TermIndex, terms: readonly string[], isOwnOnly: boolean): Array<Match & {key: string}> {
	const matches = matchTerms(index, terms);
	const now = Date.now();
	return [...matches]
		.filter(([source]) => index.currentKeys.has(source.key) && (source.isOwn || !isOwnOnly))
		.map(([source, {score, matched}]) => ({
			key: source.key,
			matched,
			score: score * source.weight * freshness(source, now),
		}))
		.toSorted((a, b) => b.score - a.score);
}

export function queryTerms(text: string): string[] {
	const terms = new Set(termsOf(text.slice(0, maxQueryTextLength)));
	return [...terms].slice(0, maxQueryTerms);
}

/** Best first. A commit is left out if the attempt behind it was found too. */
export async function searchIndex(
	index: TermIndex,
	corpus: Corpus,
	terms: readonly string[],
	{limit, isOwnOnly}: SearchOptions,
): Promise<Hit[]> {
	const best = rank(index, terms, isOwnOnly).slice(0, limit || undefined);
	const sources = await corpus.load(best.map(({key}) => key));
	const allowed = sources.filter(({isOwn}) => isOwn || !isOwnOnly);
	const sourcesByKey = new Map(allowed.map(source => [source.key, source]));
	const commitsOfAttempts = new Set(sources.flatMap(({attempt}) => attempt?.links ?? []));
	return best.flatMap(match => {
		const source = sourcesByKey.get(match.key);
		return source && !commitsOfAttempts.has(source.id) ? [{...source, ...match}] : [];
	});
}

export async function searchMemory(store: Store, text: string, options: SearchOptions): Promise<Hit[]> {
	const corpus = await openCorpus(store);
	const terms = queryTerms(text);
	const index = await openIndex(store.repository, corpus, terms);
	return searchIndex(index, corpus, terms, options);
}

/** Whether other people's text may reach an agent. Only git config can allow it, never a cloned repository's files. */
export const trustsOthers = ({config}: Repository) => isEnabled(config, 'ait.contextFromOthers');
