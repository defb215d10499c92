// What the commit hooks change, as a formatter does, becomes a last commit of the attempt. Otherwise more work on the
// attempt would start from the lines as they were, and conflict with its own landing.
// That commit is not listed among the attempt's own, since the agent did not write it.
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {writeCommit} from '../../git/objects/batch.js';
import type {Attempt} from '../../store/attempt.js';
import type {Check} from '../../store/records/event-data.js';
import type {MovePoint} from '../../store/refs/undo-points.js';
import type {History} from '../capture/own-history.js';
import {isGitAtWork, replaceCode} from '../capture/replace-code.js';
import {saveWork, type Saved} from '../capture/save-work.js';
import type {Project} from '../project.js';
import {historyAt} from '../recovery/rewind.js';
import type {ReadyPlan} from './plan.js';
import {capturedHead, commitSteps} from './replay.js';

const message = 'Take in what the commit hooks changed';

/** Nothing if the attempt has moved on from `head`, or git is at work in its workspace. Its code then has to stay. */
async function saveIfStillAt(project: Project, attempt: Attempt, head: string): Promise<Saved | undefined> {
	const saved = await saveWork(project, attempt, 'edits');
	return saved.attempt.head === head && !isGitAtWork(saved) ? saved : undefined;
}

async function replaceWithChecks(project: Project, saved: Saved, history: History, checks: Check[]): Promise<Attempt> {
	const checked = {type: 'checked' as const, data: {head: history.head, checks}};
	return replaceCode(project, saved, history, {events: checks.length > 0 ? [checked] : []});
}

/** The attempt's history with the hooks' changes on top. They got the tree `planned`, and left `landed`. */
async function historyWithChanges(
	{repository}: Project,
	attempt: Attempt,
	{onto, steps}: ReadyPlan,
	{planned, landed}: {planned: string; landed: string},
): Promise<History> {
	const {base, commits, picked} = attempt;
	const head = capturedHead(attempt);
	const merge = await mergeTrees(repository, {base: planned, ours: await treeOf(repository, head), theirs: landed});
	if (merge.kind === 'clean') {
		const newHead = await writeCommit(repository, {tree: merge.tree, parents: [head], message});
		return {
			base, head: newHead, hookCommit: newHead, commits, picked, foreign: [],
		};
	}

	// The hooks also changed lines that the branch got after the attempt began. So the attempt is rebased first.
	const rebased = await commitSteps(repository, onto, steps);
	const newHead = await writeCommit(repository, {tree: landed, parents: [rebased.at(-1) ?? onto], message});
	return {
		base: onto, head: newHead, hookCommit: newHead, commits: rebased, foreign: [],
	};
}

/** Resolves with the attempt as it is with the hooks' changes, or with nothing if it is left as it was. */
export async function takeInHookChanges(
	project: Project,
	attempt: Attempt,
	plan: ReadyPlan,
	landed: string | undefined,
): Promise<Attempt | undefined> {
	const planned = plan.steps.at(-1)?.tree;
	// A colleague's attempt goes on in their workspace, from the code that is there.
	const isFromElsewhere = attempt.facts.code === undefined;
	if (planned === undefined || landed === undefined || landed === planned || isFromElsewhere) {
		return undefined;
	}

	// Hooks take time, in which somebody may have edited the workspace.
	const saved = await saveIfStillAt(project, attempt, capturedHead(attempt));
	if (!saved) {
		return undefined;
	}

	const history = await historyWithChanges(project, saved.attempt, plan, {planned, landed});
	// As with `git commit`, checks that passed before the hooks still count. A rebase ends that.
	return replaceWithChecks(project, saved, history, history.base === attempt.base ? attempt.checks : []);
}

function checksOn({events}: Attempt, head: string): Check[] {
	const runs = events.flatMap(event => event.type === 'checked' && event.data.head === head ? [event.data] : []);
	return runs.at(-1)?.checks ?? [];
}

/** For a landing that was undone or never made: gives the attempt back the code that it had before the hooks ran. */
export async function dropHookChanges(project: Project, attempt: Attempt, point: MovePoint): Promise<Attempt> {
	if (!('beforeHooks' in point) || !point.beforeHooks) {
		return attempt;
	}

	const saved = await saveIfStillAt(project, attempt, point.head);
	if (!saved) {
		return attempt;
	}

	const history = await historyAt(project, saved, point.beforeHooks);
	return replaceWithChecks(project, saved, history, checksOn(attempt, history.head));
}
