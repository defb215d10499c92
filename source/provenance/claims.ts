// What the records say of each commit, with rival claims settled.
import type {Attempt} from '../store/attempt.js';
import {landedCommits} from '../store/refs/notes.js';

/** First and last line, counted from 1. */
export type LineRange = readonly [number, number];

export type LineOwner = {
	attempt: Attempt;
	/** Its lines in the commit's version of each file. Absent if every line that the commit adds is its own. */
	lines: ReadonlyMap<string, readonly LineRange[]> | undefined;
};

export const wasAppliedAs = ({landings}: Attempt, commit: string) => landings.some(landing => !landing.isFound && landing.commits.includes(commit));

/** Two runs can make the very same commit, and two clones can each match it to another attempt. The one that was applied is the answer. */
function settle(commit: string, owners: readonly LineOwner[]): LineOwner[] {
	const whole = owners.filter(({lines}) => !lines);
	const preferences = [
		({attempt}: LineOwner) => wasAppliedAs(attempt, commit),
		({attempt}: LineOwner) => attempt.landings.some(({isFound}) => !isFound),
		({attempt}: LineOwner) => landedCommits(attempt).includes(commit),
	];
	const preferred = whole.length > 1 ? preferences.map(test => whole.filter(owner => test(owner))).find(kept => kept.length > 0) : undefined;
	return [...owners.filter(({lines}) => lines), ...preferred ?? whole];
}

/** The owners of each commit that these attempts name. Those with lines of their own come before one that has the rest. */
export function claimsOf(attempts: readonly Attempt[]): Map<string, LineOwner[]> {
	const claims = new Map<string, LineOwner[]>();
	for (const attempt of attempts) {
		const matches = new Map(attempt.matches.map(link => [link.commit, link.lines]));
		for (const commit of new Set([...attempt.links, ...attempt.commits])) {
			const lines = matches.get(commit);
			claims.set(commit, [...claims.get(commit) ?? [], {attempt, lines: lines && new Map(lines.map(({path, ranges}) => [path, ranges]))}]);
		}
	}

	return new Map([...claims].map(([commit, owners]) => [commit, settle(commit, owners)]));
}

export const ownsLine = ({lines}: Pick<LineOwner, 'lines'>, path: string, line: number) =>
	!lines || (lines.get(path) ?? []).some(([first, last]) => line >= first && line <= last);
