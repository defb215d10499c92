// A notes commit as a whole, whatever folders git has split it into.
import {gitFields, type Place} from '../run.js';
import type {ObjectBatch} from './batch.js';
import {modes, type TreeEntry} from './formats.js';

/** The blob of each note, by the commit that it is on. */
export async function listNotes(place: Place, tip: string): Promise<Map<string, string>> {
	const entries = await gitFields(place, ['ls-tree', '-r', '-z', '--full-tree', tip]);
	const notes = new Map<string, string>();
	for (const entry of entries) {
		// An entry is `MODE blob ID<tab>PATH`. Without its slashes, a note's path is the id of its commit.
		const squeezed = entry.replaceAll(/[ /]/gu, '');
		const [, blob, commit] = /^\d+blob([\da-f]+)\t([\da-f]{40}|[\da-f]{64})$/u.exec(squeezed) ?? [];
		if (blob && commit) {
			notes.set(commit, blob);
		}
	}

	return notes;
}

/** A tree of these notes, each in a folder named for the first two digits of its commit. */
export function writeNotes(batch: ObjectBatch, notes: ReadonlyMap<string, string>): string {
	const folders = new Map<string, TreeEntry[]>();
	for (const [commit, oid] of notes) {
		const folder = commit.slice(0, 2);
		const entries = folders.get(folder) ?? [];
		entries.push({mode: modes.file, name: commit.slice(2), oid});
		folders.set(folder, entries);
	}

	return batch.tree([...folders].map(([name, entries]) => ({mode: modes.tree, name, oid: batch.tree(entries)})));
}
