// Whether an undecided attempt would apply now. It only looks: no hook runs, and nothing of the user's changes.
import {unlandedDependencies} from '../attempts/landing/land.js';
import type {Obstacle} from '../attempts/landing/obstacles.js';
import {planLanding} from '../attempts/landing/plan.js';
import {targetIn} from '../attempts/landing/target.js';
import type {Project} from '../attempts/project.js';
import {shortBranch} from '../git/commands/refs.js';
import type {Attempt} from '../store/attempt.js';
import {someOf} from '../system/text/wording.js';
import {userCheckout} from '../workspace/user-checkout.js';
import type {Fit} from './state.js';

function heldFit(obstacle: Obstacle): Fit {
	if (obstacle.kind === 'conflict' || obstacle.kind === 'overlap') {
		return {kind: 'conflict', text: `no, it ${obstacle.kind === 'conflict' ? 'conflicts in' : 'meets your uncommitted edits to'} ${someOf(obstacle.paths)}`};
	}

	return {kind: 'held', text: `not while ${obstacle.kind === 'rebasing' ? 'its rebase is unfinished' : 'git is in the middle of something in your checkout'}`};
}

/** Nothing if it cannot be told, as without its code. */
export async function fitOf(project: Project, attempt: Attempt): Promise<Fit | undefined> {
	try {
		const target = await targetIn(userCheckout(project.repository));
		const [plan, lacking] = await Promise.all([planLanding(project.repository, attempt, target, {}), unlandedDependencies(project, attempt, target.tip)]);
		if (lacking.length > 0) {
			return {kind: 'held', text: `after ${someOf(lacking.map(({shortId}) => shortId))}, which it builds on`};
		}

		const branch = shortBranch(target.ref);
		return plan.kind === 'held' ? heldFit(plan.obstacle) : (plan.kind === 'ready' ? {kind: 'clean', text: `cleanly to ${branch}`} : {kind: 'present', text: `already, since ${branch} has its change`});
	} catch {
		return undefined;
	}
}
