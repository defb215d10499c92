// Who wrote the lines that git blame gives to commits. A commit that only moved or reformatted a line did not write it,
// so each line is first followed back to the commit that did.
import path from 'node:path';
import {blameLines, type BlamedLine} from '../git/commands/blame.js';
import {shallowCommits} from '../git/patch/added-ranges.js';
import type {Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {readSummaries} from '../store/cache/summaries.js';
import {timeOfId} from '../store/ids.js';
import type {Unreadable} from '../store/records/record.js';
import type {Turn} from '../store/records/turns.js';
import type {Store} from '../store/store.js';
import {groupBy} from '../system/lists.js';
import {readTurnFinder} from './attribution.js';
import {ownersAtCutOff} from './claims.js';
import {
	copiedPlaces, keyOfFile, readPasts, type Past, type Place,
} from './earlier-places.js';
import {lineOwners, ownerOfLine} from './line-owners.js';

export type Writer = {attempt: Attempt; turn: Turn | undefined};

/** A line in the commit that git blames for it. `asked` says which of the lines in question it stands for. */
export type Trail = {asked: number; commit: string; time: number; path: string; line: number; past?: Past};

const maxSteps = 10;
const maxRanges = 50;
const maxOriginals = 1000;
/** Besides those made since the first attempt. Dates can be set to anything. */
const maxOlderCommits = 20;

export const trailOf = (asked: number, {commit, origin}: BlamedLine): Trail[] =>
	commit
		? [{
			asked, commit: commit.oid, time: Date.parse(commit.time), ...origin,
		}]
		: [];

/** Blames earlier places. A line that was joined from several then has several trails. */
export async function trailsAt(
	repository: Repository,
	places: ReadonlyArray<Place & {asked: number}>,
): Promise<Trail[]> {
	const trails: Trail[] = [];
	for (const inOneFile of groupBy(places, ({revision, path}) => `${revision}:${path}`).values()) {
		const [{revision, path} = {revision: '', path: ''}] = inOneFile;
		const ranges = inOneFile.length > maxRanges ? [] : inOneFile.map(({first, last}) => `${first},${last}`);
		const blamed = path.isWellFormed() ? await blameLines(repository, {path, revision, ranges}) : [];
		const byLine = new Map(blamed.map(line => [line.line, line]));
		for (const {asked, first, last} of inOneFile) {
			const lines = Array.from({length: last - first + 1}, (_, step) => byLine.get(first + step) ?? []).flat();
			const withText = lines.filter(({text}) => lines.length === 1 || /[\p{L}\p{N}]/u.test(text));
			trails.push(...withText.flatMap(line => trailOf(asked, line)));
		}
	}

	return trails;
}

/** A commit from before the first attempt cannot have moved an attempt's line. */
function recentCommits({records}: Store, trails: readonly Trail[]): Set<string> {
	const firstAttemptTime = timeOfId(records.idAt(records.size - 1));
	const newestFirst = [...new Map(trails.map(({commit, time}) => [commit, time]))].toSorted((a, b) => b[1] - a[1]);
	const recent = newestFirst.filter(([, time], index) => time >= firstAttemptTime || index < maxOlderCommits);
	return new Set(recent.map(([commit]) => commit));
}

async function followBack(store: Store, start: readonly Trail[]): Promise<Trail[]> {
	const ended: Trail[][] = [];
	let open = start;
	for (let step = 0; step < maxSteps && open.length > 0 && store.records.size > 0; step++) {
		const recent = recentCommits(store, open);
		const pasts = await readPasts(store.repository, open.filter(({commit}) => recent.has(commit)));
		const known = open.map(trail => ({...trail, past: pasts.get(keyOfFile(trail))}));
		ended.push(known.filter(({past, line}) => !past?.places[line]));
		open = await trailsAt(store.repository, known.flatMap(({past, line, asked}) => {
			const place = past?.places[line];
			return place ? [{...place, asked}] : [];
		}));
	}

	return [...ended.flat(), ...open];
}

type Ending = Trail & {writer: Writer | undefined};

async function findWriters(store: Store, trails: readonly Trail[], unreadable: Unreadable[]): Promise<Ending[]> {
	const {repository} = store;
	const ownership = await lineOwners(store, [...new Set(trails.map(({commit}) => commit))]);
	unreadable.push(...ownership.unreadable.filter(({id}) => !unreadable.some(known => known.id === id)));
	const shallow = shallowCommits(repository);
	const byAttempt = groupBy(trails, ({commit, path, line}) => {
		const owners = ownership.owners.get(commit) ?? [];
		return ownerOfLine(shallow.has(commit) ? ownersAtCutOff(owners) : owners, path, line);
	});
	const endings: Ending[][] = [];
	for (const [attempt, own] of byAttempt) {
		const turnOf = attempt
			&& (await readTurnFinder(repository, attempt, [...new Set(own.map(({commit}) => commit))]));
		endings.push(own.map(trail => {
			const turn = turnOf?.(trail.commit, trail.path, trail.line);
			return {...trail, writer: attempt && turn !== 'person' ? {attempt, turn} : undefined};
		}));
	}

	return endings.flat();
}

/** For lines that nobody is known to have written in a new file: their places, if it is a copy of an attempt's file. */
async function placesOfCopies(store: Store, endings: readonly Ending[]) {
	const inNewFiles = endings.filter(({writer, past}) => !writer && past?.createdAfter);
	if (inNewFiles.length === 0) {
		return [];
	}

	const {summaries} = await readSummaries(store, ['filesChanged'], {limit: maxOriginals});
	const written = [...new Set(summaries.flatMap(({filesChanged}) => filesChanged))].filter(file =>
		file.isWellFormed());
	const copies: Array<Place & {asked: number; ending: Ending}> = [];
	for (const inOneFile of groupBy(inNewFiles, ending => keyOfFile(ending)).values()) {
		const [first] = inOneFile;
		const isAlike = (file: string) =>
			file !== first?.path && path.extname(file) === path.extname(first?.path ?? '');
		const originals = written.filter(file => isAlike(file)).slice(0, maxOriginals);
		const parent = first?.past?.createdAfter;
		const places = first && parent && originals.length > 0 && first.path.isWellFormed()
			? await copiedPlaces(store.repository, {...first, parent}, originals)
			: {};
		for (const ending of inOneFile) {
			const place = places[ending.line];
			copies.push(...(place ? [{...place, asked: ending.asked, ending}] : []));
		}
	}

	return copies;
}

/** A line that was joined from several is the last writer's, unless a person wrote part of it. */
function writerOfAll(endings: readonly Ending[]): Writer | undefined {
	const lastFirst = endings.toSorted((a, b) =>
		b.time - a.time || (b.writer?.turn?.number ?? 0) - (a.writer?.turn?.number ?? 0));
	return endings.every(({writer}) => writer) ? lastFirst[0]?.writer : undefined;
}

/** By `asked`: who wrote each line, and where. */
export async function writersOf(store: Store, trails: readonly Trail[]) {
	const unreadable: Unreadable[] = [];
	const resolve = async (start: readonly Trail[]) =>
		start.length > 0 ? findWriters(store, await followBack(store, start), unreadable) : [];
	const endings = await resolve(trails);
	const copies = await placesOfCopies(store, endings);
	const copied = new Set(copies.map(({ending}) => ending));
	const all = [
		...endings.filter(ending => !copied.has(ending)),
		...(await resolve(await trailsAt(store.repository, copies))),
	];
	const writers = new Map([...groupBy(all, ({asked}) => asked)].map(([asked, own]) => [asked, writerOfAll(own)]));
	return {writers, sources: new Map<number, Trail>(all.map(ending => [ending.asked, ending])), unreadable};
}
