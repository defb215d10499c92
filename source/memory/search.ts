// Ranks sources by BM25, weighted by how recent they are and how they turned out.
import {isEnabled} from '../git/commands/config.js';
import type {Repository} from '../git/repository.js';
import type {Store} from '../store/store.js';
import {openCorpus, type MemorySource, type Corpus} from './sources.js';
import {openIndex, type TermIndex} from './term-index.js';
import {termsOf} from './terms.js';

export type Hit = MemorySource & {score: number; /** The terms of the query that it has. */ matched: string[]};

export type SearchOptions = {
	limit: number;
	/** Leave out text that was fetched from other people. */
	isOwnOnly: boolean;
};

const saturation = 1.2;
const lengthEffect = 0.75;
const halfLife = 90 * 86_400_000;
const maxTerms = 200;

/** Age takes away at most two fifths. */
const freshness = (time: number | null, now: number) => time === null ? 1 : 0.6 + (0.4 * (2 ** (-Math.max(now - time, 0) / halfLife)));

function rank({keys, traits, postings}: TermIndex, terms: readonly string[], isWanted: (place: number) => boolean): Array<{key: string; score: number; matched: string[]}> {
	const meanLength = traits.reduce((total, [length]) => total + length, 1) / traits.length;
	const found = new Map<number, {score: number; matched: string[]}>();
	for (const term of terms) {
		const list = postings.get(term) ?? [];
		const rarity = Math.log(1 + ((keys.length - (list.length / 2) + 0.5) / ((list.length / 2) + 0.5)));
		for (let index = 0; index < list.length; index += 2) {
			const [place, repeats] = [list[index]!, list[index + 1]!];
			const entry = found.get(place) ?? {score: 0, matched: []};
			entry.score += rarity * repeats * (saturation + 1) / (repeats + (saturation * (1 - lengthEffect + (lengthEffect * traits[place]![0] / meanLength))));
			entry.matched.push(term);
			found.set(place, entry);
		}
	}

	const now = Date.now();
	return [...found].filter(([place]) => isWanted(place))
		.map(([place, {score, matched}]) => ({key: keys[place]!, matched, score: score * traits[place]![2] * freshness(traits[place]![1], now)}))
		.toSorted((a, b) => b.score - a.score);
}

export const queryTerms = (text: string) => [...new Set(termsOf(text.slice(0, 20_000)))].slice(0, maxTerms);

/** Best first. */
export async function searchIndex(index: TermIndex, corpus: Corpus, terms: readonly string[], {limit, isOwnOnly}: SearchOptions): Promise<Hit[]> {
	const best = rank(index, terms, place => index.current.has(index.keys[place]!) && (!isOwnOnly || index.traits[place]![3] === 1)).slice(0, limit || undefined);
	const sources = await corpus.load(best.map(({key}) => key));
	const byKey = new Map(sources.filter(({isOwn}) => isOwn || !isOwnOnly).map(source => [source.key, source]));
	const landed = new Set(sources.flatMap(({attempt}) => attempt?.links ?? []));
	return best.flatMap(hit => byKey.has(hit.key) ? [{...byKey.get(hit.key)!, ...hit}] : []).filter(({id}) => !landed.has(id));
}

export async function searchMemory(store: Store, text: string, options: SearchOptions): Promise<Hit[]> {
	const [corpus, terms] = [await openCorpus(store), queryTerms(text)];
	return searchIndex(await openIndex(store.repository, corpus, terms), corpus, terms, options);
}

/** Only git config can say so, since a cloned repository's own files must not. */
export const trustsOthers = ({config}: Repository) => isEnabled(config, 'ait.contextFromOthers');
