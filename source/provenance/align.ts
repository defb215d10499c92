// Which lines that a commit adds to a file are the ones that an attempt added. Equal text is not enough, or one author's
// closing brace would go to the other: lines match as runs, nearby unchanged lines included, and the longest run first.
import type {FilePatch, PatchLine} from '../git/patch/patches.js';
import {groupBy} from '../system/lists.js';
import {addedLines, hasWords} from './evidence.js';

type Run = {from: number; to: number; length: number};

/** `isAnchored` says that some of them have the same unchanged neighbour in both. */
export type Alignment = {lines: PatchLine[]; isAnchored: boolean};

/** A line that occurs more often starts no run, which keeps lock files from taking quadratic time. */
const maxRepeats = 16;

function findRuns(source: readonly PatchLine[], target: readonly PatchLine[]): Run[] {
	const places = groupBy(source.keys(), index => source[index]!.text);
	const continues = (from: number, to: number, step: number) => source[from + step]?.number === source[from]!.number + step
		&& target[to + step]?.number === target[to]!.number + step && source[from + step]!.text === target[to + step]!.text;
	const runs: Run[] = [];
	const ends = new Map<number, number>();
	for (const [index, {text}] of target.entries()) {
		const seeds = hasWords(text) ? places.get(text) ?? [] : [];
		for (const seed of seeds.length > maxRepeats ? [] : seeds.filter(seed => (ends.get(index - seed) ?? 0) <= index)) {
			let [before, after] = [0, 0];
			while (continues(seed - before, index - before, -1)) {
				before++;
			}

			while (continues(seed + after, index + after, 1)) {
				after++;
			}

			ends.set(index - seed, index + after + 1);
			runs.push({from: seed - before, to: index - before, length: before + after + 1});
		}
	}

	return runs.toSorted((a, b) => b.length - a.length);
}

const isSameText = (a: readonly PatchLine[], b: readonly PatchLine[]) => a.length === b.length && a.every(({text}, index) => text === b[index]!.text);

/** The added lines of `target` that come from `source`, other than those already `taken`. */
export function align(source: FilePatch, target: FilePatch, taken: (line: PatchLine) => boolean): Alignment {
	if (isSameText(source.lines, target.lines) && isSameText(addedLines(source), addedLines(target))) {
		return {lines: addedLines(target).filter(line => !taken(line)), isAnchored: true};
	}

	const used = new Set<PatchLine>();
	const alignment: Alignment = {lines: [], isAnchored: false};
	for (const {from, to, length} of findRuns(source.lines, target.lines)) {
		const pairs = Array.from({length}, (_, step) => [source.lines[from + step]!, target.lines[to + step]!] as const)
			.filter(([ours, theirs]) => !used.has(ours) && !used.has(theirs) && !taken(theirs));
		// Git may draw a block's edge a line or two away from where it did in the other patch.
		const slid = new Set(pairs.filter(([ours, theirs]) => ours.isAdded && !theirs.isAdded).map(([ours]) => ours.text));
		const matched = pairs.some(([ours]) => hasWords(ours.text)) ? pairs.filter(([ours, theirs]) => theirs.isAdded && (ours.isAdded || slid.has(theirs.text))) : [];
		for (const [ours, theirs] of matched) {
			used.add(ours).add(theirs);
			alignment.lines.push(theirs);
		}

		alignment.isAnchored ||= matched.length > 0 && pairs.some(([ours, theirs]) => !ours.isAdded && !theirs.isAdded);
	}

	return alignment;
}
