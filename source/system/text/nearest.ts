import {distance} from 'fastest-levenshtein';

const sortedLetters = (text: string) => [...text].toSorted().join('');

/** How many typing mistakes turn `candidate` into `word`. Swapped letters, or a word cut short, count as one. */
function countMistakes(word: string, candidate: string): number {
	const hasSameLetters = sortedLetters(word) === sortedLetters(candidate);
	const isCutShort = word.length > 1 && candidate.startsWith(word);
	return hasSameLetters || isCutShort ? 1 : distance(word.toLowerCase(), candidate.toLowerCase());
}

/** The candidate that `word` is most likely a typo for, if any is close. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
	const cost = (candidate: string) => countMistakes(word, candidate);
	const [best] = candidates.toSorted((a, b) => cost(a) - cost(b));
	return best !== undefined && cost(best) <= Math.max(2, word.length / 3) ? best : undefined;
}
