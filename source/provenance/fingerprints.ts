// Finds the few attempts that share lines with a commit, so that no commit is compared with every attempt.
import {Buffer} from 'node:buffer';
import {presentCommits} from '../git/commands/ancestry.js';
import {rangeRequest} from '../git/patch/commit-patches.js';
import type {Repository} from '../git/repository.js';
import {readCache, saveCache} from '../store/cache/cache-file.js';
import {pagesOf} from '../system/lists.js';
import {readChanges, type Change} from './changes.js';
import {
	editsOf, hasWords, isAddition, isRemoval,
} from './evidence.js';
import type {IndexEntry} from './link-index.js';

/** Fingerprints are kept in this cache. A change to how they are made needs a new name for it. */
const cacheName = 'prints-1';

const pageSize = 500;
const maxFingerprints = 2000;
/** A line that more attempts have tells none of them apart. */
const maxSharers = 40;
const maxCandidates = 60;

/** A polynomial hash. The modulus is below 2 ** 30, so no step leaves the integers that a double holds exactly. */
function hash(text: string): number {
	let value = 0;
	for (let index = 0; ; index++) {
		const code = text.codePointAt(index);
		if (code === undefined) {
			return value;
		}

		value = ((value * 1_000_003) + code) % 1_073_741_789;
	}
}

/** One number for each changed line, and one for each file's whole change, to find one made only of common lines. */
export function fingerprintsOf({files}: Change): number[] {
	return files.flatMap(file => {
		const edits = editsOf(file);
		const changedLines = edits.filter(edit => (isAddition(edit) || isRemoval(edit)) && hasWords(edit));
		return [hash([file.path, ...edits].join('\n')), ...changedLines.map(edit => hash(edit))];
	});
}

const headDigitsInVersion = 16;

/** Names an attempt at one head. */
export const versionOf = ({id, head = ''}: IndexEntry) => `${id}:${head.slice(0, headDigitsInVersion)}`;

const attemptIdOf = (version: string) => version.slice(0, version.indexOf(':'));

function encode(fingerprints: readonly number[]): string {
	const smallest = Uint32Array.from(new Set(fingerprints)).toSorted().slice(0, maxFingerprints);
	return Buffer.from(smallest.buffer).toString('base64');
}

const decode = (text: string) => new Uint32Array(Uint8Array.from(Buffer.from(text, 'base64')).buffer);

/** The patches that show an attempt's work. Without its code, its landed commits stand in. */
function requestsFor({base, head = base, commits}: IndexEntry, present: ReadonlySet<string>): string[] {
	const presentOnes = commits.filter(commit => present.has(commit));
	if (!present.has(base) || !present.has(head)) {
		return presentOnes;
	}

	// A single commit would only repeat the whole change.
	return commits.length === 1 ? [rangeRequest(base, head)] : [rangeRequest(base, head), ...presentOnes];
}

/** The encoded fingerprints of each attempt whose work this clone has, by version. */
export async function readFingerprints(
	repository: Repository,
	entries: readonly IndexEntry[],
): Promise<Map<string, string>> {
	const cache = readCache(repository, cacheName);
	const uncached = entries.filter(entry => !cache.has(versionOf(entry)));
	const named = uncached.flatMap(({base, head = base, commits}) => [base, head, ...commits]);
	const present = await presentCommits(repository, named);
	const readable = uncached
		.map(entry => ({version: versionOf(entry), requests: requestsFor(entry, present)}))
		.filter(({requests}) => requests.length > 0);
	for (const page of pagesOf(readable, pageSize)) {
		const changes = await readChanges(repository, page.flatMap(({requests}) => requests));
		for (const {version, requests} of page) {
			const own = requests.map(request => changes.get(request)).filter(change => change !== undefined);
			cache.set(version, encode(own.flatMap(change => fingerprintsOf(change))));
		}
	}

	const current = new Map<string, string>();
	for (const entry of entries) {
		const version = versionOf(entry);
		const encoded = cache.get(version);
		if (encoded !== undefined) {
			current.set(version, encoded);
		}
	}

	if (readable.length > 0) {
		saveCache(repository, cacheName, current);
	}

	return current;
}

/** For each fingerprint, the ids of the attempts that have it. */
type Sharers = Map<number, string[]>;

function findSharers(attempts: ReadonlyMap<string, string>, wanted: readonly number[]): Sharers {
	const sharers: Sharers = new Map(wanted.map(fingerprint => [fingerprint, []]));
	for (const [version, encoded] of attempts) {
		for (const fingerprint of decode(encoded)) {
			sharers.get(fingerprint)?.push(attemptIdOf(version));
		}
	}

	return sharers;
}

/** Each fingerprint is worth one point, which is split among the attempts that have it. */
function bestCandidates(fingerprints: readonly number[], sharers: Sharers): string[] {
	const scores = new Map<string, number>();
	for (const fingerprint of new Set(fingerprints)) {
		const ids = sharers.get(fingerprint);
		if (ids && ids.length <= maxSharers) {
			for (const id of ids) {
				scores.set(id, (scores.get(id) ?? 0) + (1 / ids.length));
			}
		}
	}

	const ranked = [...scores].toSorted(([, scoreA], [, scoreB]) => scoreB - scoreA);
	return ranked.slice(0, maxCandidates).map(([id]) => id);
}

/** For each commit's fingerprints, the ids of the attempts that share most of them. */
export function findCandidates(
	attempts: ReadonlyMap<string, string>,
	commits: ReadonlyMap<string, readonly number[]>,
): Map<string, string[]> {
	const sharers = findSharers(attempts, [...commits.values()].flat());
	return new Map([...commits].map(([commit, fingerprints]) => [commit, bestCandidates(fingerprints, sharers)]));
}
