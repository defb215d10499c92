// Where the lines that a commit adds were before, if it only moved, reformatted, copied or restored them.
import * as v from 'valibot';
import {readCopies} from '../git/commands/diff.js';
import {asCommit, readObjects} from '../git/objects/cat-file.js';
import type {Commit} from '../git/objects/formats.js';
import type {FilePatch} from '../git/patch/parse.js';
import type {Repository} from '../git/repository.js';
import {readCache, saveCache} from '../store/cache/cache-file.js';
import {pagesOf} from '../system/lists.js';
import {parseJson} from '../system/text/json.js';
import {readFilePatches, readLinesAt} from './edits/commits.js';
import {findCarried} from './lines/carried.js';
import type {FileHunks} from './lines/hunks.js';

/** Lines of a file in a commit, counted from 1. */
const placeSchema = v.object({
	revision: v.string(), path: v.string(), first: v.number(), last: v.number(),
});

/** `places` are by line. `createdAfter` is the commit's parent, if the file is new in it. */
const pastSchema = v.object({places: v.record(v.string(), placeSchema), createdAfter: v.optional(v.string())});

export type Place = v.InferOutput<typeof placeSchema>;
export type Past = v.InferOutput<typeof pastSchema>;

export type FileInCommit = {commit: string; path: string};

const cacheName = 'earlier-places-1';
const maxCached = 5000;
const commitsPerPage = 50;
/** In a larger patch, a line is followed only within its file. */
const maxRowsBetweenFiles = 20_000;

export const keyOfFile = ({commit, path}: FileInCommit) => `${commit}:${encodeURIComponent(path.toWellFormed())}`;

/** By line of `file`, its place in `revision`, from which `removals` took it. */
export function placesIn(file: FileHunks, removals: readonly FileHunks[], revision: string): Past['places'] {
	const rowCount = removals.flatMap(({hunks}) => hunks).reduce((total, {rows}) => total + rows.length, 0);
	const near = rowCount > maxRowsBetweenFiles ? removals.filter(({path}) => path === file.path) : removals;
	// The other files take part, so that a line which stayed in its own file is not found here too.
	const carried = findCarried(near.includes(file) ? near : [file], near).filter(({path}) => path === file.path);
	return Object.fromEntries(carried.map(({hunk, index, from}) => [hunk.newStart + index, {revision, ...from}]));
}

/** A revert puts back what the commit that it names had removed. */
async function restoredPlaces(repository: Repository, {message}: Commit, file: FilePatch): Promise<Past['places']> {
	const name = /This reverts commit ([\da-f]{7,64})/u.exec(message)?.[1];
	const [object] = name ? await readObjects(repository, [name]) : [];
	const reverted = asCommit(object);
	const [parent] = reverted?.parents ?? [];
	if (!reverted || !parent) {
		return {};
	}

	const patches = await readFilePatches(repository, [reverted.oid]);
	return placesIn(file, patches.get(reverted.oid)?.filter(({path}) => path === file.path) ?? [], parent);
}

async function findPast(repository: Repository, commit: Commit, files: FilePatch[], path: string): Promise<Past> {
	const file = files.find(file => file.path === path);
	const [parent] = commit.parents;
	if (!file || !parent) {
		return {places: {}};
	}

	return {
		places: {...placesIn(file, files, parent), ...await restoredPlaces(repository, commit, file)},
		createdAfter: file.status === 'added' ? parent : undefined,
	};
}

/** By `keyOfFile`. A commit never changes, so each answer is cached. */
export async function readPasts(repository: Repository, files: readonly FileInCommit[]): Promise<Map<string, Past>> {
	const cache = readCache(repository, cacheName);
	const pasts = new Map<string, Past>();
	const unknown = new Map<string, FileInCommit>();
	for (const file of files) {
		const key = keyOfFile(file);
		const past = pasts.get(key) ?? parseJson(pastSchema, cache.get(key));
		if (past) {
			pasts.set(key, past);
		} else {
			unknown.set(key, file);
		}
	}

	const byCommit = [...unknown].toSorted(([a], [b]) => a < b ? -1 : 1);
	for (const page of pagesOf(byCommit, commitsPerPage)) {
		const objects = await readObjects(repository, page.map(([, {commit}]) => commit));
		const commits = objects.map(object => asCommit(object));
		const withOneParent = commits.flatMap(commit => commit?.parents.length === 1 ? [commit.oid] : []);
		const patches = await readFilePatches(repository, [...new Set(withOneParent)]);
		for (const [index, [key, {path}]] of page.entries()) {
			const commit = commits[index];
			const past = commit
				? await findPast(repository, commit, patches.get(commit.oid) ?? [], path)
				: {places: {}};
			pasts.set(key, past);
			cache.set(key, JSON.stringify(past));
		}
	}

	if (unknown.size > 0) {
		saveCache(repository, cacheName, [...cache].slice(-maxCached));
	}

	return pasts;
}

const wholeFile = (path: string, lines: readonly string[], sign: string): FileHunks =>
	({path, hunks: [{oldStart: 1, newStart: 1, rows: lines.map(line => sign + line)}]});

/** If a new file is a copy of one of `originals`, the places of its lines in that one. */
export async function copiedPlaces(
	repository: Repository,
	{commit, path, parent}: FileInCommit & {parent: string},
	originals: readonly string[],
): Promise<Past['places']> {
	const copies = await readCopies(repository, {from: parent, to: commit}, [path, ...originals]);
	const original = copies.get(path);
	if (original === undefined) {
		return {};
	}

	const copy = wholeFile(path, await readLinesAt(repository, commit, path), '+');
	const source = {...wholeFile(path, await readLinesAt(repository, parent, original), '-'), previousPath: original};
	return placesIn(copy, [source], parent);
}
