// Shares the lines of one commit among the attempts that may have written them.
import type {Ancestry} from '../git/commands/ancestry.js';
import {addLine, type RangesByFile} from '../git/patch/added-ranges.js';
import type {Patch, PatchLine} from '../git/patch/patches.js';
import type {Attempt} from '../store/attempt.js';
import type {Link} from '../store/records/events.js';
import {ownsLine, type LineOwner} from './claims.js';
import {
	addedLines, allEdits, hasWords, without,
} from './evidence.js';
import {
	isLink, overlapOf, type Overlap, type Standing,
} from './judge.js';

/** An attempt with the patches that show its work. */
export type Work = {
	attempt: Attempt;
	head: string;
	/** From its base to its head. Absent if this clone lacks its code. */
	whole: Patch | undefined;
	/** Its commits, and its lines in those that it is linked to. */
	parts: Patch[];
	/** The commits outside its workspace that hold some of it. `isLast` marks one as of which a branch holds it all, or nearly. */
	held: Array<{commit: string; edits: string[]; isLast: boolean}>;
	isChosen: boolean;
};

export type Setting = {
	/** Owners that the commit has already. */
	owners: readonly LineOwner[];
	/** The commits that git says this one was rewritten from. */
	rewrites: readonly string[];
	isAncestor: Ancestry;
};

export type Match = {work: Work; link: Link; edits: string[]};

type Bid = {work: Work; overlap: Overlap; rank: number[]};

const isRevert = ({subject}: Patch) => /^(?:Revert|Reapply) "/u.test(subject);

/** Git keeps these when it copies or rewrites a commit. */
const isTwin = (a: Patch, b: Patch) => a.stamp === b.stamp && a.subject === b.subject;

/** The attempt did not write a commit that its base has, or one that it only cherry-picked. */
const cameFirst = (commit: Patch, {attempt, parts}: Work, {isAncestor}: Setting) =>
	isAncestor(commit.commit, attempt.base) || parts.some(part => attempt.picked?.includes(part.commit) && isTwin(part, commit));

function standingOf({attempt, parts, held, isChosen}: Work, commit: Patch, {rewrites, isAncestor}: Setting): Standing {
	const isRewrite = (part: Patch) => isTwin(part, commit) && !isAncestor(part.commit, commit.commit);
	return {
		isKin: parts.some(part => rewrites.includes(part.commit) || isRewrite(part)),
		isChosen,
		isDiscarded: attempt.status === 'discarded',
		isPresent: held.some(({commit: earlier, isLast}) => isLast && isAncestor(earlier, commit.commit)),
	};
}

function compareRanks(a: readonly number[], b: readonly number[]): number {
	return a.map((value, index) => b[index]! - value).find(difference => difference !== 0) ?? 0;
}

function bidOf(work: Work, commit: Patch, standing: Standing, taken: ReadonlySet<PatchLine>): Bid | undefined {
	const {attempt, whole, parts} = work;
	const pieces = [...(whole ? [whole] : []), ...parts].filter(piece => !isRevert(commit) || piece.subject === commit.subject);
	const overlaps = pieces.map(piece => ({piece, overlap: overlapOf(piece, commit, taken, standing.isKin)}))
		.filter(({piece, overlap}) => isLink(overlap, standing, piece === whole)).map(({overlap}) => overlap)
		.toSorted((a, b) => b.lines.length - a.lines.length || b.edits.length - a.edits.length);
	const [overlap] = overlaps;
	const wasApplied = attempt.landings.some(({isFound}) => !isFound);
	const isNamed = commit.subject.includes(attempt.intent.title) || parts.some(({subject}) => subject === commit.subject);
	const isFavoured = standing.isChosen && (standing.isKin || overlaps.some(({ofPiece}) => ofPiece >= 0.8));
	return overlap && {
		work, overlap, rank: [isFavoured, overlap.lines.length, wasApplied, standing.isKin, standing.isChosen, overlap.ofPiece, isNamed, !standing.isDiscarded].map(Number),
	};
}

function extentOf({whole, held}: Work, edits: readonly string[], commit: Patch, {isAncestor}: Setting): string | undefined {
	const wanted = allEdits(whole?.files ?? []);
	const missing = without(wanted, [...edits, ...held.flatMap(earlier => isAncestor(earlier.commit, commit.commit) ? earlier.edits : [])]);
	const weigh = (all: readonly string[]) => all.filter(edit => edit.includes('\0+') && hasWords(edit.slice(edit.indexOf('\0')))).length;
	if (missing.length === 0) {
		return wanted.length > 0 ? 'all' : undefined;
	}

	return weigh(wanted) > 0 && weigh(missing) <= weigh(wanted) / 5 ? 'most' : undefined;
}

function toMatch({work, overlap}: Bid, commit: Patch, setting: Setting): Match {
	const own = new Set(overlap.lines);
	const files: RangesByFile = new Map();
	for (const file of commit.files) {
		for (const {number} of file.lines.filter(line => own.has(line))) {
			addLine(files, file.path, number);
		}
	}

	const lines = [...files].map(([path, ranges]) => ({path, ranges}));
	const link = {
		commit: commit.commit, head: work.head, holds: extentOf(work, overlap.edits, commit, setting), lines: overlap.isExact ? undefined : lines,
	};
	return {work, link, edits: overlap.edits};
}

/** The best bid takes its lines, and the others are judged again on what is left. Rivals that nothing tells apart get none. */
export function matchCommit(commit: Patch, candidates: readonly Work[], setting: Setting): Match[] {
	const taken = new Set(commit.files.flatMap(file => addedLines(file).filter(({number}) => setting.owners.some(owner => ownsLine(owner, file.path, number)))));
	const standings = new Map(candidates.filter(work => !cameFirst(commit, work, setting)).map(work => [work, standingOf(work, commit, setting)]));
	const matches: Match[] = [];
	let waiting = [...standings.keys()];
	while (waiting.length > 0) {
		const [best, ...others] = waiting.flatMap(work => bidOf(work, commit, standings.get(work)!, taken) ?? []).toSorted((a, b) => compareRanks(a.rank, b.rank));
		if (!best) {
			break;
		}

		const edits = new Set(best.overlap.edits);
		const isRival = ({overlap}: Bid) => overlap.edits.every(edit => edits.has(edit)) && overlap.lines.every(line => best.overlap.lines.includes(line));
		if (!others.some(other => compareRanks(best.rank, other.rank) === 0 && isRival(other))) {
			matches.push(toMatch(best, commit, setting));
		}

		for (const line of best.overlap.lines) {
			taken.add(line);
		}

		waiting = best.overlap.isExact ? [] : others.filter(other => !isRival(other)).map(({work}) => work);
	}

	return matches;
}
