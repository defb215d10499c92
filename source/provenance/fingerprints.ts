// Finds the few attempts that share lines with a commit, so that no commit is compared with every attempt.
import {Buffer} from 'node:buffer';
import {presentCommits} from '../git/commands/ancestry.js';
import {patchesOf, type Patch} from '../git/patch/patches.js';
import type {Repository} from '../git/repository.js';
import {readCache, saveCache} from '../store/cache/cache-file.js';
import {pagesOf} from '../system/lists.js';
import {editsOf, hasWords} from './evidence.js';
import type {IndexEntry} from './link-index.js';

const maxPrints = 2000;
/** A line that more attempts have tells none of them apart. */
const maxSharers = 40;
const maxCandidates = 60;

function hash(text: string): number {
	let value = 0;
	for (let index = 0; index < text.length; index++) {
		value = ((value * 1_000_003) + text.codePointAt(index)!) % 1_073_741_789;
	}

	return value;
}

/** One number for each changed line, and one for each file's change as a whole, which finds a change made only of common lines. */
export function printsOf({files}: Patch): number[] {
	return files.flatMap(file => {
		const edits = editsOf(file);
		return [hash([file.path, ...edits].join('\n')), ...edits.filter(edit => /^[+-]/u.test(edit) && hasWords(edit)).map(edit => hash(edit))];
	});
}

export const versionOf = ({id, head = ''}: IndexEntry) => `${id}:${head.slice(0, 16)}`;

const encode = (prints: readonly number[]) => Buffer.from(Uint32Array.from(new Set(prints)).toSorted().slice(0, maxPrints).buffer).toString('base64');

const decode = (text: string) => new Uint32Array(Uint8Array.from(Buffer.from(text, 'base64')).buffer);

/** The fingerprints of each attempt whose work this clone has, by version. Without its code, its landed commits stand in. */
export async function readFingerprints(repository: Repository, entries: readonly IndexEntry[]): Promise<Map<string, string>> {
	const cache = readCache(repository, 'prints-1');
	const stale = entries.filter(entry => !cache.has(versionOf(entry)));
	const present = await presentCommits(repository, stale.flatMap(({base, head = base, commits}) => [base, head, ...commits]));
	const requestsOf = ({base, head = base, commits}: IndexEntry) => {
		const hasCode = present.has(base) && present.has(head);
		return [...(hasCode ? [`${head} ${base}`] : []), ...(hasCode && commits.length === 1 ? [] : commits.filter(commit => present.has(commit)))];
	};

	const readable = stale.filter(entry => requestsOf(entry).length > 0);
	for (const page of pagesOf(readable, 500)) {
		const patches = await patchesOf(repository, page.flatMap(entry => requestsOf(entry)));
		for (const entry of page) {
			cache.set(versionOf(entry), encode(requestsOf(entry).flatMap(request => patches.has(request) ? printsOf(patches.get(request)!) : [])));
		}
	}

	const current = new Map(entries.map(entry => versionOf(entry)).filter(version => cache.has(version)).map(version => [version, cache.get(version)!]));
	if (readable.length > 0) {
		saveCache(repository, 'prints-1', current);
	}

	return current;
}

/** For each commit's fingerprints, the ids of the attempts that share most of them. */
export function findCandidates(attempts: ReadonlyMap<string, string>, commits: ReadonlyMap<string, readonly number[]>): Map<string, string[]> {
	const sharers = new Map([...commits.values()].flat().map(print => [print, [] as string[]]));
	for (const [version, text] of attempts) {
		for (const print of decode(text)) {
			sharers.get(print)?.push(version.slice(0, version.indexOf(':')));
		}
	}

	return new Map([...commits].map(([commit, prints]) => {
		const scores = new Map<string, number>();
		for (const ids of [...new Set(prints)].map(print => sharers.get(print)!).filter(ids => ids.length <= maxSharers)) {
			for (const id of ids) {
				scores.set(id, (scores.get(id) ?? 0) + (1 / ids.length));
			}
		}

		return [commit, [...scores].toSorted((a, b) => b[1] - a[1]).slice(0, maxCandidates).map(([id]) => id)];
	}));
}
