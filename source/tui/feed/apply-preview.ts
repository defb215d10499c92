// Whether an undecided attempt would apply now. It only looks: no hook runs, and nothing of the user's changes.
import {unlandedDependencies} from '../../attempts/landing/dependencies.js';
import type {Obstacle} from '../../attempts/landing/obstacles.js';
import {planLanding} from '../../attempts/landing/plan.js';
import {targetIn} from '../../attempts/landing/target.js';
import {describeFlaw} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import {shortBranch} from '../../git/commands/branches.js';
import type {Attempt} from '../../store/attempt.js';
import {someOf} from '../../system/text/wording.js';
import {userCheckout} from '../../workspace/user-checkout.js';

/** `text` follows the label "Applies". */
export type ApplyPreview = {kind: 'clean' | 'conflict' | 'held' | 'present'; text: string};

function previewOfObstacle(obstacle: Obstacle): ApplyPreview {
	if (obstacle.kind === 'conflict') {
		return {kind: 'conflict', text: `no, it conflicts in ${someOf(obstacle.paths)}`};
	}

	if (obstacle.kind === 'overlap') {
		return {kind: 'conflict', text: `no, it meets your uncommitted edits to ${someOf(obstacle.paths)}`};
	}

	if (obstacle.kind === 'unfinished') {
		return {kind: 'held', text: `no, ${describeFlaw(obstacle.flaws[0])}`};
	}

	if (obstacle.kind === 'rebasing') {
		return {kind: 'held', text: 'not while its rebase is unfinished'};
	}

	return {kind: 'held', text: 'not while git is in the middle of something in your checkout'};
}

async function planPreview(project: Project, attempt: Attempt): Promise<ApplyPreview> {
	const target = await targetIn(userCheckout(project.repository));
	const [plan, dependencies] = await Promise.all([
		planLanding(project.repository, attempt, target, {mergesEdits: true}),
		unlandedDependencies(project, attempt, target.tip),
	]);
	if (dependencies.length > 0) {
		return {kind: 'held', text: `after ${someOf(dependencies.map(({shortId}) => shortId))}, which it builds on`};
	}

	if (plan.kind === 'held') {
		return previewOfObstacle(plan.obstacle);
	}

	const branch = shortBranch(target.ref);
	return plan.kind === 'ready'
		? {kind: 'clean', text: `cleanly to ${branch}`}
		: {kind: 'present', text: `already, since ${branch} has its change`};
}

/** Nothing if it cannot be told, as when this clone lacks the attempt's code. */
export async function previewApply(project: Project, attempt: Attempt): Promise<ApplyPreview | undefined> {
	return planPreview(project, attempt).catch(() => undefined);
}
