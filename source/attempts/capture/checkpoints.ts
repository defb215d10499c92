import {treeOf, unnamedCommits} from '../../git/commands/history.js';
import {writeCommit} from '../../git/objects/batch.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {addCheckpoint, lastCheckpoint} from '../../store/refs/checkpoints.js';
import {takeSnapshot, type Snapshot} from '../../workspace/snapshot.js';
import type {Project} from '../project.js';
import {commitsMadeIn, safeToKeep} from './own-history.js';

type Request = {
	reason: string;
	snapshot: Snapshot;
	/** The commit that the code ref is about to hold, if the snapshot was captured. */
	captured?: string;
};

/** Commits that nothing else would hold once the workspace is gone: amended, reset away, or superseded as the code. */
async function findStrays({repository}: Project, attempt: Attempt, workspace: Checkout, {snapshot, captured}: Request): Promise<string[]> {
	const held = [attempt.base, captured ?? attempt.facts.code?.head].filter(oid => oid !== undefined);
	const made = await commitsMadeIn(workspace);
	const seen = [...made.map(({oid}) => oid), snapshot.head, attempt.facts.code?.head].filter(oid => oid !== undefined);
	const candidates = [...new Set(seen)].filter(oid => !held.includes(oid));
	const last = candidates.length > 0 ? await lastCheckpoint(repository, attempt.id) : undefined;
	const holders = [...held, ...(last ? [last.commit] : [])];
	const unheld = await unnamedCommits(workspace, candidates, holders);
	const strays = await Promise.all(candidates.filter(oid => unheld.has(oid)).map(async oid => safeToKeep(repository, workspace, attempt.base, oid)));
	const stillUnheld = strays.every(oid => unheld.has(oid)) ? unheld : await unnamedCommits(workspace, strays, holders);
	return strays.filter(oid => stillUnheld.has(oid));
}

/** Saves a snapshot as a checkpoint, along with staged versions and commits that the agent has since abandoned. */
export async function saveCheckpoint(project: Project, attempt: Attempt, workspace: Checkout, request: Request): Promise<void> {
	const {repository} = project;
	const {reason, snapshot: {tree, skipped, stagedTree}} = request;
	const head = await safeToKeep(repository, workspace, attempt.base, request.snapshot.head ?? attempt.base);
	const captured = request.captured ?? head;
	const staged = stagedTree ? [await writeCommit(repository, {tree: stagedTree, parents: [head], message: 'Staged files'})] : [];
	const alsoKeep = [...staged, ...await findStrays(project, attempt, workspace, request)];
	const isUntouched = captured === attempt.base && alsoKeep.length + skipped.length === 0 && tree === await treeOf(repository, attempt.base);
	if (!isUntouched || await lastCheckpoint(repository, attempt.id)) {
		await addCheckpoint(repository, attempt.id, {
			tree, reason, base: attempt.base, head: captured, skipped, alsoKeep,
		});
	}
}

/** Checkpoints the workspace as it is, without touching its index or HEAD. */
export async function checkpointWorkspace(project: Project, attempt: Attempt, workspace: Checkout, reason: string): Promise<Snapshot> {
	const {workspace: {maxFileSize}} = await project.settings();
	const snapshot = await takeSnapshot(workspace, {maxFileSize, isFinal: false});
	await saveCheckpoint(project, attempt, workspace, {reason, snapshot});
	return snapshot;
}

/** Keeps this clone's code of an attempt as a checkpoint, before the code ref moves to another `head`. */
export async function keepSupersededCode({repository}: Project, {id, facts: {code}}: Attempt, head: string): Promise<void> {
	if (code && code.head !== head && code.head !== code.base) {
		await addCheckpoint(repository, id, {
			...code, tree: await treeOf(repository, code.head), reason: 'superseded', skipped: [],
		});
	}
}
