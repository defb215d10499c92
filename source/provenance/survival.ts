// How many of the lines that attempts wrote a commit still has.
import os from 'node:os';
import {blameLines} from '../git/commands/blame.js';
import {renamesSince} from '../git/commands/commit-log.js';
import {readObjects} from '../git/objects/cat-file.js';
import type {Repository} from '../git/repository.js';
import type {Store} from '../store/store.js';
import {mapConcurrently} from '../system/lists.js';
import {authoredCommits, type AuthoredCommit} from './authored-commits.js';
import {countLinesIn} from './claims.js';
import {trailOf, writersOf} from './writers.js';

export type LineCount = {landed: number; surviving: number};

const maxBlamesAtOnce = 8;

/** The history behind `tip`, as far back as `boundaries`. */
type Stretch = {tip: string; boundaries: string[]};

/** The files of the tip that attempts wrote to, under the names that they have there. */
async function filesWrittenTo(repository: Repository, {tip, boundaries}: Stretch, written: readonly string[]) {
	const paths = new Set(written);
	for (const [from, to] of await renamesSince(repository, tip, boundaries)) {
		if (paths.has(from)) {
			paths.add(to);
		}
	}

	// Node cannot pass a name that is not UTF-8 to git blame.
	const names = [...paths].filter(path => path.isWellFormed());
	const objects = await readObjects(repository, names.map(path => `${tip}:${path}`), 0);
	return names.filter((_, index) => objects[index]?.type === 'blob');
}

/** The lines that the tip has in these files, whatever they are called by now. */
export async function blameWrittenFiles(repository: Repository, stretch: Stretch, written: readonly string[]) {
	const paths = await filesWrittenTo(repository, stretch, written);
	const blames = await mapConcurrently(paths, Math.min(os.availableParallelism(), maxBlamesAtOnce), async path =>
		blameLines(repository, {path, revision: stretch.tip, boundaries: stretch.boundaries}));
	return blames.flat();
}

async function commitsBy(store: Store, tip: string, ids: ReadonlySet<string>): Promise<AuthoredCommit[]> {
	const {commits} = await authoredCommits(store, [tip]);
	return commits
		.map(commit => ({...commit, owners: commit.owners.filter(({attempt}) => ids.has(attempt.id))}))
		.filter(({owners}) => owners.length > 0);
}

/**
By attempt id, for those that landed any lines. Only files that these attempts wrote to are blamed, and only as far back
as their first commit.
*/
export async function countLines(store: Store, tip: string, ids: readonly string[]): Promise<Map<string, LineCount>> {
	const commits = await commitsBy(store, tip, new Set(ids));
	const counts = new Map<string, LineCount>();
	const [oldest] = commits;
	if (!oldest) {
		return counts;
	}

	function countOf(id: string): LineCount {
		const count = counts.get(id) ?? {landed: 0, surviving: 0};
		counts.set(id, count);
		return count;
	}

	for (const {attempt, files} of commits.flatMap(({owners}) => owners)) {
		countOf(attempt.id).landed += countLinesIn(files);
	}

	const written = commits.flatMap(({owners}) => owners.flatMap(({files}) => [...files.keys()]));
	const lines = await blameWrittenFiles(store.repository, {tip, boundaries: oldest.parents}, written);
	const {writers} = await writersOf(store, lines.flatMap((line, index) => trailOf(index, line)));
	for (const writer of writers.values()) {
		const count = counts.get(writer?.attempt.id ?? '');
		// Wrapping can make several lines of one.
		if (count && count.surviving < count.landed) {
			count.surviving++;
		}
	}

	return counts;
}
