// An inverted index in the disposable cache. Terms are spread over buckets, so that a search parses only those of its own.
import type {Repository} from '../git/repository.js';
import {readColumns, isWorthSaving, saveColumns} from '../store/cache/column-file.js';
import {groupBy, pagesOf} from '../system/lists.js';
import type {MemorySource, Corpus} from './sources.js';
import {termsOf} from './terms.js';

/** The number of terms, the time or null, the weight, and 1 if it is the user's own. */
export type Traits = [length: number, time: number | null, weight: number, isOwn: number];

/** A term's postings are pairs in a row: the place of a source in `keys`, and how often it has the term. */
type Stored = {keys: string[]; traits: Traits[]; postings: Map<string, number[]>};

/** `current` has the keys of the corpus. The index may have others too, of sources that have changed or gone. */
export type TermIndex = Stored & {current: ReadonlySet<string>};

const cacheName = 'recall-1';
const bucketCount = 256;

/** These terms share a bucket, since which of them a hand-off needs is known only after its first search. */
const landedBucket = 'landed';
const allBuckets = [...Array.from({length: bucketCount}, (_, number) => `terms-${number}`), landedBucket];

/** The term by which attempts that landed in a file are found. No word has a space in it. */
export const landedTerm = (file: string) => `landed ${file}`;

const bucketOf = (term: string) => term.includes(' ') ? landedBucket : allBuckets[[...term].reduce((hash, character) => ((hash * 31) + character.codePointAt(0)!) % 1_000_003, 0) % bucketCount]!;

function readIndex(repository: Repository, buckets: readonly string[]): Stored {
	const columns = readColumns(repository, cacheName, ['keys', 'traits', ...new Set(buckets)]);
	// The checksums vouch for the shape.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	const column = <Item>(name: string) => (columns?.get(name) ?? []) as Item[];
	return {keys: column<string>('keys'), traits: column<Traits>('traits'), postings: new Map(buckets.flatMap(name => column<[string, number[]]>(name)))};
}

function add({keys, traits, postings}: Stored, key: string, source: MemorySource | undefined): void {
	const {title = '', text = '', files = [], attempt} = source ?? {};
	const titleTerms = termsOf(title);
	const terms = [...titleTerms, ...titleTerms, ...termsOf(text), ...new Set(termsOf(files.join(' ')))];
	const landed = attempt?.status === 'applied' ? files.map(file => landedTerm(file)) : [];
	for (const [term, repeats] of groupBy([...terms, ...landed], term => term)) {
		const list = postings.get(term) ?? [];
		list.push(keys.length, repeats.length);
		postings.set(term, list);
	}

	keys.push(key);
	traits.push([terms.length, source?.time ?? null, source?.weight ?? 0, Number(source?.isOwn ?? false)]);
}

/** The index without the sources that have changed or gone. */
function compacted({keys, traits, postings}: Stored, wanted: ReadonlySet<string>): Stored {
	let kept = 0;
	const places = keys.map(key => wanted.has(key) ? kept++ : -1);
	const renumbered = new Map<string, number[]>();
	for (const [term, list] of postings) {
		const remaining: number[] = [];
		for (let index = 0; index < list.length; index += 2) {
			if (places[list[index]!] !== -1) {
				remaining.push(places[list[index]!]!, list[index + 1]!);
			}
		}

		if (remaining.length > 0) {
			renumbered.set(term, remaining);
		}
	}

	return {keys: keys.filter(key => wanted.has(key)), traits: traits.filter((_, place) => places[place] !== -1), postings: renumbered};
}

function missingFrom({keys}: Stored, corpus: Corpus, limit: number): string[] {
	const known = new Set(keys);
	return corpus.keys.filter(key => !known.has(key)).slice(0, limit);
}

async function catchUp(index: Stored, corpus: Corpus, missing: readonly string[]): Promise<Stored> {
	for (const page of pagesOf(missing, 128)) {
		const sources = await corpus.load(page);
		const byKey = new Map(sources.map(source => [source.key, source]));
		for (const key of page) {
			add(index, key, byKey.get(key));
		}
	}

	return index;
}

/** An index that has the postings of `terms` and of landed files, and takes in up to `limit` sources that it lacked. */
export async function openIndex(repository: Repository, corpus: Corpus, terms: readonly string[], limit = Number.POSITIVE_INFINITY): Promise<TermIndex> {
	const current = new Set(corpus.keys);
	const partial = readIndex(repository, [...terms.map(term => bucketOf(term)), landedBucket]);
	const missing = missingFrom(partial, corpus, limit);
	if (!isWorthSaving(missing.length, corpus.keys.length)) {
		return {...await catchUp(partial, corpus, missing), current};
	}

	const index = compacted(readIndex(repository, allBuckets), current);
	await catchUp(index, corpus, missingFrom(index, corpus, limit));
	const buckets = groupBy(index.postings, ([term]) => bucketOf(term));
	saveColumns(repository, cacheName, [['keys', index.keys], ['traits', index.traits], ...allBuckets.map(name => [name, buckets.get(name) ?? []] as const)]);
	return {...index, current};
}
