// Finds the stretches of tokens that two passages have in common, and says which lines they pair.
import {hasWords, isTelling} from '../evidence.js';
import {keyOf, type Passage} from './tokens.js';

/** A line of the target, and the lines of the source that its tokens come from. Wrapping makes those several. */
export type Pair = {line: number; first: number; last: number};

export type Run<Target> = {target: Target; pairs: Pair[]; tokenCount: number};

type Stretch = {inSource: number; inTarget: number; length: number};

/** A line that occurs more often starts no run, which keeps lock files from taking quadratic time. */
const maxRepeats = 24;
const seedTokens = 4;

/** A run is looked for from equal lines, and from lines that begin alike, since one of them may be wrapped. */
function seedsOf(passage: Passage, line: number): string[] {
	const start = passage.starts[line] ?? 0;
	return hasWords(passage.lines[line] ?? '')
		? [keyOf(passage, line), `\n${passage.tokens.slice(start, start + seedTokens).join(' ')}`]
		: [];
}

function stretchAround({tokens: source}: Passage, {tokens: target}: Passage, inSource: number, inTarget: number) {
	let before = 0;
	while (before < inSource && source[inSource - before - 1] === target[inTarget - before - 1]) {
		before++;
	}

	let after = 0;
	while (inSource + after < source.length && source[inSource + after] === target[inTarget + after]) {
		after++;
	}

	return {inSource: inSource - before, inTarget: inTarget - before, length: before + after};
}

const isLineStart = ({lineOf}: Passage, token: number) => lineOf[token] !== lineOf[token - 1];

/** The target's lines that lie whole in the stretch. At its ends, the source's line must end too, or a word is gone. */
function pairsIn(source: Passage, target: Passage, {inSource, inTarget, length}: Stretch): Pair[] {
	const shift = inSource - inTarget;
	const end = inTarget + length;
	const pairs: Pair[] = [];
	for (const line of new Set(target.lineOf.slice(inTarget, end))) {
		const [from = 0, to = 0] = target.starts.slice(line, line + 2);
		const startsWell = from > inTarget || (from === inTarget && isLineStart(source, from + shift));
		const endsWell = to < end || (to === end && isLineStart(source, to + shift));
		if (startsWell && endsWell) {
			pairs.push({line, first: source.lineOf[from + shift] ?? 0, last: source.lineOf[to + shift - 1] ?? 0});
		}
	}

	return pairs;
}

const isEmpty = ({starts}: Passage, line: number) => starts[line] !== undefined && starts[line] === starts[line + 1];

const isBlank = ({lines}: Passage, line: number) => lines[line]?.trim() === '';

/** Lines without tokens, such as blank ones, go with the pair beside them. */
function emptyLinesBeside(source: Passage, target: Passage, pair: Pair, step: number): Pair[] {
	const pairs: Pair[] = [];
	let [first, line] = [(step > 0 ? pair.last : pair.first) + step, pair.line + step];
	while (isEmpty(source, first) && isEmpty(target, line) && isBlank(source, first) === isBlank(target, line)) {
		pairs.push({line, first, last: first});
		first += step;
		line += step;
	}

	return pairs;
}

function withEmptyLines(source: Passage, target: Passage, pairs: readonly Pair[]): Pair[] {
	const [first] = pairs;
	const leading = first ? emptyLinesBeside(source, target, first, -1).toReversed() : [];
	return [...leading, ...pairs.flatMap(pair => [pair, ...emptyLinesBeside(source, target, pair, 1)])];
}

/** Returns a function that finds all that a source has in common with these targets. The runs may overlap. */
export function runFinder<Target extends Passage>(targets: readonly Target[]): (source: Passage) => Array<Run<Target>> {
	const places = new Map<string, Array<{target: Target; number: number; token: number}>>();
	for (const [number, target] of targets.entries()) {
		for (const line of target.lines.keys()) {
			for (const seed of seedsOf(target, line)) {
				const same = places.get(seed) ?? [];
				same.push({target, number, token: target.starts[line] ?? 0});
				places.set(seed, same);
			}
		}
	}

	const placesOf = (seed: string) => {
		const same = places.get(seed) ?? [];
		return same.length > maxRepeats ? [] : same;
	};

	return source => {
		const runs: Array<Run<Target>> = [];
		// For each target and shift, where the last stretch ends. It keeps one from being found again from each line.
		const ends = new Map<string, number>();
		for (const line of source.lines.keys()) {
			const inSource = source.starts[line] ?? 0;
			for (const {target, number, token} of seedsOf(source, line).flatMap(seed => placesOf(seed))) {
				const diagonal = `${number} ${token - inSource}`;
				if ((ends.get(diagonal) ?? 0) <= inSource) {
					const stretch = stretchAround(source, target, inSource, token);
					const pairs = withEmptyLines(source, target, pairsIn(source, target, stretch));
					ends.set(diagonal, stretch.inSource + stretch.length);
					runs.push({target, pairs, tokenCount: stretch.length});
				}
			}
		}

		return runs.filter(({pairs}) => pairs.length > 0);
	};
}

const maxGapLines = 3;

/** Runs that follow each other in the source and in the target, with a few lines changed between them, as one. */
export function joinNearRuns<Target extends Passage>(runs: ReadonlyArray<Run<Target>>): Array<Run<Target>> {
	const isNear = (before: number, after: number) => after > before && after - before <= maxGapLines + 1;
	const telling = runs.filter(({target, pairs}) => pairs.some(({line}) => isTelling(target.lines[line] ?? '')));
	const chains: Array<Run<Target> & {isJoined?: boolean}> = [];
	for (const run of telling.toSorted((a, b) => (a.pairs[0]?.line ?? 0) - (b.pairs[0]?.line ?? 0))) {
		const [start] = run.pairs;
		const chain = chains.slice(-maxRepeats).findLast(({pairs}) => {
			const end = pairs.at(-1);
			return end && start && isNear(end.line, start.line) && isNear(end.last, start.first);
		});
		if (chain) {
			chain.pairs = [...chain.pairs, ...run.pairs];
			chain.tokenCount += run.tokenCount;
			chain.isJoined = true;
		} else {
			chains.push({...run});
		}
	}

	return chains.filter(({isJoined}) => isJoined);
}

export const sourceLinesOf = ({first, last}: Pair) => Array.from({length: last - first + 1}, (_, step) => first + step);
