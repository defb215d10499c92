// Which lines that a commit adds to a file are the ones that an attempt added. Equal text is not enough, or one
// author's closing brace would go to the other. So lines match as runs, nearby unchanged lines included, and the
// longest run first. The source is the attempt's change, and the target the commit's.
import type {FileEdits, NewLine} from './changes.js';
import {addedLines, hasWords} from './evidence.js';

/** Consecutive lines that are equal in both. The starts are indexes into each one's lines. */
type Run = {sourceStart: number; targetStart: number; length: number};

type Pair = {source: NewLine; target: NewLine};

/** `isAnchored` says that some of the lines have the same unchanged neighbour in both. */
export type Alignment = {lines: NewLine[]; isAnchored: boolean};

/** A line that occurs more often starts no run, which keeps lock files from taking quadratic time. */
const maxRepeats = 16;

function indexesByText(lines: readonly NewLine[]): Map<string, number[]> {
	const indexes = new Map<string, number[]>();
	for (const [index, {text}] of lines.entries()) {
		const same = indexes.get(text) ?? [];
		same.push(index);
		indexes.set(text, same);
	}

	return indexes;
}

/** The line before or after the one at `index`, if it is also its neighbour in the file, and not in another hunk. */
function neighbourOf(lines: readonly NewLine[], index: number, step: number): NewLine | undefined {
	const line = lines[index];
	const neighbour = lines[index + step];
	return line && neighbour?.number === line.number + step ? neighbour : undefined;
}

/** Grows two equal lines, in both directions, into the longest run that holds them. */
function runAround(source: readonly NewLine[], target: readonly NewLine[], inSource: number, inTarget: number): Run {
	function reach(step: number): number {
		for (let distance = 0; ; distance++) {
			const nextInSource = neighbourOf(source, inSource + (distance * step), step);
			const nextInTarget = neighbourOf(target, inTarget + (distance * step), step);
			if (!nextInSource || nextInSource.text !== nextInTarget?.text) {
				return distance;
			}
		}
	}

	const before = reach(-1);
	return {sourceStart: inSource - before, targetStart: inTarget - before, length: before + 1 + reach(1)};
}

/** Longest first. Each has a line with words in it. */
function findRuns(source: readonly NewLine[], target: readonly NewLine[]): Run[] {
	const sourceIndexes = indexesByText(source);
	const runs: Run[] = [];
	// For each offset between target and source, where in the target the last run ends. It keeps a run from being found
	// again from each of its lines.
	const runEnds = new Map<number, number>();
	for (const [inTarget, {text}] of target.entries()) {
		const equals = hasWords(text) ? sourceIndexes.get(text) : undefined;
		if (!equals || equals.length > maxRepeats) {
			continue;
		}

		for (const inSource of equals) {
			const offset = inTarget - inSource;
			if ((runEnds.get(offset) ?? 0) <= inTarget) {
				const run = runAround(source, target, inSource, inTarget);
				runEnds.set(offset, run.targetStart + run.length);
				runs.push(run);
			}
		}
	}

	return runs.toSorted((a, b) => b.length - a.length);
}

function pairsIn({sourceStart, targetStart, length}: Run, sourceFile: FileEdits, targetFile: FileEdits): Pair[] {
	return Array.from({length}, (_, step) => {
		const source = sourceFile.lines[sourceStart + step];
		const target = targetFile.lines[targetStart + step];
		if (!source || !target) {
			throw new RangeError(`A run of equal lines reaches beyond the patch of ${targetFile.path}.`);
		}

		return {source, target};
	});
}

/** The pairs of a run in which the target adds a line that the source added. None, if the run has no words. */
function addedInBoth(pairs: readonly Pair[]): Pair[] {
	if (!pairs.some(({source}) => hasWords(source.text))) {
		return [];
	}

	// Git may draw a block's edge a line or two away from where it did in the other patch.
	const addedInSourceOnly = pairs.filter(({source, target}) => source.isAdded && !target.isAdded);
	const shiftedTexts = new Set(addedInSourceOnly.map(({source}) => source.text));
	return pairs.filter(({source, target}) => target.isAdded && (source.isAdded || shiftedTexts.has(target.text)));
}

const isUnchanged = ({source, target}: Pair) => !source.isAdded && !target.isAdded;

function isSameText(a: readonly NewLine[], b: readonly NewLine[]): boolean {
	return a.length === b.length && a.every(({text}, index) => text === b[index]?.text);
}

/** The added lines of `target` that come from `source`, other than those that are taken already. */
export function align(source: FileEdits, target: FileEdits, isTaken: (line: NewLine) => boolean): Alignment {
	if (isSameText(source.lines, target.lines) && isSameText(addedLines(source), addedLines(target))) {
		return {lines: addedLines(target).filter(line => !isTaken(line)), isAnchored: true};
	}

	const used = new Set<NewLine>();
	const isFree = (pair: Pair) => !used.has(pair.source) && !used.has(pair.target) && !isTaken(pair.target);
	const alignment: Alignment = {lines: [], isAnchored: false};
	for (const run of findRuns(source.lines, target.lines)) {
		const pairs = pairsIn(run, source, target).filter(pair => isFree(pair));
		const matched = addedInBoth(pairs);
		for (const pair of matched) {
			used.add(pair.source).add(pair.target);
			alignment.lines.push(pair.target);
		}

		alignment.isAnchored ||= matched.length > 0 && pairs.some(pair => isUnchanged(pair));
	}

	return alignment;
}
