// Which removed line became which added one, and which of their words differ.
import type {HunkLine} from '../../git/patch/parse.js';
import {commonRuns} from '../../system/text/common-runs.js';
import type {Stretch} from '../spans.js';

/** One line of each version. An unchanged line is both. */
export type Pair = {before?: HunkLine; after?: HunkLine};

/** Beyond so many comparisons, lines are paired in order. */
const maxComparisons = 400;
const maxMarkedLength = 2000;

/** Lines that share less than this are not versions of each other, and marks on them would be noise. */
const leastSharedPart = 0.4;

/** How much two lines have in common at their two ends. */
function likeness(first = '', second = ''): number {
	const [a, b] = [first.trim(), second.trim()];
	const limit = Math.min(a.length, b.length);
	let start = 0;
	while (start < limit && a[start] === b[start]) {
		start++;
	}

	let end = 0;
	while (start + end < limit && a.at(-1 - end) === b.at(-1 - end)) {
		end++;
	}

	return start + end;
}

/** For each line of `longer`, the line of `shorter` that it goes with, if any. Both keep their order. */
function align(longer: readonly HunkLine[], shorter: readonly HunkLine[]): Array<HunkLine | undefined> {
	const aligned: Array<HunkLine | undefined> = [];
	const maySkip = longer.length * shorter.length <= maxComparisons;
	for (const [index, line] of shorter.entries()) {
		const spare = maySkip ? longer.length - aligned.length - (shorter.length - index) : 0;
		const candidates = spare > 0 ? longer.slice(aligned.length, aligned.length + spare + 1) : [];
		const scores = candidates.map(({text}) => likeness(text, line.text));
		const skipped = Math.max(scores.indexOf(Math.max(...scores)), 0);
		aligned[aligned.length + skipped] = line;
	}

	return aligned;
}

function pairChange(removed: readonly HunkLine[], added: readonly HunkLine[]): Pair[] {
	if (removed.length > added.length) {
		const aligned = align(removed, added);
		return removed.map((before, index) => ({before, after: aligned[index]}));
	}

	const aligned = align(added, removed);
	return added.map((after, index) => ({before: aligned[index], after}));
}

export function pairLines(lines: readonly HunkLine[]): Pair[] {
	const pairs: Pair[][] = [];
	let change: HunkLine[] = [];
	function endChange(): void {
		const ofKind = (kind: HunkLine['kind']) => change.filter(line => line.kind === kind);
		// A remark is about the line before it, and so about that line's version.
		const remarks = change.flatMap((line, index): Pair[] =>
			line.kind === 'remark' ? [change[index - 1]?.kind === 'removed' ? {before: line} : {after: line}] : []);
		pairs.push(pairChange(ofKind('removed'), ofKind('added')), remarks);
		change = [];
	}

	for (const line of lines) {
		if (line.kind !== 'context') {
			change.push(line);
			continue;
		}

		if (change.length > 0) {
			endChange();
		}

		pairs.push([{before: line, after: line}]);
	}

	endChange();
	return pairs.flat();
}

const wordsOf = (text: string) => text.match(/[\p{L}\p{M}\p{N}_]+|\s+|./gsu) ?? [];

/** The stretches of `text` that `other` lacks. None if the two are too different. */
export function changedWords(text: string, other: string): Stretch[] {
	if (text.length > maxMarkedLength || other.length > maxMarkedLength) {
		return [];
	}

	const words = wordsOf(text);
	const runs = commonRuns(words, wordsOf(other));
	const isShared = (index: number) => runs.some(({first, length}) => index >= first && index < first + length);
	const stretches: Stretch[] = [];
	let offset = 0;
	let sharedLength = 0;
	for (const [index, word] of words.entries()) {
		const last = stretches.at(-1);
		if (isShared(index)) {
			sharedLength += word.trim().length;
		} else if (last && text.slice(last.end, offset).trim() === '') {
			// The space between two changed words is marked with them.
			last.end = offset + word.length;
		} else {
			stretches.push({start: offset, end: offset + word.length});
		}

		offset += word.length;
	}

	const shorterLength = Math.min(...[text, other].map(line => line.replaceAll(/\s/gu, '').length));
	return sharedLength >= shorterLength * leastSharedPart && sharedLength > 0 ? stretches : [];
}
