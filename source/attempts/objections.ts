// What speaks against building on an attempt, or landing it without a person's word.
import {currentReview, type Attempt} from '../store/attempt.js';
import {someOf} from '../system/text/wording.js';

const firstThatApplies = (reasons: ReadonlyArray<[boolean, string]>) => reasons.find(([applies]) => applies)?.[1];

/** Why an attempt has not done its task, if it has not. */
export function failureOf(attempt: Attempt): string | undefined {
	const {outcome, endReason, exitCode, checks, comment = '', needsPerson} = attempt;
	const failed = checks.find(({passed}) => !passed);
	const review = currentReview(attempt);
	// A draft pull request is a landing on a branch, but nobody's approval.
	return attempt.status === 'applied' && !attempt.pullRequest?.draft
		? undefined
		: firstThatApplies([
			[attempt.status === 'discarded', 'it was discarded'],
			[outcome === 'failed' && exitCode !== undefined, `its command exited with ${exitCode}`],
			[outcome !== 'succeeded', endReason ?? `it ${['queued', 'blocked', 'running'].includes(outcome) ? 'is ' : ''}${outcome}`],
			[failed !== undefined, `a check failed: ${failed?.command}`],
			[needsPerson !== undefined, `it needs a person: ${needsPerson}`],
			[review !== undefined && review.verdict !== 'approved', 'its review says that it needs work'],
			[/^\[(?:BLOCKED|NEEDS)/u.test(comment), `it says ${comment}`],
		]);
}

/** Why an attempt is not landed automatically, if there is a reason. */
export const objectionTo = (attempt: Attempt) => failureOf(attempt) ?? firstThatApplies([
	[attempt.outOfScope !== undefined, `it changed files outside its scope: ${someOf(attempt.outOfScope ?? [])}`],
	[attempt.facts.skipped !== undefined, 'some of its files are in no commit'],
]);
