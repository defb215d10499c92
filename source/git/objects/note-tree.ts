// A notes commit as a whole, whatever folders git has split it into.
import {gitFields, runGit, type Place} from '../run.js';
import type {ObjectBatch} from './batch.js';
import {modes, type TreeEntry} from './formats.js';

/** The blob of each note, by the commit that it is on. */
export async function listNotes(place: Place, tip: string): Promise<Map<string, string>> {
	const entries = await gitFields(place, ['ls-tree', '-r', '-z', '--full-tree', tip]);
	return new Map(entries.flatMap(entry => {
		const [, blob, commit] = /^\d+blob([\da-f]+)\t([\da-f]{40}|[\da-f]{64})$/u.exec(entry.replaceAll(/[ /]/gu, '')) ?? [];
		return blob && commit ? [[commit, blob] as const] : [];
	}));
}

export function writeNotes(batch: ObjectBatch, notes: ReadonlyMap<string, string>): string {
	const folders = new Map<string, TreeEntry[]>();
	for (const [commit, oid] of notes) {
		const entries = folders.get(commit.slice(0, 2)) ?? [];
		entries.push({mode: modes.file, name: commit.slice(2), oid});
		folders.set(commit.slice(0, 2), entries);
	}

	return batch.tree([...folders].map(([name, entries]) => ({mode: modes.tree, name, oid: batch.tree(entries)})));
}

/** Git keeps a reflog for notes, which would hold on to every earlier version. */
export async function dropReflog(place: Place, ref: string): Promise<void> {
	await runGit(place, ['reflog', 'expire', '--expire=all', ref], {allow: 'any'});
}
