// An inverted index of memory, in the disposable cache. Terms are spread over buckets, each a column of the file, so
// that a search parses only the buckets of its own terms.
import type {Repository} from '../git/repository.js';
import {
	readColumns, isWorthSaving, saveColumns, type Column,
} from '../store/cache/column-file.js';
import {groupBy, pagesOf} from '../system/lists.js';
import {addPosting, visitPostings, type Postings} from './postings.js';
import type {MemorySource, Corpus} from './sources.js';
import {termsOf} from './terms.js';

/** What ranking needs to know of a source, without loading it. */
export type IndexedSource = {
	key: string;
	termCount: number;
	/** Null for what does not age. */
	time: number | null;
	weight: number;
	isOwn: boolean;
};

type Index = {
	/** Postings name a source by its number in this list. */
	sources: IndexedSource[];
	/** By term. */
	postings: Map<string, Postings>;
};

export type TermIndex = Index & {
	/** The keys of the corpus. The index may have others too, of sources that have changed or gone. */
	currentKeys: ReadonlySet<string>;
};

/** An `IndexedSource` as the file has it, in the same order as the column of keys. */
type StoredTraits = [termCount: number, time: number | null, weight: number, isOwn: 0 | 1];

type StoredBucket = Array<[term: string, postings: Postings]>;
type BucketName = `terms-${number}` | 'landed';
type StoredIndex = Record<BucketName, StoredBucket> & {keys: string[]; traits: StoredTraits[]};

const cacheName = 'recall-1';
const bucketCount = 256;
const sourcesPerPage = 128;

/** All landed terms share a bucket, since which of them a hand-off needs is known only after its first search. */
const landedBucket = 'landed';

const wordBucket = (number: number): BucketName => `terms-${number}`;
const wordBuckets = Array.from({length: bucketCount}, (_, number) => wordBucket(number));
const allBuckets: BucketName[] = [...wordBuckets, landedBucket];

/** The term by which attempts that landed in a file are found. No word has a space in it, so none can equal this. */
export const landedTerm = (file: string) => `landed ${file}`;

const isLandedTerm = (term: string) => term.includes(' ');

/** It decides where a term is in the file, so a change to it needs a new `cacheName`. */
function hashOf(term: string): number {
	let hash = 0;
	for (const character of term) {
		hash = ((hash * 31) + (character.codePointAt(0) ?? 0)) % 1_000_003;
	}

	return hash;
}

const bucketOf = (term: string) => isLandedTerm(term) ? landedBucket : wordBucket(hashOf(term) % bucketCount);

function fromStored(key: string, traits: StoredTraits | undefined): IndexedSource {
	if (!traits) {
		throw new Error(`The index of memory does not describe its source ${key}.`);
	}

	const [termCount, time, weight, isOwn] = traits;
	return {
		key, termCount, time, weight, isOwn: isOwn === 1,
	};
}

const toStored = ({termCount, time, weight, isOwn}: IndexedSource): StoredTraits =>
	[termCount, time, weight, isOwn ? 1 : 0];

/** Every source, and the postings in these buckets. */
function readIndex(repository: Repository, buckets: readonly BucketName[]): Index {
	const stored = readColumns<StoredIndex>(repository, cacheName, ['keys', 'traits', ...new Set(buckets)]);
	if (!stored) {
		return {sources: [], postings: new Map()};
	}

	const {keys, traits} = stored;
	return {
		sources: keys.map((key, number) => fromStored(key, traits[number])),
		postings: new Map(buckets.flatMap(bucket => stored[bucket] ?? [])),
	};
}

function saveIndex(repository: Repository, {sources, postings}: Index): void {
	const buckets = groupBy(postings, ([term]) => bucketOf(term));
	saveColumns(repository, cacheName, [
		['keys', sources.map(({key}) => key)],
		['traits', sources.map(source => toStored(source))],
		...allBuckets.map((bucket): Column => [bucket, buckets.get(bucket) ?? []]),
	]);
}

/** The words of the title count twice, and those of the file names once at most. */
function wordTermsOf({title, text, files}: MemorySource): string[] {
	const titleTerms = termsOf(title);
	return [...titleTerms, ...titleTerms, ...termsOf(text), ...new Set(termsOf(files.join(' ')))];
}

function addSource({sources, postings}: Index, source: MemorySource): void {
	const wordTerms = wordTermsOf(source);
	const landedTerms = source.attempt?.status === 'applied' ? source.files.map(file => landedTerm(file)) : [];
	for (const [term, occurrences] of groupBy([...wordTerms, ...landedTerms], term => term)) {
		const termPostings = postings.get(term) ?? [];
		addPosting(termPostings, sources.length, occurrences.length);
		postings.set(term, termPostings);
	}

	sources.push({
		key: source.key,
		termCount: wordTerms.length,
		time: source.time ?? null,
		weight: source.weight,
		isOwn: source.isOwn,
	});
}

/** A key that loads nothing, such as a removed note's, is indexed with no terms, so that it is not tried again. */
const emptySource = (key: string): IndexedSource => ({
	key, termCount: 0, time: null, weight: 0, isOwn: false,
});

async function addSources(index: Index, corpus: Corpus, keys: readonly string[]): Promise<void> {
	for (const page of pagesOf(keys, sourcesPerPage)) {
		const sources = await corpus.load(page);
		const sourcesByKey = new Map(sources.map(source => [source.key, source]));
		for (const key of page) {
			const source = sourcesByKey.get(key);
			if (source) {
				addSource(index, source);
			} else {
				index.sources.push(emptySource(key));
			}
		}
	}
}

/** The index without the sources that have changed or gone. Those that remain are numbered anew. */
function withoutOutdated({sources, postings}: Index, currentKeys: ReadonlySet<string>): Index {
	let keptCount = 0;
	const newNumbers = sources.map(({key}) => currentKeys.has(key) ? keptCount++ : undefined);
	const newPostings = new Map<string, Postings>();
	for (const [term, termPostings] of postings) {
		const remaining: Postings = [];
		visitPostings(termPostings, (sourceNumber, repeats) => {
			const newNumber = newNumbers[sourceNumber];
			if (newNumber !== undefined) {
				addPosting(remaining, newNumber, repeats);
			}
		});
		if (remaining.length > 0) {
			newPostings.set(term, remaining);
		}
	}

	return {sources: sources.filter(({key}) => currentKeys.has(key)), postings: newPostings};
}

function findUnindexedKeys({sources}: Index, corpus: Corpus, limit: number): string[] {
	const indexedKeys = new Set(sources.map(({key}) => key));
	return corpus.keys.filter(key => !indexedKeys.has(key)).slice(0, limit);
}

/** An index that has the postings of `terms` and of landed files. It takes in up to `maxNewSources` that it lacked. */
export async function openIndex(
	repository: Repository,
	corpus: Corpus,
	terms: readonly string[],
	maxNewSources = Number.POSITIVE_INFINITY,
): Promise<TermIndex> {
	const currentKeys = new Set(corpus.keys);
	const partial = readIndex(repository, [...terms.map(term => bucketOf(term)), landedBucket]);
	const unindexedKeys = findUnindexedKeys(partial, corpus, maxNewSources);
	if (!isWorthSaving(unindexedKeys.length, corpus.keys.length)) {
		await addSources(partial, corpus, unindexedKeys);
		return {...partial, currentKeys};
	}

	const whole = withoutOutdated(readIndex(repository, allBuckets), currentKeys);
	await addSources(whole, corpus, findUnindexedKeys(whole, corpus, maxNewSources));
	saveIndex(repository, whole);
	return {...whole, currentKeys};
}
