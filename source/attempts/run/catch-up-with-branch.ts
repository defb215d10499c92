// An attempt that is resumed after it has landed goes on from its branch as that is now, and not from its old base.
import {commitsBetween} from '../../git/commands/history.js';
import {resolveCommit, treeOf} from '../../git/commands/revision-range.js';
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {count} from '../../system/text/wording.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {isGitAtWork, replaceCode} from '../capture/replace-code.js';
import {saveWork, type Saved} from '../capture/save-work.js';
import {requireCode} from '../diff-range.js';
import {commitSteps, planReplay} from '../landing/replay.js';
import {unlandedSince} from '../landing/unlanded.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';

/** The branch that it last landed on, or else the user's. */
async function tipOfBranch({repository}: Project, {landings}: Attempt): Promise<string | undefined> {
	const branch = landings.at(-1)?.branch;
	const tip = branch === undefined ? undefined : await resolveCommit(repository, `refs/heads/${branch}`);
	return tip ?? resolveCommit(userCheckout(repository), 'HEAD');
}

/** Moves what has not landed onto the branch. If that conflicts, the attempt stays and the user is told. */
export async function catchUpWithBranch(project: Project, saved: Saved): Promise<Saved> {
	const {repository, notify} = project;
	const {attempt} = saved;
	const {base, head = base, shortId} = attempt;
	await requireCode(project, attempt);
	const tip = await tipOfBranch(project, attempt);
	const newCommits = tip === undefined ? [] : await commitsBetween(repository, head, tip);
	const hasSameFiles = await treeOf(repository, tip ?? head) === await treeOf(repository, head);
	if (tip === undefined || newCommits.length === 0 || hasSameFiles) {
		return saved;
	}

	const since = await unlandedSince(repository, attempt, tip);
	const canMove = !attempt.flaws && !isGitAtWork(saved);
	const replay = canMove ? await planReplay(repository, attempt, {since, onto: tip}) : undefined;
	if (replay?.kind !== 'steps') {
		const lag = `${shortId} is ${count(newCommits.length, 'commit')} behind its branch, and cannot follow it.`;
		notify(`${lag} It goes on from its old code. Afterwards: git ait rebase ${shortId}`);
		return saved;
	}

	const commits = await commitSteps(repository, tip, replay.steps);
	const history = {
		base: tip, head: commits.at(-1) ?? tip, commits, foreign: [],
	};
	notify(`${shortId} has landed, so it goes on from its branch as that is now (${tip.slice(0, 7)}).`);
	return {...saved, attempt: await replaceCode(project, saved, history)};
}

/** If the run added nothing, as after a mere question, the attempt is again what had landed. */
export async function returnIfUnchanged(project: Project, before: Attempt, after: Attempt): Promise<Attempt> {
	const {base, head = base, commits, picked, checks} = before;
	if (hasChanges(after)) {
		return after;
	}

	return withFinishedAttempt(project, after.id, async found => {
		const saved = await saveWork(project, found, 'edits');
		const history = {
			base, head, commits, picked, foreign: [],
		};
		const events = checks.length > 0 ? [{type: 'checked' as const, data: {head, checks}}] : [];
		const isUnchanged = !hasChanges(saved.attempt) && !isGitAtWork(saved);
		return isUnchanged ? replaceCode(project, saved, history, {events}) : saved.attempt;
	});
}
