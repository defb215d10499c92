import {currentBranch, shortBranch} from '../../git/commands/refs.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {objectionTo} from '../objections.js';
import type {Project} from '../project.js';
import type {RunResult} from '../run/supervise.js';
import {landAttempt, type LandingOutcome} from './land.js';

/** Why a run that was to be applied by itself is left for a person. */
async function reasonToWait(project: Project, {attempt, start, isInterrupted}: RunResult, hasOwnChecks: boolean): Promise<string | undefined> {
	const {untrusted, check} = await project.settings();
	const branch = await currentBranch(userCheckout(project.repository));
	const reasons: Array<[boolean, string]> = [
		[isInterrupted, 'the run was interrupted'],
		[attempt.outcome !== 'succeeded', 'the command did not succeed'],
		[attempt.checks.some(({passed}) => !passed), 'a check failed'],
		[(hasOwnChecks || check.length > 0) && attempt.checks.length === 0, 'its final code was not checked'],
		[untrusted.includes('check') && !hasOwnChecks, 'the check in the settings is not trusted, so it did not run'],
		[(branch && shortBranch(branch)) !== start.status.branch, 'another branch is checked out now'],
	];
	return reasons.find(([applies]) => applies)?.[1] ?? objectionTo(attempt);
}

export async function applyAutomatically(project: Project, result: RunResult, hasOwnChecks: boolean): Promise<LandingOutcome | {kind: 'waiting'; reason: string}> {
	const reason = await reasonToWait(project, result, hasOwnChecks);
	return reason === undefined ? landAttempt(project, result.attempt.id) : {kind: 'waiting', reason};
}
