// Which edit wrote each new line of one file. Each hunk of an edit is looked for in the whole file, with its
// surroundings, so a line that was committed earlier is found where it is and cannot pass for a new one.
import type {Edit, EditHunk} from '../../store/records/edits.js';
import {hasWords, isTelling} from '../evidence.js';
import {isShort, openerOf} from '../lines/blocks.js';
import {sideOf, type Side} from '../lines/hunks.js';
import {
	joinNearRuns, runFinder, sourceLinesOf, type Pair, type Run,
} from '../lines/runs.js';
import {
	keyOf, toPassage, weightOf, type Passage,
} from '../lines/tokens.js';

/** A version of a file. `newLines` are the indexes of the lines whose owner is asked for. */
export type Version = {path: string; previousPath?: string; lines: readonly string[]; newLines: ReadonlySet<number>};

/** A hunk, and where its lines have been found so far. `isChanged` has only the lines that it wrote. */
export type Search<Owned> = {edit: Owned; side: Side; found: Map<number, number>; hasTellingLine: boolean};

export type Candidate<Owned> = Run<Passage> & {search: Search<Owned>};

const sides = new WeakMap<EditHunk, Side>();

function writtenSide(hunk: EditHunk): Side {
	let side = sides.get(hunk);
	if (!side) {
		side = sideOf(hunk, '+');
		for (const line of hunk.carried ?? []) {
			side.isChanged[line] = false;
		}

		sides.set(hunk, side);
	}

	return side;
}

export const searchesFor = <Owned extends Edit>(edit: Owned): Array<Search<Owned>> => edit.hunks
	.map(hunk => ({
		edit, side: writtenSide(hunk), found: new Map<number, number>(), hasTellingLine: false,
	}))
	.filter(({side}) => side.isChanged.includes(true));

/** A line that was joined from several is the edit's only if all of them are. */
export const isWritten = ({side}: Search<unknown>, pair: Pair) =>
	sourceLinesOf(pair).every(line =>
		side.isChanged[line] === true || (pair.last > pair.first && !hasWords(side.lines[line] ?? '')));

export const isUnfound = ({found}: Search<unknown>, pair: Pair) => sourceLinesOf(pair).every(line => !found.has(line));

export const textsOf = ({lines}: Passage, pairs: readonly Pair[]) => pairs.map(({line}) => lines[line] ?? '');

/** A line this long is seldom written twice by chance. A shorter one needs its surroundings. */
const weightOfLoneLine = 20;
const weightOfAnchoredLine = 10;

const maxDrift = 2;

/** Whether one of the hunk's surrounding lines is about where it should be, though the line between has changed. */
function hasNeighbour({search: {side}, target}: Candidate<unknown>, {line, first}: Pair): boolean {
	const drifts = Array.from({length: (2 * maxDrift) + 1}, (_, step) => step - maxDrift);
	return side.lines.some((text, index) => !side.isChanged[index]
		&& isTelling(text)
		&& drifts.some(drift => target.lines[line + index - first + drift] === text));
}

/** Whether the line is in another block than the one that the same hunk opened for it. */
function hasStrayed({search: {side, found}, target}: Candidate<unknown>, {line, first}: Pair): boolean {
	const opener = openerOf(side.lines, first);
	const isKnown = opener !== undefined && (side.isChanged[opener] === true || found.has(opener));
	return isKnown && keyOf(side, opener) !== keyOf(target, openerOf(target.lines, line) ?? line);
}

function isConvincing(candidate: Candidate<unknown>, free: readonly Pair[]): boolean {
	const {search, target} = candidate;
	const written = free.filter(pair => isWritten(search, pair));
	const texts = textsOf(target, written);
	const tellingCount = texts.filter(text => isTelling(text)).length;
	const isSlight = texts.length > 0 && texts.every(text => isShort(text));
	const isAnchored = textsOf(target, free.filter(pair => !isWritten(search, pair))).some(text => hasWords(text));
	const isWhole = search.side.isChanged.every((isOwn, line) => !isOwn
		|| search.side.lines[line]?.trim() === ''
		|| written.some(({first, last}) => line >= first && line <= last));
	if (isSlight && written.every(pair => hasStrayed(candidate, pair))) {
		return false;
	}

	if (isAnchored) {
		return tellingCount > 0 || isWhole || search.hasTellingLine || weightOf(texts) >= weightOfAnchoredLine;
	}

	// With no surroundings, as in a new file, a hunk that is at the start of the file is in its place.
	const isAtStart = free[0]?.line === 0 && free[0].first === 0;
	const hasNoSurroundings = search.side.isChanged.every((isOwn, line) =>
		isOwn || !hasWords(search.side.lines[line] ?? ''));
	const isLoneLineEnough = search.hasTellingLine
		|| weightOf(texts) >= weightOfLoneLine
		|| (isWhole && (hasNoSurroundings || written.some(pair => hasNeighbour(candidate, pair))));
	return isAtStart || tellingCount >= 2 || (tellingCount === 1 && isLoneLineEnough);
}

const evidenceRanks = {exact: 0, command: 1, guess: 2};

/**
Better evidence first, then the longer run, then the later edit. Of guesses the earlier, since a later one copies.
*/
export function bestFirst<Owned extends Edit>(candidates: ReadonlyArray<Candidate<Owned>>): Array<Candidate<Owned>> {
	const ranked = candidates.map(candidate => {
		const {search, pairs, target, tokenCount} = candidate;
		const {evidence, time} = search.edit;
		const weight = weightOf(textsOf(target, pairs.filter(pair => isWritten(search, pair))));
		const ranks = [evidenceRanks[evidence], evidence === 'guess' ? time : 0, -weight, -tokenCount, -time];
		return {candidate, ranks};
	});
	const compare = (a: number[], b: number[]) => a.map((rank, index) => rank - (b[index] ?? 0)).find(Boolean) ?? 0;
	return ranked.toSorted((a, b) => compare(a.ranks, b.ranks)).map(({candidate}) => candidate);
}

export class FileMatch<Owned extends Edit> {
	/** By the index of each line, whether it is new or not. */
	readonly owners = new Map<number, Owned>();
	readonly passage: Passage;
	readonly #findRuns: (source: Passage) => Array<Run<Passage>>;

	constructor(readonly version: Version) {
		this.passage = toPassage(version.lines);
		this.#findRuns = runFinder([this.passage]);
	}

	candidatesFor(searches: ReadonlyArray<Search<Owned>>): Array<Candidate<Owned>> {
		return bestFirst(searches.flatMap(search => {
			const runs = this.#findRuns(search.side);
			return [...runs, ...joinNearRuns(runs)].map(run => ({...run, search}));
		}));
	}

	/** Looks for hunks in the file that they were made in. */
	match(searches: ReadonlyArray<Search<Owned>>): void {
		for (const candidate of this.candidatesFor(searches)) {
			const free = candidate.pairs.filter(pair => isUnfound(candidate.search, pair));
			if (isConvincing(candidate, free)) {
				this.take(candidate.search, free);
			}
		}

		for (const search of searches.filter(({hasTellingLine}) => hasTellingLine)) {
			this.#fillGaps(search);
		}
	}

	take(search: Search<Owned>, pairs: readonly Pair[]): void {
		const written = pairs.filter(pair => isWritten(search, pair));
		for (const pair of pairs) {
			for (const line of sourceLinesOf(pair)) {
				search.found.set(line, pair.line);
			}
		}

		search.hasTellingLine ||= textsOf(this.passage, written).some(text => isTelling(text));
		for (const {line} of written) {
			if (!this.owners.has(line)) {
				this.owners.set(line, search.edit);
			}
		}
	}

	/** A line such as a closing brace starts no run. It is found if the gap that it belongs in has just one like it. */
	#fillGaps(search: Search<Owned>): void {
		const {side, found} = search;
		const foundLines = [...found.keys()].toSorted((a, b) => a - b);
		for (const [index, first] of foundLines.entries()) {
			const last = foundLines[index + 1] ?? side.lines.length;
			const [from = 0, to = Math.min(from + (last - first) + 1, this.passage.lines.length)] = [
				found.get(first),
				found.get(last),
			];
			const gap = Array.from(
				{length: last - first > 1 ? Math.max(to - from - 1, 0) : 0},
				(_, step) => from + 1 + step,
			);
			for (let line = first + 1; line < last; line++) {
				const key = keyOf(side, line);
				const alike = key !== '' && side.isChanged[line]
					? gap.filter(other => keyOf(this.passage, other) === key)
					: [];
				if (alike.length === 1) {
					this.take(search, alike.map(other => ({line: other, first: line, last: line})));
				}
			}
		}
	}
}
