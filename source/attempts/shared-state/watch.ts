// All worktrees share the stash, config, hooks and branches, so a command in a workspace can change the user's.
// This compares them before and after the command, and works out how to reverse each change. In this folder:
//
//   stash.ts, config.ts, hooks.ts, branches.ts   one for each thing that is watched
//   activity.ts, stash-maker.ts                  what each checkout tells of who did what
//   undo.ts                                      commands that reverse a change, and the private files that they need
import {resolveNames} from '../../git/objects/cat-file.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt} from '../../store/records/append.js';
import type {SharedChange} from '../../store/records/facts.js';
import {rescue} from '../../store/refs/rescued.js';
import {messageOf} from '../../system/failure.js';
import type {Project} from '../project.js';
import {watchBranches} from './branches.js';
import {watchConfig} from './config.js';
import {watchHooks} from './hooks.js';
import {watchStash} from './stash.js';

/** Keeps the commits that reversing the changes needs or drops. If the command ran `git gc`, one may be gone. */
async function keepReversible({repository}: Project, id: string, changes: SharedChange[]): Promise<SharedChange[]> {
	const needed = changes.flatMap(({commit}) => commit ?? []);
	const present = await resolveNames(repository, needed);
	await rescue(repository, 'commit', id, [...present.values()]);
	const lost = new Set<string | undefined>(needed.filter(commit => !present.has(commit)));
	return changes.map(change => lost.has(change.commit) ? {...change, undo: undefined} : change);
}

async function storeChanges(project: Project, id: string, found: SharedChange[], madeBranches: string[]) {
	if (found.length === 0 && madeBranches.length === 0) {
		return;
	}

	const changes = await keepReversible(project, id, found);
	const attempt = await reloadAttempt(project.store, id);
	const {sharedChanges = [], ownBranches = []} = attempt.facts;
	const facts = {sharedChanges: [...sharedChanges, ...changes], ownBranches: [...ownBranches, ...madeBranches]};
	await amendAttempt(project.store, attempt, {facts});
}

/** Runs `work`, and adds to the attempt's facts what changed meanwhile. Trouble with that never fails the run. */
export async function withSharedStateWatched<T>(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	work: () => Promise<T>,
): Promise<T> {
	const warn = (subject: string) => (error: unknown) => {
		project.notify(`Could not tell whether the run changes ${subject}: ${messageOf(error)}`);
		return undefined;
	};

	const [compareStash, compareBranches, compareConfig, compareHooks] = await Promise.all([
		watchStash(project, attempt, workspace).catch(warn('the stash')),
		watchBranches(project, attempt, workspace).catch(warn('branches')),
		watchConfig(project, attempt).catch(warn('git config')),
		watchHooks(project, attempt).catch(warn('hooks')),
	]);
	try {
		return await work();
	} finally {
		const comparingBranches = compareBranches?.().catch(warn('branches'));
		const [stash = [], branches, config = [], hooks = []] = await Promise.all([
			compareStash?.().catch(warn('the stash')),
			comparingBranches,
			compareConfig?.(comparingBranches).catch(warn('git config')),
			compareHooks?.().catch(warn('hooks')),
		]);
		const changes = [...stash, ...branches?.changes ?? [], ...config, ...hooks];
		await storeChanges(project, attempt.id, changes, branches?.made ?? []).catch(warn('what worktrees share'));
	}
}
