// When HEAD has left the attempt's base, finds its footing: the commit whose files the agent's work was done on.
// Measured from the base, all that the agent checked out from under itself would count as its own deletions.
import {changedFiles} from '../../git/commands/diff.js';
import {commitsBetween, type HistoryEntry} from '../../git/commands/history.js';
import type {ReflogEntry} from '../../git/commands/reflog.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Commit} from '../../git/objects/formats.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {classifyCommits, descendsFrom, readOwnReflog} from './own-history.js';

/** `tree` has the workspace's files. */
type Search = {repository: Repository; workspace: Checkout; attempt: Attempt; tree: string};

/** The attempt's own commits behind a head, oldest first, and the commit under them. An orphan branch has none. */
type Line = {own: string[]; fork: string | undefined};

const replacesFiles = /^(?:checkout: |reset: moved by git ait)/u;
const copiesCommit = /^(?:[^:]*\((?:pick|reword|continue)\)|(?:commit \()?cherry-pick)/u;

async function followOwnCommits(search: Search, head: string, range: readonly HistoryEntry[]): Promise<Line> {
	const {workspace, attempt} = search;
	const {foreign} = await classifyCommits(workspace, attempt, range, attempt.base);
	const firstParents = new Map(range.filter(({oid}) => !foreign.has(oid)).map(({oid, parents}) => [oid, parents[0]]));
	const own: string[] = [];
	let fork: string | undefined = head;
	while (fork !== undefined && firstParents.has(fork)) {
		own.push(fork);
		fork = firstParents.get(fork);
	}

	return {own: own.toReversed(), fork};
}

/** The reflog from the entry that first brought HEAD to `commit` in its latest stay there, back to the start. */
function sinceArrival(reflog: readonly ReflogEntry[], commit: string | undefined): ReflogEntry[] {
	const index = reflog.findIndex(({oid}, position) => oid === commit && reflog[position + 1]?.oid !== commit);
	return index === -1 ? [] : reflog.slice(index);
}

/** By path, how many lines it takes to get from a commit to the workspace's files. */
async function distancesFrom({repository, tree}: Search, commit: string): Promise<Map<string, number>> {
	const files = await changedFiles(repository, commit, tree);
	return new Map(files.flatMap(({path, previousPath = path, additions = 0, deletions = 0}) => {
		// A binary file, or a change of mode or name, has no lines.
		const distance = 1 + additions + deletions;
		return [[path, distance], [previousPath, distance]];
	}));
}

/**
Whether HEAD went from `before` to `fork` and left the files as they were. The reflog has the same words for a soft and
a hard reset, so the files have to tell: some must be nearer to `before`, and none of the user's nearer to `fork`.
*/
async function keptFiles(search: Search, before: string, fork: string): Promise<boolean> {
	const [fromBefore, fromFork, skippedOver] = await Promise.all([
		distancesFrom(search, before),
		distancesFrom(search, fork),
		changedFiles(search.repository, fork, search.attempt.base),
	]);
	const leaning = (path: string) => (fromFork.get(path) ?? 0) - (fromBefore.get(path) ?? 0);
	const hasKept = [...fromFork.keys()].some(path => leaning(path) > 0);
	const hasLost = skippedOver.some(({path}) => leaning(path) < 0);
	return hasKept && !hasLost;
}

/** What git keeps of a commit when it copies it. */
const stampOf = ({author, message}: Commit) => `${author.email} ${author.date} ${message.trim()}`;

/** `git pull --rebase` copies the user's unpushed commits too. The agent's own work starts after those copies. */
async function lastCopy(search: Search, fork: string, own: readonly string[], reflog: readonly ReflogEntry[]) {
	const {repository, attempt} = search;
	const leftBehind = await commitsBetween(repository, fork, attempt.base);
	const originals = await readCommits(repository, leftBehind.map(({oid}) => oid));
	const stamps = new Set(originals.map(commit => stampOf(commit)));
	const copied = new Set(reflog.filter(({action}) => copiesCommit.test(action)).map(({oid}) => oid));
	let last = fork;
	for (const commit of await readCommits(repository, own)) {
		if (!copied.has(commit.oid) || !stamps.has(stampOf(commit))) {
			break;
		}

		last = commit.oid;
	}

	return last;
}

/** Stands under work that began with no files, as after `git switch --orphan`. */
async function emptyCommit(repository: Repository): Promise<string> {
	const batch = new ObjectBatch(repository);
	const commit = batch.commit({tree: batch.tree([]), parents: [], message: 'No files'});
	await batch.write();
	return commit;
}

async function searchFrom(search: Search, head: string | undefined, reflog: readonly ReflogEntry[]): Promise<string> {
	const {repository, attempt: {base}} = search;
	const range = head === undefined ? [] : await commitsBetween(repository, base, head);
	if (head !== undefined && descendsFrom(base, head, range)) {
		return base;
	}

	const {own, fork} = head === undefined ? {own: [], fork: undefined} : await followOwnCommits(search, head, range);
	// The oldest mention of a commit is the one that made it.
	const made = reflog.findLastIndex(({oid}) => oid === own[0]);
	const [making, ...earlier] = made === -1 ? [] : reflog.slice(made);
	if (making && earlier[0] && making.action.startsWith('commit (amend)')) {
		return searchFrom(search, earlier[0].oid, earlier);
	}

	const [arrival, ...beforeArrival] = sinceArrival(making ? earlier : reflog, fork);
	const before = beforeArrival[0]?.oid ?? base;
	const under = fork ?? await emptyCommit(repository);
	const wasCheckedOut = arrival !== undefined && replacesFiles.test(arrival.action);
	if (!wasCheckedOut && await keptFiles(search, before, under)) {
		return searchFrom(search, before, beforeArrival);
	}

	return lastCopy(search, under, own, reflog);
}

/** It is the attempt's base if only history was rewritten, as by an amend or a soft reset. */
export async function findFooting(
	repository: Repository,
	workspace: Checkout,
	attempt: Attempt,
	{head, tree}: {head: string | undefined; tree: string},
): Promise<string> {
	const search = {
		repository, workspace, attempt, tree,
	};
	return searchFrom(search, head, await readOwnReflog(workspace));
}
