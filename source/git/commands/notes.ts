// `git notes` overwrites its ref without checking what it held, so two writers can lose a note. Here the tree is
// edited directly and the ref swapped.
import {decodeBytes} from '../../system/text/bytes.js';
import {ObjectBatch} from '../objects/batch.js';
import {readObjects} from '../objects/cat-file.js';
import {editTree, folderOf} from '../objects/edit-tree.js';
import type {GitObject} from '../objects/server.js';
import type {Repository} from '../repository.js';
import {gitFields, type Place} from '../run.js';
import {retryOnConflict, updateRefs} from './refs.js';
import {resolveCommit} from './revision-range.js';

type Note = {path: string; text: string};

const digitsPerFolder = 2;
const depthsPerLookup = 3;

/** Where a commit's note may be: git splits the id into more folders as the notes grow, as in `ab/cd/ef01…`. */
function notePath(commit: string, depth: number): string {
	const folderDigits = depth * digitsPerFolder;
	return commit.slice(0, folderDigits).replaceAll(/../gu, '$&/') + commit.slice(folderDigits);
}

/** The first of `paths` whose object is a file. */
function firstNote(paths: readonly string[], objects: ReadonlyArray<GitObject | undefined>): Note | undefined {
	for (const [index, path] of paths.entries()) {
		const object = objects[index];
		if (object?.type === 'blob') {
			return {path, text: object.content ? decodeBytes(object.content) : ''};
		}
	}

	return undefined;
}

/** Looks at three depths at a time, and further only where a deeper folder exists. */
async function findNotes(
	place: Place,
	tip: string,
	commits: readonly string[],
	{maxBytes, depth = 0}: {maxBytes?: number; depth?: number} = {},
): Promise<Map<string, Note>> {
	const depths = Array.from({length: depthsPerLookup}, (_, step) => depth + step);
	const nextDepth = depth + depthsPerLookup;
	const lookups = commits.map(commit => ({
		commit,
		paths: depths.map(folders => notePath(commit, folders)),
		deeperFolder: folderOf(notePath(commit, nextDepth)),
	}));
	const wanted = lookups.flatMap(({paths, deeperFolder}) => [...paths, deeperFolder]);
	const objects = await readObjects(place, wanted.map(path => `${tip}:${path}`), maxBytes);

	const objectsPerCommit = depthsPerLookup + 1;
	const notes = new Map<string, Note>();
	const deeper: string[] = [];
	for (const [index, {commit, paths}] of lookups.entries()) {
		const found = objects.slice(index * objectsPerCommit, (index + 1) * objectsPerCommit);
		const note = firstNote(paths, found);
		const hasDeeperFolder = found.at(-1)?.type === 'tree';
		if (note) {
			notes.set(commit, note);
		} else if (hasDeeperFolder && nextDepth * digitsPerFolder < commit.length) {
			deeper.push(commit);
		}
	}

	if (deeper.length === 0) {
		return notes;
	}

	return new Map([...notes, ...await findNotes(place, tip, deeper, {maxBytes, depth: nextDepth})]);
}

export async function readNote(place: Place, ref: string, commit: string): Promise<string | undefined> {
	const notes = await findNotes(place, ref, [commit]);
	return notes.get(commit)?.text;
}

/** The notes that these commits have. One that is larger than `maxBytes` reads as empty. */
export async function readNotes(
	place: Place,
	ref: string,
	commits: readonly string[],
	maxBytes: number,
): Promise<Map<string, string>> {
	const notes = await findNotes(place, ref, commits, {maxBytes});
	return new Map([...notes].map(([commit, {text}]) => [commit, text]));
}

/** Sets each commit's note to what `revise` makes of the present one. Writes nothing if none changes. */
export async function reviseNotes(
	repository: Repository,
	ref: string,
	commits: readonly string[],
	revise: (commit: string, text: string) => string,
): Promise<void> {
	await retryOnConflict(async () => {
		const tip = await resolveCommit(repository, ref);
		const present = tip ? await findNotes(repository, tip, commits) : undefined;
		const changed = commits.flatMap(commit => {
			const {path, text} = present?.get(commit) ?? {path: notePath(commit, 1), text: ''};
			const revised = revise(commit, text);
			return revised === text ? [] : [{path, text: revised}];
		});
		if (changed.length > 0) {
			const batch = new ObjectBatch(repository);
			const tree = await editTree(
				repository,
				batch,
				tip,
				changed.map(({path, text}) => ({path, oid: batch.blob(text)})),
			);
			const commit = batch.commit({tree, parents: tip ? [tip] : [], message: 'Note the attempts behind commits'});
			await batch.write();
			await updateRefs(repository, [{ref, to: commit, from: tip}]);
		}
	});
}

const maxNotesSearched = 500;

/** The notes that hold any of these texts. */
export async function notesMentioning(place: Place, ref: string, texts: readonly string[], maxBytes: number) {
	const flags = [
		'-z',
		'--files-with-matches',
		'--fixed-strings',
		'--full-name',
		...texts.flatMap(text => ['-e', text]),
	];
	const names = await gitFields(place, ['grep', ...flags, ref, '--'], {allow: 'any'});
	const objects = await readObjects(place, names.slice(0, maxNotesSearched), maxBytes);
	return objects.flatMap(object => object?.content ? [decodeBytes(object.content)] : []);
}
