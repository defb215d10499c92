// Decides what goes into a checkpoint, so that nothing an agent wrote is lost with its workspace.
import {unnamedCommits} from '../../git/commands/history.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {writeCommit} from '../../git/objects/batch.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {addCheckpoint, lastCheckpoint} from '../../store/refs/checkpoints.js';
import {takeSnapshot, type Snapshot} from '../../workspace/snapshot.js';
import type {Project} from '../project.js';
import {commitsMadeIn, safeToKeep} from './own-history.js';

type CheckpointRequest = {
	reason: string;
	snapshot: Snapshot;
	/** The commit that the code ref is about to hold, if the snapshot was captured. */
	captured?: string;
};

/** Commits that nothing else would hold once the workspace is gone: amended, reset away, or superseded as the code. */
async function findAbandonedCommits(
	{repository}: Project,
	attempt: Attempt,
	workspace: Checkout,
	{snapshot, captured}: CheckpointRequest,
): Promise<string[]> {
	const savedHead = attempt.facts.code?.head;
	const held = [attempt.base, captured ?? savedHead].filter(oid => oid !== undefined);
	const madeHere = await commitsMadeIn(workspace);
	const seen = [...madeHere.map(({oid}) => oid), snapshot.head, savedHead].filter(oid => oid !== undefined);
	const candidates = [...new Set(seen)].filter(oid => !held.includes(oid));

	const checkpoint = candidates.length > 0 ? await lastCheckpoint(repository, attempt.id) : undefined;
	const holders = checkpoint ? [...held, checkpoint.commit] : held;
	const unheld = await unnamedCommits(workspace, candidates, holders);
	const abandoned = candidates.filter(oid => unheld.has(oid));

	const safe = await Promise.all(abandoned.map(async oid => safeToKeep(repository, workspace, attempt.base, oid)));
	// A commit that was rewritten to drop a copied file may be one that an earlier checkpoint holds already.
	const wasAnyRewritten = safe.some(oid => !unheld.has(oid));
	const stillUnheld = wasAnyRewritten ? await unnamedCommits(workspace, safe, holders) : unheld;
	return safe.filter(oid => stillUnheld.has(oid));
}

/** Saves a snapshot as a checkpoint, along with staged versions and commits that the agent has since abandoned. */
export async function saveCheckpoint(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	request: CheckpointRequest,
): Promise<void> {
	const {repository} = project;
	const {id, base} = attempt;
	const {tree, skipped, stagedTree} = request.snapshot;
	const workspaceHead = await safeToKeep(repository, workspace, base, request.snapshot.head ?? base);
	const head = request.captured ?? workspaceHead;
	const staged = stagedTree
		? [await writeCommit(repository, {tree: stagedTree, parents: [workspaceHead], message: 'Staged files'})]
		: [];
	const alsoKeep = [...staged, ...await findAbandonedCommits(project, attempt, workspace, request)];

	const hasOnlyFiles = head === base && alsoKeep.length === 0 && skipped.length === 0;
	const isUntouched = hasOnlyFiles && tree === await treeOf(repository, base);
	// An untouched workspace is worth a checkpoint only if it had changes before.
	if (isUntouched && !await lastCheckpoint(repository, id)) {
		return;
	}

	await addCheckpoint(repository, id, {
		tree,
		reason: request.reason,
		base,
		head,
		skipped,
		alsoKeep,
	});
}

/** Checkpoints the workspace as it is, without touching its index or HEAD. */
export async function checkpointWorkspace(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	reason: string,
): Promise<Snapshot> {
	const {workspace: {maxFileSize}} = await project.settings();
	const snapshot = await takeSnapshot(workspace, {maxFileSize, isFinal: false});
	await saveCheckpoint(project, attempt, workspace, {reason, snapshot});
	return snapshot;
}

/** Keeps this clone's code of an attempt as a checkpoint, before the code ref moves to another `head`. */
export async function keepSupersededCode({repository}: Project, attempt: Attempt, head: string): Promise<void> {
	const {code} = attempt.facts;
	if (code && code.head !== head && code.head !== code.base) {
		await addCheckpoint(repository, attempt.id, {
			...code,
			tree: await treeOf(repository, code.head),
			reason: 'superseded',
			skipped: [],
		});
	}
}
