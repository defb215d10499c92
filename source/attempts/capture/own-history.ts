// Works out which commits in a workspace are the attempt's own, whatever the agent did with git.
import {pathsTouched} from '../../git/commands/diff.js';
import {
	commitsBetween, independentCommits, isAncestor, readReflog, unnamedCommits, type HistoryEntry, type ReflogEntry,
} from '../../git/commands/history.js';
import {
	loadTree, unstagePaths, withScratchIndex, writeTree,
} from '../../git/commands/index-file.js';
import {writeCommit} from '../../git/objects/batch.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {readMarker, readProvided} from '../../workspace/markers.js';

export type History = {
	base: string;
	head: string;
	/** The attempt's own commits, oldest first. */
	commits: string[];
	/** Those of them that were cherry-picked. */
	picked?: string[];
	/** The newest of other people's commits that were merged in or rebased onto. */
	foreign: string[];
};

/** Reflog entries that make a commit, as opposed to moving to one that exists. */
const isCreation = (action: string) => /^(?:commit|revert|am)\b/u.test(action)
	|| (/^(?:cherry-pick|merge|pull|rebase)/u.test(action) && !/^(?:[^:]|:\S)*(?:: fast-forward(?:$| \(no commit)|\((?:start|finish|abort|reset)\):)/iu.test(action));

/** The commits that were made in this workspace, whether or not they are still behind HEAD. */
export async function commitsMadeIn(workspace: Checkout): Promise<ReflogEntry[]> {
	// Where a workspace has vanished whole, the user's checkout stands in for it. Their commits are not the attempt's.
	const reflog = readMarker(workspace, 'attempt') ? await readReflog(workspace) : [];
	return reflog.filter(({action}) => isCreation(action));
}

/** Other people's commits in a range, and the newest of them. */
async function findForeign(workspace: Checkout, attempt: Attempt, range: readonly HistoryEntry[], base: string) {
	const known = new Set(attempt.commits);
	const fresh = range.every(({oid}) => known.has(oid)) ? [] : await commitsMadeIn(workspace);
	const made = new Set([...known, ...fresh.map(({oid}) => oid)]);
	const picked = new Set([...attempt.picked ?? [], ...fresh.filter(({action}) => /^(?:commit \()?cherry-pick/u.test(action)).map(({oid}) => oid)]);
	const doubtful = range.map(({oid}) => oid).filter(oid => !made.has(oid));
	// One that is on no branch can only be the agent's, however it was made.
	const unnamed = await unnamedCommits(workspace, doubtful, [base]);
	const foreign = new Set(doubtful.filter(oid => !unnamed.has(oid)));
	const behindForeign = new Set(range.flatMap(({oid, parents}) => foreign.has(oid) ? parents : []));
	return {foreign, picked: [...picked], tips: await independentCommits(workspace, [...foreign].filter(oid => !behindForeign.has(oid)))};
}

/** For a HEAD that has left the base behind: no commit of its own, but its files may still be those of an unpushed branch. */
export async function severedHistory(workspace: Checkout, attempt: Attempt, head: string | undefined): Promise<History> {
	const {base} = attempt;
	const {tips} = await findForeign(workspace, attempt, await commitsBetween(workspace, base, head ?? base), base);
	return {
		base, head: base, commits: [], foreign: tips,
	};
}

/** The line from the attempt's base to `head`, or nothing if `head` does not descend from it. */
export async function traceHistory(workspace: Checkout, attempt: Attempt, head: string, base = attempt.base): Promise<History | undefined> {
	const range = await commitsBetween(workspace, base, head);
	if (head !== base && !range.some(({parents}) => parents.includes(base))) {
		return undefined;
	}

	const {foreign, picked, tips} = await findForeign(workspace, attempt, range, base);
	// After `git pull` or `git rebase main`, the attempt's change is what it adds to the newer commit.
	const newBase = tips.length === 1 && await isAncestor(workspace, base, tips[0]!) ? tips[0]! : base;
	const remaining = newBase === base ? range : await commitsBetween(workspace, newBase, head);
	return {
		base: newBase, head, commits: remaining.map(({oid}) => oid).filter(oid => !foreign.has(oid)), picked, foreign: tips,
	};
}

/** What to keep in place of `head`, so that no ref of ours holds a copied file. It is `head` itself unless one was committed. */
export async function safeToKeep(repository: Repository, workspace: Checkout, base: string, head: string): Promise<string> {
	const range = head !== base && readProvided(workspace).copied.size > 0 ? await commitsBetween(workspace, base, head) : [];
	const safe = await withoutCopiedFiles(repository, workspace, {
		base, head, commits: range.map(({oid}) => oid), foreign: [],
	});
	return safe.head;
}

/** The same history without the files that were copied in, should the agent have committed one by force. */
export async function withoutCopiedFiles(repository: Repository, workspace: Checkout, history: History): Promise<History> {
	const {copied} = readProvided(workspace);
	const touched = copied.size > 0 && history.commits.length > 0 ? await pathsTouched(workspace, history.base, history.head) : [];
	const leaked = [...touched].filter(file => copied.has(file));
	if (leaked.length === 0) {
		return history;
	}

	const rewritten = new Map<string, string>();
	await withScratchIndex(workspace, 'empty', async place => {
		for (const commit of await readCommits(workspace, history.commits)) {
			await loadTree(place, commit.tree);
			await unstagePaths(place, leaked);
			rewritten.set(commit.oid, await writeCommit(repository, {...commit, tree: await writeTree(place), parents: commit.parents.map(parent => rewritten.get(parent) ?? parent)}));
		}
	});
	return {...history, head: rewritten.get(history.head) ?? history.head, commits: [...rewritten.values()]};
}
