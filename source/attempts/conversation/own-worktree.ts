// An agent may leave its workspace for a worktree that it makes itself. What it does there is the attempt's work too.
import path from 'node:path';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {readReflog} from '../../git/commands/reflog.js';
import {treeOf} from '../../git/commands/revision-range.js';
import type {Checkout} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {exists, inspect} from '../../system/files/read.js';
import {findOverlap} from '../../workspace/overlap.js';
import {takeSnapshot} from '../../workspace/snapshot.js';
import {performTransition} from '../../workspace/transition.js';
import {userCheckouts} from '../../workspace/user-checkout.js';
import type {Project} from '../project.js';
import type {Timeline} from './timeline.js';

/** The worktrees that were made since a time, and that the agent worked in. */
export function findOwnWorktrees({repository}: Project, {folders, edits}: Timeline, since: number): Checkout[] {
	const visited = [...folders, ...edits.map(({file}) => file)];
	const isNew = ({gitDirectory}: Checkout) => (inspect(path.join(gitDirectory, 'commondir'))?.mtimeMs ?? 0) >= since;
	return userCheckouts(repository).filter(checkout =>
		isNew(checkout) && exists(checkout.root) && visited.some(file => isWithin(file, checkout.root)));
}

/** Copies its changes into the workspace. The worktree itself stays as it is. */
export async function takeInWorktree(project: Project, workspace: Checkout, worktree: Checkout): Promise<void> {
	const {repository, notify} = project;
	const {workspace: {maxFileSize}} = await project.settings();
	const [reflog, theirs, ours] = await Promise.all([
		readReflog(worktree),
		takeSnapshot(worktree, {maxFileSize, isFinal: true}),
		takeSnapshot(workspace, {maxFileSize, isFinal: true}),
	]);
	const base = await treeOf(repository, reflog.at(-1)?.oid ?? theirs.head ?? ours.tree);
	if (base === theirs.tree) {
		return;
	}

	const merge = await mergeTrees(repository, {base, ours: ours.tree, theirs: theirs.tree});
	const transition = merge.kind === 'clean'
		? {index: {from: ours.tree, to: ours.tree}, files: {from: ours.tree, to: merge.tree}}
		: undefined;
	const overlap = transition ? await findOverlap(workspace, transition) : [];
	const moved = `The agent moved to a worktree of its own, ${worktree.root}.`;
	if (!transition || overlap.length > 0) {
		notify(`${moved} Its changes there conflict with the workspace, so they are only there.`);
		return;
	}

	await performTransition(workspace, transition);
	notify(`${moved} Its changes there are now in the attempt too.`);
}
