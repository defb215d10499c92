// What the records say of each commit, with rival claims settled.
import {allLandings, type Attempt} from '../store/attempt.js';
import {landedCommits} from '../store/refs/notes.js';

/** Lines are counted from 1. */
type LineRange = readonly [first: number, last: number];

export type LineOwner = {
	attempt: Attempt;
	/** Its lines in the commit's version of each file. Absent if every line that the commit adds is its own. */
	lines: ReadonlyMap<string, readonly LineRange[]> | undefined;
};

export const ownsWholeCommit = ({lines}: LineOwner) => lines === undefined;

/** The oldest commit of a shallow clone seems to add every line it has. Only owners that name their lines count. */
export const ownersAtCutOff = (owners: readonly LineOwner[]) => owners.filter(owner => !ownsWholeCommit(owner));

/** By `git ait apply` or the like, and not merely found in a commit afterwards. */
export const wasApplied = (attempt: Attempt) => allLandings(attempt).some(({isFound}) => !isFound);

export function wasAppliedAs(attempt: Attempt, commit: string): boolean {
	return allLandings(attempt).some(landing => !landing.isFound && landing.commits.includes(commit));
}

/** Of attempts that each claim a whole commit, the first of these rules that any meets says which are kept. */
const preferences: Array<(attempt: Attempt, commit: string) => boolean> = [
	wasAppliedAs,
	wasApplied,
	(attempt, commit) => landedCommits(attempt).includes(commit),
];

/** Two runs can make the very same commit, and two clones can each match it to another attempt. */
function preferredAmong(rivals: LineOwner[], commit: string): LineOwner[] {
	if (rivals.length <= 1) {
		return rivals;
	}

	const narrowed = preferences.map(isPreferred => rivals.filter(({attempt}) => isPreferred(attempt, commit)));
	return narrowed.find(kept => kept.length > 0) ?? rivals;
}

function settle(commit: string, owners: readonly LineOwner[]): LineOwner[] {
	const ofSomeLines = owners.filter(owner => !ownsWholeCommit(owner));
	const ofWholeCommit = owners.filter(owner => ownsWholeCommit(owner));
	return [...ofSomeLines, ...preferredAmong(ofWholeCommit, commit)];
}

/** The owners of each commit that these attempts name. Those with lines of their own come before one with the rest. */
export function claimsOf(attempts: readonly Attempt[]): Map<string, LineOwner[]> {
	const claims = new Map<string, LineOwner[]>();
	for (const attempt of attempts) {
		const filesByCommit = new Map(attempt.matches.map(link => [link.commit, link.lines]));
		for (const commit of new Set([...attempt.links, ...attempt.commits])) {
			const files = filesByCommit.get(commit);
			const lines = files ? new Map(files.map(({path, ranges}) => [path, ranges])) : undefined;
			claims.set(commit, [...claims.get(commit) ?? [], {attempt, lines}]);
		}
	}

	return new Map([...claims].map(([commit, owners]) => [commit, settle(commit, owners)]));
}

export const isInRanges = (ranges: readonly LineRange[], line: number) =>
	ranges.some(([first, last]) => line >= first && line <= last);

export function ownsLine({lines}: Pick<LineOwner, 'lines'>, path: string, line: number): boolean {
	return !lines || isInRanges(lines.get(path) ?? [], line);
}

/** A range from a fetched record may end before it starts, and then has no lines. */
export function countLinesIn(files: NonNullable<LineOwner['lines']>): number {
	return [...files.values()].flat().reduce((total, [first, last]) => total + Math.max(last - first + 1, 0), 0);
}
