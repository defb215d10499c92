// `git notes` overwrites its ref without checking what it held, so two writers can lose a note. Here the tree is
// edited directly and the ref swapped.
import {parentsOf} from '../../system/files/paths.js';
import {decodeBytes} from '../../system/text/bytes.js';
import {ObjectBatch} from '../objects/batch.js';
import {readObjects} from '../objects/cat-file.js';
import {modes, parseTree, type TreeEntry} from '../objects/formats.js';
import type {Repository} from '../repository.js';
import type {Place} from '../run.js';
import {resolveCommit, retryOnConflict, updateRefs} from './refs.js';

/** Where a commit's note may be: git splits the id into more folders as the notes grow. */
const notePath = (commit: string, depth: number) => commit.slice(0, depth * 2).replaceAll(/../gu, '$&/') + commit.slice(depth * 2);

const folderOf = (path: string) => path.slice(0, Math.max(path.lastIndexOf('/'), 0));

type Note = {path: string; text: string};

/** Looks at three depths at a time, and further only where a deeper folder exists. */
async function findNotes(place: Place, tip: string, commits: readonly string[], {maxSize, depth = 0}: {maxSize?: number; depth?: number} = {}): Promise<Map<string, Note>> {
	const candidates = commits.map(commit => [...[0, 1, 2].map(step => notePath(commit, depth + step)), folderOf(notePath(commit, depth + 3))]);
	const objects = await readObjects(place, candidates.flat().map(path => `${tip}:${path}`), maxSize);
	const notes = new Map<string, Note>();
	const deeper: string[] = [];
	for (const [row, commit] of commits.entries()) {
		const found = objects.slice(row * 4, (row + 1) * 4);
		const column = found.slice(0, 3).findIndex(object => object?.type === 'blob');
		if (column !== -1) {
			const {content} = found[column]!;
			notes.set(commit, {path: candidates[row]![column]!, text: content ? decodeBytes(content) : ''});
		} else if (found[3]?.type === 'tree' && (depth + 3) * 2 < commit.length) {
			deeper.push(commit);
		}
	}

	return deeper.length === 0 ? notes : new Map([...notes, ...await findNotes(place, tip, deeper, {maxSize, depth: depth + 3})]);
}

export async function readNote(place: Place, ref: string, commit: string): Promise<string | undefined> {
	const notes = await findNotes(place, ref, [commit]);
	return notes.get(commit)?.text;
}

/** The notes that these commits have. One that is larger than `maxSize` reads as empty. */
export async function readNotes(place: Place, ref: string, commits: readonly string[], maxSize: number): Promise<Map<string, string>> {
	const notes = await findNotes(place, ref, commits, {maxSize});
	return new Map([...notes].map(([commit, {text}]) => [commit, text]));
}

async function writeTree(repository: Repository, batch: ObjectBatch, tip: string | undefined, notes: readonly Note[]): Promise<string> {
	const folders = [...new Set(notes.flatMap(({path}) => ['', ...parentsOf(path)]))].toSorted((a, b) => b.length - a.length);
	const trees = tip ? await readObjects(repository, folders.map(folder => `${tip}:${folder}`)) : [];
	const contents = new Map(folders.map((folder, index) => {
		const tree = trees[index];
		const entries = tree?.type === 'tree' ? parseTree(tree.oid, tree.content!) : [];
		return [folder, new Map<string, TreeEntry>(entries.map(entry => [entry.name, entry]))];
	}));
	const put = (path: string, mode: string, oid: string) => {
		const name = path.slice(path.lastIndexOf('/') + 1);
		contents.get(folderOf(path))!.set(name, {mode, name, oid});
	};

	const write = (folder: string) => batch.tree([...contents.get(folder)!.values()]);
	for (const {path, text} of notes) {
		put(path, modes.file, batch.blob(text));
	}

	for (const folder of folders.slice(0, -1)) {
		put(folder, modes.tree, write(folder));
	}

	return write('');
}

/** Sets each commit's note to what `revise` makes of the present one. Writes nothing if none changes. */
export async function reviseNotes(repository: Repository, ref: string, commits: readonly string[], revise: (commit: string, text: string) => string): Promise<void> {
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
			const tree = await writeTree(repository, batch, tip, changed);
			const commit = batch.commit({tree, parents: tip ? [tip] : [], message: 'Note the attempts behind commits'});
			await batch.write();
			await updateRefs(repository, [{ref, to: commit, from: tip}]);
		}
	});
}
