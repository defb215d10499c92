// Reads the stash. Nothing in git ait ever changes it.
import {
	gitFields, joinLines, runGit, type Place,
} from '../run.js';

export const stashRef = 'refs/stash';

/** `base` is the commit that was checked out, and `time` is in seconds. */
export type StashEntry = {commit: string; base: string; time: number; message: string};

/** Newest first. */
export async function listStash(place: Place): Promise<StashEntry[]> {
	const flags = ['--walk-reflogs', '--no-show-signature', '--ignore-missing', '-z', '--format=%H%n%P%n%ct%n%gs'];
	const entries = await gitFields(place, ['log', ...flags, stashRef, '--']);
	return entries.map(entry => {
		const [commit = '', parents = '', time, message = ''] = entry.split('\n');
		const [base = ''] = parents.split(' ');
		return {
			commit, base, message, time: Number(time),
		};
	});
}

/** A commit, and the one to compare it with. Without a parent, all of its files are new. */
export type StashPart = {commit: string; parent?: string};

/** An entry's parents are the commit that was checked out, the index, and perhaps a commit of untracked files. */
export function partsOfStash({oid, parents}: {oid: string; parents: string[]}): StashPart[] {
	const [base, index, untracked] = parents;
	const parts = [{commit: oid, parent: base}, {commit: index, parent: base}, {commit: untracked}];
	return parts.filter((part): part is StashPart => part.commit !== undefined);
}

/** The patch of each part that changes any of `paths`, after a line with its commit. No paths means all. */
export async function readStashPatches(place: Place, parts: readonly StashPart[], paths: readonly string[]) {
	const flags = ['--stdin', '--root', '-r', '-M', '--patch', '--unified=0', '--text', '--no-prefix'];
	const {stdout} = await runGit(place, ['diff-tree', ...flags, '--', ...paths], {
		input: joinLines(parts.map(({commit, parent}) => parent ? `${commit} ${parent}` : commit)),
		config: ['core.quotePath=false'],
		maxBytes: 128 * 1024 * 1024,
	});
	return stdout.toString();
}
