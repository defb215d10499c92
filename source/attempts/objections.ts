// What speaks against building on an attempt, or landing it without a person's word.
import {currentReview, type Attempt} from '../store/attempt.js';
import {someOf} from '../system/text/wording.js';

function runFailure({outcome, endReason, exitCode}: Attempt): string | undefined {
	if (outcome === 'succeeded') {
		return undefined;
	}

	if (outcome === 'failed' && exitCode !== undefined) {
		return `its command exited with ${exitCode}`;
	}

	const isUnfinished = ['queued', 'blocked', 'running'].includes(outcome);
	return endReason ?? (isUnfinished ? `it is ${outcome}` : `it ${outcome}`);
}

/** What a check, a reviewer or the agent itself has found wrong with the result. */
function resultFailure(attempt: Attempt): string | undefined {
	const {checks, needsPerson, comment = ''} = attempt;
	const failedCheck = checks.find(({passed}) => !passed);
	if (failedCheck) {
		return `a check failed: ${failedCheck.command}`;
	}

	if (needsPerson !== undefined) {
		return `it needs a person: ${needsPerson}`;
	}

	const review = currentReview(attempt);
	if (review && review.verdict !== 'approved') {
		return 'its review says that it needs work';
	}

	return /^\[(?:BLOCKED|NEEDS)/u.test(comment) ? `it says ${comment}` : undefined;
}

/** Why an attempt has not done its task, if it has not. */
export function failureOf(attempt: Attempt): string | undefined {
	// A draft pull request is a landing on a branch, but nobody's approval.
	if (attempt.status === 'applied' && !attempt.pullRequest?.draft) {
		return undefined;
	}

	if (attempt.status === 'discarded') {
		return 'it was discarded';
	}

	return runFailure(attempt) ?? resultFailure(attempt);
}

/** Why an attempt is not landed automatically, if there is a reason. */
export function objectionTo(attempt: Attempt): string | undefined {
	const failure = failureOf(attempt);
	if (failure !== undefined) {
		return failure;
	}

	if (attempt.outOfScope) {
		return `it changed files outside its scope: ${someOf(attempt.outOfScope)}`;
	}

	return attempt.facts.skipped ? 'some of its files are in no commit' : undefined;
}
