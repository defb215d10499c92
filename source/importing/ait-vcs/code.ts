// The code of one of ait-vcs's attempts. Only its worktree holds that, so some of it may be gone.
import path from 'node:path';
import {textAt} from '../../agents/transcripts/json-fields.js';
import type {History} from '../../attempts/capture/own-history.js';
import {commitAt} from '../../attempts/in-place/replay.js';
import type {Project} from '../../attempts/project.js';
import {presentCommits} from '../../git/commands/ancestry.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {listCheckouts} from '../../git/commands/worktree.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {exists} from '../../system/files/read.js';
import type {Row} from '../../system/sqlite/database.js';
import {takeSnapshot} from '../../workspace/snapshot.js';
import {
	rowsWith, textInside, timeAt, type Tables,
} from './database.js';

/** The rows have no order, but each names its parent. */
function inOrder(rows: readonly Row[]): string[] {
	const parentOf = new Map(rows.map(row => [textAt(row, 'commit_oid') ?? '', textAt(row, 'base_commit_oid')]));
	const parents = new Set(parentOf.values());
	const newestFirst = new Set([...parentOf.keys()].filter(commit => !parents.has(commit)).slice(0, 1));
	for (const commit of newestFirst) {
		const parent = parentOf.get(commit);
		newestFirst.add(parent !== undefined && parentOf.has(parent) ? parent : commit);
	}

	return [...newestFirst].toReversed().filter(commit => /^[\da-f]{40,64}$/u.test(commit));
}

/** Its hook notes each rewritten commit in a file, and the rows follow only at `ait reconcile`. */
function rewritten({repository}: Project, commits: readonly string[]): string[] {
	const pairs = textInside(repository, '.ait/post-rewrite.last')?.matchAll(/^([\da-f]{40,64}) ([\da-f]{40,64})/gmu)
		?? [];
	let current = commits;
	for (const [, from, to = ''] of pairs) {
		current = current.map(commit => commit === from ? to : commit);
	}

	return [...new Set(current)];
}

/** A failed run is not committed, so its edits are loose in its worktree. */
async function withLooseEdits(project: Project, row: Row, history: History): Promise<History> {
	const {repository} = project;
	const name = path.basename(textAt(row, 'workspace_ref') ?? '');
	const root = path.join(repository.mainRoot, '.ait', 'workspaces', name);
	const worktree = listCheckouts(repository).find(checkout => path.basename(checkout.root) === name);
	if (!worktree || !exists(path.join(root, '.git'))) {
		return history;
	}

	const {workspace: {maxFileSize}} = await project.settings();
	const {tree, head} = await takeSnapshot({...worktree, root}, {maxFileSize, isFinal: true});
	if (head !== history.head || tree === await treeOf(repository, head)) {
		return history;
	}

	const batch = new ObjectBatch(repository);
	const time = Date.parse(timeAt(row, 'ended_at') ?? '') || 0;
	const commit = commitAt(batch, time, {tree, parents: [head], message: 'Edits left in the worktree'});
	await batch.write();
	return {...history, head: commit, commits: [...history.commits, commit]};
}

/** `landed` are its commits as they are after any rebase. `isPresent` if this clone still has all of its code. */
export async function readCode(project: Project, tables: Tables, row: Row, base: string) {
	const commits = inOrder(rowsWith(tables, 'attempt_commits', 'attempt_id', row.id));
	const history: History = {
		base, head: commits.at(-1) ?? base, commits, foreign: [],
	};
	const present = await presentCommits(project.repository, [base, ...commits]);
	const isPresent = [base, ...commits].every(commit => present.has(commit));
	const isUndecided = !['promoted', 'discarded'].includes(textAt(row, 'verified_status') ?? '');
	return {
		history: isPresent && isUndecided ? await withLooseEdits(project, row, history) : history,
		landed: rewritten(project, commits),
		isPresent,
	};
}
