// Which of the lines that a change adds are not new: it moved them, or changed only their layout.
import type {EditHunk} from '../../store/records/edits.js';
import {isTelling} from '../evidence.js';
import {sideOf, type FileHunks, type Side} from './hunks.js';
import {
	runFinder, sourceLinesOf, type Pair, type Run,
} from './runs.js';
import {weightOf} from './tokens.js';

type Placed = Side & {file: FileHunks; hunk: EditHunk};

type Candidate = Run<Placed> & {source: Placed};

export type Carried = {
	path: string;
	hunk: EditHunk;
	/** Counted from the first line of the hunk's new side. */
	index: number;
	/** Where the line was before, counted from 1. */
	from: {path: string; first: number; last: number};
};

/** The letters that a run needs to count as moved: to another part of its file, and to another file. */
const leastWeight = {inFile: 20, betweenFiles: 40};

function sidesOf(files: readonly FileHunks[], sign: '+' | '-'): Placed[] {
	return files.flatMap(file => file.hunks
		.filter(({rows}) => rows.some(row => row.startsWith(sign)))
		.map(hunk => ({...sideOf(hunk, sign), file, hunk})));
}

const hasChangedWordsAt = ({isChanged, starts}: Side, line: number) =>
	isChanged[line] === true && starts[line] !== starts[line + 1];

/** Whether a run takes in all of a block of changed lines, and is not just some lines that two blocks share. */
const isWholeBlock = (side: Side, first: number, last: number) =>
	!hasChangedWordsAt(side, first - 1) && !hasChangedWordsAt(side, last + 1);

function isMove({source, target}: Candidate, moved: readonly Pair[]): boolean {
	const [first, last] = [moved[0], moved.at(-1)];
	if (!first || !last) {
		return false;
	}

	const texts = moved.map(({line}) => target.lines[line] ?? '');
	const [weight, tellingCount] = [weightOf(texts), texts.filter(text => isTelling(text)).length];
	const wholes = [isWholeBlock(source, first.first, last.last), isWholeBlock(target, first.line, last.line)];
	if (source.file.path === target.file.path) {
		return source.hunk === target.hunk || weight >= leastWeight.inFile || (weight > 0 && wholes.includes(true));
	}

	const isLarge = tellingCount >= 2 && weight >= leastWeight.betweenFiles;
	return isLarge || (tellingCount >= 1 && wholes.every(Boolean));
}

const closeness = ({source, target}: Candidate) =>
	Number(source.hunk === target.hunk) + Number(source.file.path === target.file.path);

/** `removals` are the changes that the lines may come from, if those are not the same ones. */
export function findCarried(files: readonly FileHunks[], removals = files): Carried[] {
	const sources = sidesOf(removals, '-');
	const findRuns = runFinder(sources.length > 0 ? sidesOf(files, '+') : []);
	const candidates = sources
		.flatMap(source => findRuns(source).map(run => ({...run, source})))
		.toSorted((a, b) => b.tokenCount - a.tokenCount || closeness(b) - closeness(a));
	const used = new Map<Placed, Set<number>>();
	const usedIn = (side: Placed) => used.get(side) ?? used.set(side, new Set()).get(side) ?? new Set<number>();
	const carried: Carried[] = [];
	for (const candidate of candidates) {
		const {source, target} = candidate;
		const free = candidate.pairs.filter(pair =>
			!usedIn(target).has(pair.line) && sourceLinesOf(pair).every(line => !usedIn(source).has(line)));
		const added = free.filter(({line}) => target.isChanged[line]);
		const moved = added.filter(pair => sourceLinesOf(pair).some(line => source.isChanged[line]));
		if (!isMove(candidate, moved)) {
			continue;
		}

		// Within a hunk, git may have paired a re-indented brace with another one, and so not have removed it.
		for (const pair of source.hunk === target.hunk ? added : moved) {
			usedIn(target).add(pair.line);
			for (const line of sourceLinesOf(pair)) {
				usedIn(source).add(line);
			}

			const {file, hunk: {oldStart}} = source;
			const from = {
				path: file.previousPath ?? file.path,
				first: oldStart + pair.first,
				last: oldStart + pair.last,
			};
			carried.push({
				path: target.file.path, hunk: target.hunk, index: pair.line, from,
			});
		}
	}

	return carried;
}
