import {distance} from 'fastest-levenshtein';

/** The candidate that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
	const letters = (text: string) => [...text].toSorted().join('');
	// Swapped letters, or a word cut short, are one slip.
	const cost = (candidate: string) => letters(word) === letters(candidate) || (word.length > 1 && candidate.startsWith(word)) ? 1 : distance(word.toLowerCase(), candidate.toLowerCase());
	const [best] = candidates.toSorted((a, b) => cost(a) - cost(b));
	return best !== undefined && cost(best) <= Math.max(2, word.length / 3) ? best : undefined;
}
