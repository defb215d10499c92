// Moves an attempt onto another commit. Conflicts are resolved in its workspace, never in the user's checkout.
import path from 'node:path';
import {identityEnvironment, signNow} from '../../git/commands/identity.js';
import {stagePaths, unstagePaths} from '../../git/commands/update-index.js';
import {abortRebase, continueRebase, startRebase} from '../../git/commands/rebase.js';
import {anything, updateRefs} from '../../git/commands/refs.js';
import {operationInProgress, readStatus} from '../../git/commands/status.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import {Failure} from '../../system/failure.js';
import {inspect, readText} from '../../system/files/read.js';
import {countConflictMarkers} from '../../system/text/conflict-markers.js';
import {checkOut} from '../../workspace/check-out.js';
import {followGitlinks} from '../../workspace/submodules.js';
import {recordedUnfinished} from '../capture/flaws.js';
import {
	makeRoom, replaceCode, requireSettled, requireUndecided,
} from '../capture/replace-code.js';
import {saveWork, type Saved} from '../capture/save-work.js';
import {requireCode} from '../diff-range.js';
import {withFinishedAttempt} from '../locks.js';
import {describeFlaw} from '../objections.js';
import type {Project} from '../project.js';
import {ensureWorkspace} from '../recovery/rebuild.js';
import {capturedHead, commitSteps, planReplay} from './replay.js';
import {unlandedSince} from './unlanded.js';

export type RebaseOutcome = {attempt: Attempt; conflicts: string[]};

type RebaseRange = {upstream: string; onto: string};

const committerEnvironment = ({repository}: Project) =>
	identityEnvironment('COMMITTER', signNow(repository, 'committer'));

/** Follows each call to `git rebase`. Its result becomes the attempt's code only once no conflict is left. */
async function saveIfResolved(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	conflicts: string[],
): Promise<RebaseOutcome> {
	// Submodules move first, or one left at its old commit would be saved as a change.
	await followGitlinks(project.repository, workspace);
	if (conflicts.length > 0) {
		return {attempt, conflicts};
	}

	const saved = await saveWork(project, attempt, 'rebased');
	return {attempt: saved.attempt, conflicts};
}

async function rebaseInWorkspace(project: Project, saved: Saved, range: RebaseRange): Promise<RebaseOutcome> {
	const {attempt: rebuilt, workspace} = await ensureWorkspace(project, saved);
	const head = capturedHead(rebuilt);

	// Git overwrites ignored files without a word, so any in the way of either commit are set aside first.
	await makeRoom(project, rebuilt, workspace, head);
	await makeRoom(project, rebuilt, workspace, range.onto);

	// All of the attempt is in `head`. What else differs is from setup, and would stop the rebase.
	await checkOut(project.repository, workspace, head);
	// HEAD is detached, so that the rebase moves no branch.
	await updateRefs(workspace, [{ref: 'HEAD', to: head, from: anything}], 'reset: moved by git ait');

	// The rebase is recorded before it starts, so that the next command knows of it even after a kill.
	const attempt = await amendAttempt(project.store, rebuilt, {facts: {rebase: {onto: range.onto}}});
	const conflicts = await startRebase(workspace, range, committerEnvironment(project));
	return saveIfResolved(project, attempt, workspace, conflicts);
}

/** New commits would hide that the old ones were captured halfway through a git command. */
function requireFinished(attempt: Attempt): void {
	const unfinished = recordedUnfinished(attempt);
	if (unfinished) {
		throw new Failure(`${attempt.shortId} cannot be rebased, since ${describeFlaw(unfinished)}.`, {
			changedNothing: true,
			hint: `Mend that first: git ait open ${attempt.shortId}`,
		});
	}
}

/** Runs `git rebase` only if there is a conflict to resolve. Otherwise the new commits are written directly. */
export async function rebaseAttempt(project: Project, id: string, onto: string): Promise<RebaseOutcome> {
	return withFinishedAttempt(project, id, async found => {
		const saved = await saveWork(project, found, 'before rebase');
		const {attempt} = saved;
		requireUndecided(attempt);
		requireSettled(saved);
		requireFinished(attempt);
		await requireCode(project, attempt);
		if (onto === attempt.base) {
			return {attempt, conflicts: []};
		}

		const upstream = await unlandedSince(project.repository, attempt, onto);
		const replay = await planReplay(project.repository, attempt, {since: upstream, onto});
		if (replay.kind === 'conflict') {
			return rebaseInWorkspace(project, saved, {upstream, onto});
		}

		const commits = await commitSteps(project.repository, onto, replay.steps);
		const history = {
			base: onto, head: commits.at(-1) ?? onto, commits, foreign: [],
		};
		return {attempt: await replaceCode(project, saved, history), conflicts: []};
	});
}

const hasConflictMarkers = (file: string) =>
	inspect(file)?.isFile() === true && countConflictMarkers(readText(file) ?? '') > 0;

/** Stages what the user resolved, unless some files still hold conflict markers. Resolves with those. */
async function stageResolutions(workspace: Checkout): Promise<string[]> {
	const {entries} = await readStatus(workspace, 'no');
	const unmerged = entries.filter(entry => entry.isUnmerged).map(entry => entry.path);
	const unresolved = unmerged.filter(file => hasConflictMarkers(path.join(workspace.root, file)));
	if (unresolved.length === 0) {
		const deleted = entries.filter(entry => entry.isDeleted);
		const edited = entries.filter(entry => entry.isEdited && !entry.isDeleted);
		await unstagePaths(workspace, deleted.map(entry => entry.path));
		await stagePaths(workspace, edited.map(entry => entry.path));
	}

	return unresolved;
}

/** Goes on with, or gives up, a rebase that stopped on a conflict. */
export async function resumeRebase(project: Project, id: string, action: 'continue' | 'abort'): Promise<RebaseOutcome> {
	return withFinishedAttempt(project, id, async found => {
		// The files as they are become a checkpoint first, since an abort throws the user's resolutions away.
		const {attempt, workspace} = await saveWork(project, found, 'rebased');
		if (!workspace || !attempt.facts.rebase || !operationInProgress(workspace)) {
			// It may have been finished with plain git, and has then just been captured.
			if (found.facts.rebase) {
				return {attempt, conflicts: []};
			}

			const command = `git ait rebase ${attempt.shortId} --onto BRANCH`;
			throw new Failure(`${attempt.shortId} has no rebase in progress; start one with ${command}.`);
		}

		if (action === 'abort') {
			await abortRebase(workspace);
			return saveIfResolved(project, attempt, workspace, []);
		}

		const unresolved = await stageResolutions(workspace);
		if (unresolved.length > 0) {
			return saveIfResolved(project, attempt, workspace, unresolved);
		}

		const conflicts = await continueRebase(workspace, committerEnvironment(project));
		return saveIfResolved(project, attempt, workspace, conflicts);
	});
}
