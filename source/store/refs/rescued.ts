// Refs that keep the user's commits from `git gc` once a run has taken away their stash entry or branch. They are in
// a folder for each attempt, which neither cleanup nor forget removes: the work in them is not the attempt's.
import {anything, listRefs, updateRefs} from '../../git/commands/refs.js';
import type {Repository} from '../../git/repository.js';

/** `stash` holds the user's entries that a run could take. `commit` holds what reversing a change needs. */
type Kind = 'stash' | 'commit';

const folderOf = (kind: Kind, id: string) => `refs/ait-local/rescued/${id}/${kind}/`;

export async function listRescued(repository: Repository, kind: Kind, id: string): Promise<string[]> {
	const refs = await listRefs(repository, [folderOf(kind, id)]);
	return [...refs.values()];
}

export async function rescue(repository: Repository, kind: Kind, id: string, commits: string[]): Promise<void> {
	const folder = folderOf(kind, id);
	const updates = [...new Set(commits)].map(commit => ({ref: folder + commit, to: commit, from: anything}));
	await updateRefs(repository, updates);
}

export async function dropRescued(repository: Repository, kind: Kind, id: string, commits: string[]): Promise<void> {
	const updates = commits.map(commit => ({ref: folderOf(kind, id) + commit, to: undefined, from: anything}));
	await updateRefs(repository, updates);
}
