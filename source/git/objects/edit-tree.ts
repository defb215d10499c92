// Makes a tree from another, without an index. Only the folders that lead to the changes are read and written anew.
import {parentsOf} from '../../system/files/paths.js';
import type {Repository} from '../repository.js';
import type {ObjectBatch} from './batch.js';
import {readObjects} from './cat-file.js';
import {modes, parseTree, type TreeEntry} from './formats.js';
import type {GitObject} from './server.js';

/** Without an `oid`, the file is removed. Without a `mode`, it keeps the one that it has. */
export type FileUpdate = {path: string; oid: string | undefined; mode?: string};

export const folderOf = (path: string) => path.slice(0, Math.max(path.lastIndexOf('/'), 0));
const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);

/** A folder's entries by name. None if the object is missing or no folder. */
function entriesOf(object: GitObject | undefined): Map<string, TreeEntry> {
	if (object?.type !== 'tree') {
		return new Map();
	}

	if (!object.content) {
		throw new Error(`Tree ${object.oid} was read without its content.`);
	}

	return new Map(parseTree(object.oid, object.content).map(entry => [entry.name, entry]));
}

/** `start` is a commit or a tree. */
export async function editTree(
	repository: Repository,
	batch: ObjectBatch,
	start: string | undefined,
	updates: readonly FileUpdate[],
): Promise<string> {
	const top = '';
	// Longest first, so that each folder is written before the one that holds it.
	const subfolders = [...new Set(updates.flatMap(({path}) => parentsOf(path)))].toSorted((a, b) =>
		b.length - a.length);
	const folders = [...subfolders, top];
	const trees = start ? await readObjects(repository, folders.map(folder => `${start}:${folder}`)) : [];
	const contents = new Map(folders.map((folder, index) => [folder, entriesOf(trees[index])]));
	const entriesIn = (folder: string) => contents.get(folder) ?? new Map<string, TreeEntry>();

	function put({path, oid, mode}: FileUpdate): void {
		const [entries, name] = [entriesIn(folderOf(path)), nameOf(path)];
		const earlierMode = entries.get(name)?.mode;
		if (oid === undefined) {
			entries.delete(name);
		} else {
			entries.set(name, {mode: mode ?? (earlierMode?.startsWith('100') ? earlierMode : modes.file), name, oid});
		}
	}

	for (const update of updates) {
		put(update);
	}

	for (const folder of subfolders) {
		const entries = [...entriesIn(folder).values()];
		if (entries.length > 0) {
			put({path: folder, oid: batch.tree(entries), mode: modes.tree});
		} else if (entriesIn(folderOf(folder)).get(nameOf(folder))?.mode === modes.tree) {
			put({path: folder, oid: undefined});
		}
	}

	return batch.tree([...entriesIn(top).values()]);
}

/** The mode of a file in a commit, if it has the file. */
export async function modeIn(repository: Repository, commit: string, path: string): Promise<string | undefined> {
	const [folder] = await readObjects(repository, [`${commit}:${folderOf(path)}`]);
	return entriesOf(folder).get(nameOf(path))?.mode;
}
