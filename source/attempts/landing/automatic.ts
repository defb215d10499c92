// Applies an attempt at the end of its run, unless something calls for a person to look first.
import {currentBranch, shortBranch} from '../../git/commands/branches.js';
import {hasChanges} from '../../store/attempt.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {objectionTo} from '../objections.js';
import type {Project} from '../project.js';
import type {RunResult} from '../run/supervise.js';
import {doubtFromBase, doubtFromReaches} from './check-doubts.js';
import {landAttempt, type LandingOutcome} from './land.js';

type Waiting = {kind: 'waiting'; reason: string};

/** Why a run that was to be applied by itself is left for a person. */
async function reasonToWait(project: Project, result: RunResult, hasOwnChecks: boolean): Promise<string | undefined> {
	const {attempt, start, isInterrupted} = result;
	const {untrusted, check} = await project.settings();
	const ref = await currentBranch(userCheckout(project.repository));
	if (isInterrupted) {
		return 'the run was interrupted';
	}

	if (attempt.outcome !== 'succeeded') {
		return 'the command did not succeed';
	}

	if (attempt.checks.some(({passed}) => !passed)) {
		return 'a check failed';
	}

	if ((hasOwnChecks || check.length > 0) && attempt.checks.length === 0) {
		return 'its final code was not checked';
	}

	if (untrusted.includes('check') && !hasOwnChecks) {
		return 'the check in the settings is not trusted, so it did not run';
	}

	const branch = ref === undefined ? undefined : shortBranch(ref);
	if (branch !== start.status.branch) {
		return 'another branch is checked out now';
	}

	const {repository} = project;
	const doubt = hasChanges(attempt)
		? doubtFromReaches(repository, attempt) ?? await doubtFromBase(repository, attempt)
		: undefined;
	return objectionTo(attempt) ?? doubt;
}

/** `hasOwnChecks` says that the run was given checks apart from those in the settings. */
export async function applyAutomatically(
	project: Project,
	result: RunResult,
	hasOwnChecks: boolean,
): Promise<LandingOutcome | Waiting> {
	const reason = await reasonToWait(project, result, hasOwnChecks);
	return reason === undefined ? landAttempt(project, result.attempt.id) : {kind: 'waiting', reason};
}
