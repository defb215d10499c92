// Turns what a person picks from a change into a tree that has only that much of it.
import {Buffer} from 'node:buffer';
import {detailedChanges, isPresent, type DetailedChange} from '../../git/commands/diff.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {editTree, type FileUpdate} from '../../git/objects/edit-tree.js';
import {modes} from '../../git/objects/formats.js';
import {linesOf, type Hunk} from '../../git/patch/parse.js';
import type {Repository} from '../../git/repository.js';
import type {Range} from '../diff-range.js';

/** Without `hunks`, the whole file. */
export type FilePick = {path: string; hunks?: readonly Hunk[]};

/** Each line keeps its ending and its bytes, whatever the file's encoding. */
const splitLines = (content: Buffer | undefined) => content?.toString('latin1').match(/[^\n]*\n|[^\n]+/gu) ?? [];

/** The old content, with the stretch of each hunk taken from the new. */
async function contentWith(repository: Repository, {before, after}: DetailedChange, hunks: readonly Hunk[]) {
	const blobs = await readObjects(repository, [before.oid, after.oid]);
	const [oldLines = [], newLines = []] = blobs.map(blob => splitLines(blob?.content));
	const pieces: string[][] = [];
	let next = 0;
	for (const hunk of hunks.toSorted((a, b) => a.oldStart - b.oldStart)) {
		const lines = linesOf(hunk);
		const oldCount = lines.filter(({oldNumber}) => oldNumber !== undefined).length;
		const newCount = lines.filter(({newNumber}) => newNumber !== undefined).length;
		// A side without lines names the line before it.
		const oldIndex = oldCount === 0 ? hunk.oldStart : hunk.oldStart - 1;
		const newIndex = hunk.newStart - 1;
		pieces.push(oldLines.slice(next, oldIndex), newLines.slice(newIndex, newIndex + newCount));
		next = oldIndex + oldCount;
	}

	return Buffer.from([...pieces.flat(), ...oldLines.slice(next)].join(''), 'latin1');
}

/** A renamed file is taken under its new name, whichever of its names was picked. */
export async function pickFiles(repository: Repository, {from, to}: Range, picks: readonly FilePick[]): Promise<Range> {
	const batch = new ObjectBatch(repository);
	const byPath = new Map(picks.map(pick => [pick.path, pick]));
	const removals: FileUpdate[] = [];
	const writes: FileUpdate[] = [];
	for (const change of await detailedChanges(repository, from, to)) {
		const {file: {path, previousPath = path}, after} = change;
		const pick = byPath.get(path) ?? byPath.get(previousPath);
		if (!pick) {
			continue;
		}

		removals.push({path: previousPath, oid: undefined});
		if (isPresent(after)) {
			const hunks = after.mode === modes.submodule ? undefined : pick.hunks;
			const oid = hunks ? batch.blob(await contentWith(repository, change, hunks)) : after.oid;
			writes.push({path, oid, mode: after.mode});
		}
	}

	const tree = await editTree(repository, batch, from, [...removals, ...writes]);
	await batch.write();
	return {from, to: tree};
}
