// What speaks against building on an attempt, or landing it without a person's word.
import {currentReview, type Attempt} from '../store/attempt.js';
import type {Flaw} from '../store/records/event-data.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';

/** What is wrong, in words that the flaw's paths can follow. */
export function flawCause({kind, operation, paths}: Flaw): string {
	if (kind === 'markers') {
		return 'it adds conflict markers to';
	}

	if (kind === 'gitlink') {
		return 'it commits a nested repository without its files or an entry in .gitmodules, at';
	}

	if (operation === undefined) {
		return 'it left unresolved conflicts in';
	}

	return `it left a git ${oneLine(operation)} unfinished${paths.length > 0 ? ', with conflicts in' : ''}`;
}

export const describeFlaw = (flaw: Flaw) => `${flawCause(flaw)} ${someOf(flaw.paths)}`.trimEnd();

/** Says which files the checks needed that will not land, if any. */
export function describeReliance({checks}: Attempt): string | undefined {
	const files = [...new Set(checks.flatMap(({reliesOn = []}) => reliesOn))];
	return files.length > 0 ? `a check passes only with ignored files, which do not land: ${someOf(files)}` : undefined;
}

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
	const {checks, needsPerson, comment = '', flaws: [flaw] = []} = attempt;
	if (flaw) {
		return describeFlaw(flaw);
	}

	const failedCheck = checks.find(({passed}) => !passed);
	if (failedCheck) {
		return `a check failed: ${failedCheck.command}`;
	}

	if (attempt.facts.stashed) {
		return 'it has lines from your stash';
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

	const {skipped} = attempt.facts;
	return skipped ? `some of its files are in no commit: ${someOf(skipped)}` : describeReliance(attempt);
}
