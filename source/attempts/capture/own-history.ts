// Works out which commits in a workspace are the attempt's own, whatever the agent did with git.
import {pathsTouched} from '../../git/commands/diff.js';
import {commitsBetween, unnamedCommits, type HistoryEntry} from '../../git/commands/history.js';
import {independentCommits, isAncestor} from '../../git/commands/merge-base.js';
import {readReflog, type ReflogEntry} from '../../git/commands/reflog.js';
import {withScratchIndex, writeTree} from '../../git/commands/index-file.js';
import {loadTree} from '../../git/commands/checkout.js';
import {unstagePaths} from '../../git/commands/update-index.js';
import {writeCommit} from '../../git/objects/batch.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Flaw} from '../../store/records/event-data.js';
import {readMarker, readProvided} from '../../workspace/markers.js';

export type History = {
	base: string;
	head: string;
	/** The attempt's own commits, oldest first. */
	commits: string[];
	/** Those of them that were cherry-picked. */
	picked?: string[];
	/** A commit on top of them, with what the user's commit hooks changed. */
	hookCommit?: string;
	/** The newest of other people's commits that were merged in or rebased onto. */
	foreign: string[];
	/** The git command that was halfway when `head` was captured. */
	unfinished?: Flaw;
};

const alwaysCommits = /^(?:commit|revert|am)\b/u;
const mayCommit = /^(?:cherry-pick|merge|pull|rebase)/u;
/** It looks no further than the first `: `, after which comes a commit's subject, and that could say anything. */
const onlyMovesHead = /^(?:[^:]|:\S)*(?:: fast-forward(?:$| \(no commit)|\((?:start|finish|abort|reset)\):)/iu;
const cherryPick = /^(?:commit \()?cherry-pick/u;

/** Whether a reflog entry made a commit, as opposed to moving HEAD to one that existed. */
function madeCommit({action}: ReflogEntry): boolean {
	return alwaysCommits.test(action) || (mayCommit.test(action) && !onlyMovesHead.test(action));
}

const idsOf = (entries: ReadonlyArray<{oid: string}>) => entries.map(({oid}) => oid);

/** Where a workspace has vanished whole, the user's checkout stands in for it. Their reflog is not the attempt's. */
export const readOwnReflog = async (workspace: Checkout): Promise<ReflogEntry[]> =>
	readMarker(workspace, 'attempt') ? readReflog(workspace) : [];

/** The commits that were made in this workspace, whether or not they are still behind HEAD. */
export async function commitsMadeIn(workspace: Checkout): Promise<ReflogEntry[]> {
	const reflog = await readOwnReflog(workspace);
	return reflog.filter(entry => madeCommit(entry));
}

/** Sorts out a range: other people's commits (`foreign`), the newest of those (`tips`), and own cherry-picks. */
export async function classifyCommits(
	workspace: Checkout,
	attempt: Attempt,
	range: readonly HistoryEntry[],
	base: string,
) {
	const recorded = new Set(attempt.commits);
	const madeHere = range.every(({oid}) => recorded.has(oid)) ? [] : await commitsMadeIn(workspace);
	const own = new Set([...recorded, ...idsOf(madeHere)]);
	const pickedHere = madeHere.filter(({action}) => cherryPick.test(action));
	const picked = [...new Set([...attempt.picked ?? [], ...idsOf(pickedHere)])];

	const doubtful = idsOf(range).filter(oid => !own.has(oid));
	// A commit that is on no branch, and under no earlier base, can only be the agent's, however it was made.
	const onNoBranch = await unnamedCommits(workspace, doubtful, [base, ...attempt.facts.foundations ?? []]);
	const foreign = new Set(doubtful.filter(oid => !onNoBranch.has(oid)));
	const parentsOfForeign = new Set(range.flatMap(({oid, parents}) => foreign.has(oid) ? parents : []));
	const tips = await independentCommits(workspace, [...foreign].filter(oid => !parentsOfForeign.has(oid)));
	return {foreign, tips, picked};
}

/**
The history for a HEAD that does not descend from `base`. It has no commit of its own. It still names other people's
commits, since the files may be those of an unpushed branch.
*/
export async function unrelatedHistory(
	workspace: Checkout,
	attempt: Attempt,
	head: string | undefined,
	base: string,
): Promise<History> {
	const range = await commitsBetween(workspace, base, head ?? base);
	const {tips} = await classifyCommits(workspace, attempt, range, base);
	return {
		base,
		head: base,
		commits: [],
		foreign: tips,
	};
}

/** After `git pull` or `git rebase main`, the attempt's change is what it adds to the newer commit. */
async function newestBase(workspace: Checkout, base: string, foreignTips: readonly string[]): Promise<string> {
	const [tip] = foreignTips;
	const isOnlyTip = tip !== undefined && foreignTips.length === 1;
	return isOnlyTip && await isAncestor(workspace, base, tip) ? tip : base;
}

/** `range` is the commits that `head` has and `base` lacks. */
export const descendsFrom = (base: string, head: string, range: readonly HistoryEntry[]) =>
	head === base || range.some(({parents}) => parents.includes(base));

/** The line from the attempt's base to `head`, or nothing if `head` does not descend from it. */
export async function traceHistory(
	workspace: Checkout,
	attempt: Attempt,
	head: string,
	base = attempt.base,
): Promise<History | undefined> {
	const range = await commitsBetween(workspace, base, head);
	if (!descendsFrom(base, head, range)) {
		return undefined;
	}

	const {foreign, tips, picked} = await classifyCommits(workspace, attempt, range, base);
	const newBase = await newestBase(workspace, base, tips);
	const sinceNewBase = newBase === base ? range : await commitsBetween(workspace, newBase, head);
	return {
		base: newBase,
		head,
		commits: idsOf(sinceNewBase).filter(oid => !foreign.has(oid)),
		picked,
		foreign: tips,
	};
}

/**
What to keep in place of `head`, so that no ref of git ait holds a copied file such as `.env`. It is `head` itself
unless one was committed.
*/
export async function safeToKeep(
	repository: Repository,
	workspace: Checkout,
	base: string,
	head: string,
): Promise<string> {
	const mayHoldCopiedFile = head !== base && readProvided(workspace).copied.size > 0;
	const range = mayHoldCopiedFile ? await commitsBetween(workspace, base, head) : [];
	const safe = await withoutCopiedFiles(repository, workspace, {
		base,
		head,
		commits: idsOf(range),
		foreign: [],
	});
	return safe.head;
}

async function findCommittedCopies(workspace: Checkout, {base, head, commits}: History): Promise<string[]> {
	const {copied} = readProvided(workspace);
	if (copied.size === 0 || commits.length === 0) {
		return [];
	}

	const touched = await pathsTouched(workspace, base, head);
	return [...touched].filter(file => copied.has(file));
}

/** The same history without the files that were copied in, should the agent have committed one by force. */
export async function withoutCopiedFiles(
	repository: Repository,
	workspace: Checkout,
	history: History,
): Promise<History> {
	const leaked = await findCommittedCopies(workspace, history);
	if (leaked.length === 0) {
		return history;
	}

	const rewritten = new Map<string, string>();
	await withScratchIndex(workspace, 'empty', async place => {
		for (const commit of await readCommits(workspace, history.commits)) {
			await loadTree(place, commit.tree);
			await unstagePaths(place, leaked);
			const tree = await writeTree(place);
			const parents = commit.parents.map(parent => rewritten.get(parent) ?? parent);
			rewritten.set(commit.oid, await writeCommit(repository, {...commit, tree, parents}));
		}
	});
	return {...history, head: rewritten.get(history.head) ?? history.head, commits: [...rewritten.values()]};
}
