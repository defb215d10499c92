import diffModule from '@jest/diff-sequences';

/** The package is CommonJS, and loaders differ in how they hand over its default export. */
const diffSequences = typeof diffModule === 'function' ? diffModule : diffModule.default;

/** So many items are the same, from these indexes of the two lists on. */
export type CommonRun = {first: number; second: number; length: number};

/** What two lists have in common, in order. */
export function commonRuns(first: readonly string[], second: readonly string[]): CommonRun[] {
	const runs: CommonRun[] = [];
	diffSequences(first.length, second.length, (a, b) => first[a] === second[b], (length, a, b) => {
		runs.push({first: a, second: b, length});
	});
	return runs;
}
