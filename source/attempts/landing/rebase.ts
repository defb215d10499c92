// Moves an attempt onto another commit. Conflicts are resolved in its workspace, never in the user's checkout.
import path from 'node:path';
import {identityEnvironment, signNow} from '../../git/commands/identity.js';
import {forceCheckout, stagePaths, unstagePaths} from '../../git/commands/index-file.js';
import {abortRebase, continueRebase, startRebase} from '../../git/commands/rebase.js';
import {anything, updateRefs} from '../../git/commands/refs.js';
import {operationInProgress, readStatus} from '../../git/commands/status.js';
import {writeCommit} from '../../git/objects/batch.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import {Failure} from '../../system/failure.js';
import {inspect, readText} from '../../system/files/read.js';
import {followGitlinks} from '../../workspace/submodules.js';
import {
	makeRoom, replaceCode, requireSettled, requireUndecided,
} from '../capture/replace-code.js';
import {saveWork, type Saved} from '../capture/save-work.js';
import {requireCode} from '../diff-range.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {ensureWorkspace} from '../recovery/rebuild.js';
import {planReplay, unlandedSince, type Step} from './replay.js';

export type RebaseOutcome = {attempt: Attempt; conflicts: string[]};

const identity = ({repository}: Project) => identityEnvironment('COMMITTER', signNow(repository, 'committer'));

async function commitSteps({repository}: Project, onto: string, steps: readonly Step[]): Promise<string[]> {
	const commits: string[] = [];
	for (const {tree, message, author} of steps) {
		commits.push(await writeCommit(repository, {
			tree, message, author, parents: [commits.at(-1) ?? onto],
		}));
	}

	return commits;
}

async function settle(project: Project, attempt: Attempt, workspace: Checkout, conflicts: string[]): Promise<RebaseOutcome> {
	await followGitlinks(project.repository, workspace);
	const saved = conflicts.length > 0 ? {attempt} : await saveWork(project, attempt, 'rebased');
	return {attempt: saved.attempt, conflicts};
}

async function rebaseInWorkspace(project: Project, saved: Saved, range: {upstream: string; onto: string}): Promise<RebaseOutcome> {
	const {attempt: rebuilt, workspace} = await ensureWorkspace(project, saved);
	const head = rebuilt.head!;
	await makeRoom(project, rebuilt, workspace, head);
	await makeRoom(project, rebuilt, workspace, range.onto);
	// All of the attempt is in `head`. What else differs is from setup, and would stop the rebase. HEAD leaves any branch.
	await forceCheckout(workspace, head);
	await updateRefs(workspace, [{ref: 'HEAD', to: head, from: anything}], 'reset: moved by git ait');
	const attempt = await amendAttempt(project.store, rebuilt, {facts: {rebase: {onto: range.onto}}});
	return settle(project, attempt, workspace, await startRebase(workspace, range, identity(project)));
}

export async function rebaseAttempt(project: Project, id: string, onto: string): Promise<RebaseOutcome> {
	return withFinishedAttempt(project, id, async found => {
		const saved = await saveWork(project, found, 'before rebase');
		const {attempt} = saved;
		requireUndecided(attempt);
		requireSettled(saved);
		await requireCode(project, attempt);
		if (onto === attempt.base) {
			return {attempt, conflicts: []};
		}

		const upstream = await unlandedSince(project.repository, attempt, onto);
		const replay = await planReplay(project.repository, attempt, {since: upstream, onto});
		if (replay.kind === 'conflict') {
			return rebaseInWorkspace(project, saved, {upstream, onto});
		}

		const commits = await commitSteps(project, onto, replay.steps);
		const history = {
			base: onto, head: commits.at(-1) ?? onto, commits, foreign: [],
		};
		return {attempt: await replaceCode(project, saved, history), conflicts: []};
	});
}

const hasMarkers = (file: string) => inspect(file)?.isFile() === true && /^(?:<{7}|>{7}) /mu.test(readText(file) ?? '');

/** Stages what the user resolved. Resolves with the files that still hold conflict markers. */
async function stageResolutions(workspace: Checkout): Promise<string[]> {
	const {entries} = await readStatus(workspace, 'no');
	const unresolved = entries.filter(entry => entry.isUnmerged && hasMarkers(path.join(workspace.root, entry.path))).map(entry => entry.path);
	if (unresolved.length === 0) {
		await unstagePaths(workspace, entries.filter(entry => entry.isDeleted).map(entry => entry.path));
		await stagePaths(workspace, entries.filter(entry => entry.isEdited && !entry.isDeleted).map(entry => entry.path));
	}

	return unresolved;
}

/** Goes on with, or gives up, a rebase that stopped on a conflict. Either way, the files as they are become a checkpoint first. */
export async function resumeRebase(project: Project, id: string, action: 'continue' | 'abort'): Promise<RebaseOutcome> {
	return withFinishedAttempt(project, id, async found => {
		const {attempt, workspace} = await saveWork(project, found, 'rebased');
		if (!workspace || !attempt.facts.rebase || !operationInProgress(workspace)) {
			// It may have been finished with plain git, and has then just been captured.
			if (found.facts.rebase) {
				return {attempt, conflicts: []};
			}

			throw new Failure(`${attempt.shortId} has no rebase in progress; start one with git ait rebase ${attempt.shortId} --onto BRANCH.`);
		}

		if (action === 'abort') {
			await abortRebase(workspace);
			return settle(project, attempt, workspace, []);
		}

		const unresolved = await stageResolutions(workspace);
		return settle(project, attempt, workspace, unresolved.length > 0 ? unresolved : await continueRebase(workspace, identity(project)));
	});
}
