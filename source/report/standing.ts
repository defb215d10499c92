// Where an attempt stands, in a word or two for people. It says more than `status`, which scripts rely on.
import {
	checksVerdict, currentReview, holdsWork, isDecided, type Attempt,
} from '../store/attempt.js';

/** What speaks against applying an undecided attempt as it is. */
export function troubleOf(attempt: Attempt): string | undefined {
	if (attempt.facts.rebase) {
		return 'rebase stuck';
	}

	if (attempt.flaws) {
		return 'unfinished';
	}

	if (checksVerdict(attempt) === 'failed') {
		return 'check failed';
	}

	const verdict = currentReview(attempt)?.verdict ?? 'approved';
	return verdict === 'approved' && attempt.needsPerson === undefined ? undefined : 'needs work';
}

export function standingOf(attempt: Attempt): string {
	const {status, waiting, facts, parts} = attempt;
	if (waiting) {
		return 'waiting';
	}

	if (isDecided(attempt) || facts.inPlace !== undefined || (status !== 'succeeded' && !facts.rebase)) {
		return status;
	}

	if (!holdsWork(attempt)) {
		return 'no changes';
	}

	return troubleOf(attempt) ?? (parts.length > 0 ? 'part applied' : status);
}

export const maxStandingLength = 12;
