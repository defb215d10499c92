// How many of the lines that attempts wrote a commit still has.
import os from 'node:os';
import {blameLines, renamesSince} from '../git/commands/blame.js';
import {readObjects} from '../git/objects/cat-file.js';
import type {Repository} from '../git/repository.js';
import type {Store} from '../store/store.js';
import {mapConcurrently} from '../system/lists.js';
import {authoredCommits, type AuthoredCommit} from './authored-commits.js';
import {ownsLine} from './claims.js';

export type LineCount = {landed: number; surviving: number};

/** The files of `tip` that attempts wrote to, under the names that they have now. */
async function filesWrittenTo(repository: Repository, tip: string, commits: readonly AuthoredCommit[]): Promise<string[]> {
	const paths = new Set(commits.flatMap(({owners}) => owners.flatMap(({files}) => [...files.keys()])));
	for (const [from, to] of await renamesSince(repository, tip, commits[0]!.parents)) {
		if (paths.has(from)) {
			paths.add(to);
		}
	}

	// Node cannot pass a name that is not UTF-8 to git blame.
	const names = [...paths].filter(path => path.isWellFormed());
	const objects = await readObjects(repository, names.map(path => `${tip}:${path}`), 0);
	return names.filter((_, index) => objects[index]?.type === 'blob');
}

/** By attempt id. Only files that these attempts wrote to are blamed, and only as far back as their first commit. */
export async function countLines(store: Store, tip: string, ids: ReadonlySet<string>): Promise<Map<string, LineCount>> {
	const {commits: all} = await authoredCommits(store, [tip]);
	const commits = all.map(commit => ({...commit, owners: commit.owners.filter(({attempt}) => ids.has(attempt.id))})).filter(({owners}) => owners.length > 0);
	const counts = new Map([...ids].map(id => [id, {landed: 0, surviving: 0}]));
	for (const {attempt, files} of commits.flatMap(({owners}) => owners)) {
		counts.get(attempt.id)!.landed += [...files.values()].flat().reduce((total, [first, last]) => total + last - first + 1, 0);
	}

	const ownersOf = new Map(commits.map(({oid, owners}) => [oid, owners]));
	const written = commits.length === 0 ? [] : await filesWrittenTo(store.repository, tip, commits);
	await mapConcurrently(written, Math.min(os.availableParallelism(), 8), async path => {
		for (const {commit, origin} of await blameLines(store.repository, {path, revision: tip, boundaries: commits[0]!.parents})) {
			const owner = ownersOf.get(commit?.oid ?? '')?.find(({files}) => ownsLine({lines: files}, origin.path, origin.line));
			if (owner) {
				counts.get(owner.attempt.id)!.surviving++;
			}
		}
	});
	return counts;
}
