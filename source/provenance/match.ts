// Shares the lines of one commit among the attempts that may have written them.
import type {Ancestry} from '../git/commands/ancestry.js';
import {addLine, type RangesByFile} from '../git/patch/added-ranges.js';
import {withoutMasks} from '../redaction/mask.js';
import type {Link} from '../store/records/event-data.js';
import type {Change, NewLine} from './changes.js';
import {ownsLine, wasApplied, type LineOwner} from './claims.js';
import {
	addedLines, allEdits, hasWords, isAddition, without, withoutPath,
} from './evidence.js';
import {isLink, type Circumstances} from './link-rules.js';
import {most, overlapOf, type Overlap} from './overlap.js';
import type {Work} from './work.js';

/** What is known of the commit besides its change. */
type History = {
	/** Owners that the commit has already. */
	owners: readonly LineOwner[];
	/** The commits that git says this one was rewritten from. */
	rewrites: readonly string[];
	isAncestor: Ancestry;
};

type Match = {work: Work; link: Link; edits: string[]};

type Candidate = {work: Work; circumstances: Circumstances};

/** A candidate with the piece of its work that explains most of the commit. */
type Bid = Candidate & {
	overlap: Overlap;
	/** It was chosen, and the commit is a rewrite of its work or has most of a piece of it. */
	isFavoured: boolean;
	/** The commit's subject has its intent, or is that of one of its commits. */
	isNamed: boolean;
};

const isRevert = ({subject}: Change) => /^(?:Revert|Reapply) "/u.test(subject);

/** Git keeps these when it copies or rewrites a commit. */
const looksCopied = (a: Change, b: Change) => a.authorStamp === b.authorStamp && a.subject === b.subject;

/** The attempt did not write a commit that its base has, or one that it only cherry-picked. */
function predates(change: Change, {attempt, parts}: Work, {isAncestor}: History): boolean {
	return isAncestor(change.commit, attempt.base)
		|| parts.some(part => attempt.picked?.includes(part.commit) && looksCopied(part, change));
}

function circumstancesOf(work: Work, change: Change, {rewrites, isAncestor}: History): Circumstances {
	const isRewriteOf = (part: Change) =>
		rewrites.includes(part.commit) || (looksCopied(part, change) && !isAncestor(part.commit, change.commit));
	return {
		isRewrite: work.parts.some(part => isRewriteOf(part)),
		isChosen: work.isChosen,
		isDiscarded: work.attempt.status === 'discarded',
		isPresent: work.holders.some(({commit, completes}) => completes && isAncestor(commit, change.commit)),
	};
}

/** The overlaps that are enough for a link, largest first. */
function linkingOverlaps({work, circumstances}: Candidate, change: Change, taken: ReadonlySet<NewLine>): Overlap[] {
	const pieces = work.whole ? [work.whole, ...work.parts] : work.parts;
	return pieces
		.filter(piece => !isRevert(change) || piece.subject === change.subject)
		.flatMap(piece => {
			const overlap = overlapOf(piece, change, taken, circumstances.isRewrite);
			return isLink(overlap, circumstances, piece === work.whole) ? [overlap] : [];
		})
		.toSorted((a, b) => b.lines.length - a.lines.length || b.edits.length - a.edits.length);
}

function bidOf(candidate: Candidate, change: Change, taken: ReadonlySet<NewLine>): Bid | undefined {
	const overlaps = linkingOverlaps(candidate, change, taken);
	const [overlap] = overlaps;
	if (!overlap) {
		return undefined;
	}

	const {work: {attempt, parts}, circumstances: {isChosen, isRewrite}} = candidate;
	const isFavoured = isChosen && (isRewrite || overlaps.some(({shareOfPiece}) => shareOfPiece >= most));
	const isNamed = change.subject.includes(withoutMasks(attempt.intent.title))
		|| parts.some(part => part.subject === change.subject);
	return {
		...candidate, overlap, isFavoured, isNamed,
	};
}

/** The first of these in which two bids differ decides. True, or more, wins. */
const rankingRules: Array<(bid: Bid) => boolean | number> = [
	({isFavoured}) => isFavoured,
	({overlap}) => overlap.lines.length,
	({work}) => wasApplied(work.attempt),
	({circumstances}) => circumstances.isRewrite,
	({circumstances}) => circumstances.isChosen,
	({overlap}) => overlap.shareOfPiece,
	({isNamed}) => isNamed,
	({circumstances}) => !circumstances.isDiscarded,
];

function bestFirst(a: Bid, b: Bid): number {
	const deciding = rankingRules.find(rule => rule(a) !== rule(b));
	return deciding ? Number(deciding(b)) - Number(deciding(a)) : 0;
}

function countAddedWithWords(edits: readonly string[]): number {
	return edits.map(edit => withoutPath(edit)).filter(edit => isAddition(edit) && hasWords(edit)).length;
}

/** How much of the attempt's whole change a branch holds, with these edits and those in the commit's ancestors. */
function extentHeld(work: Work, edits: readonly string[], change: Change, {isAncestor}: History): Link['holds'] {
	const wanted = allEdits(work.whole?.files ?? []);
	const earlier = work.holders.flatMap(holder => isAncestor(holder.commit, change.commit) ? holder.edits : []);
	const missing = without(wanted, [...edits, ...earlier]);
	if (missing.length === 0) {
		return wanted.length > 0 ? 'all' : undefined;
	}

	const wantedCount = countAddedWithWords(wanted);
	const lacksAFifthAtMost = countAddedWithWords(missing) <= wantedCount / 5;
	const wasRestLeftOnPurpose = work.attempt.parts.length > 0;
	return wantedCount > 0 && lacksAFifthAtMost && !wasRestLeftOnPurpose ? 'most' : undefined;
}

export function rangesOf(lines: readonly NewLine[], change: Change): Link['lines'] {
	const wanted = new Set(lines);
	const files: RangesByFile = new Map();
	for (const file of change.files) {
		for (const {number} of file.lines.filter(line => wanted.has(line))) {
			addLine(files, file.path, number);
		}
	}

	return [...files].map(([path, ranges]) => ({path, ranges}));
}

function toMatch({work, overlap}: Bid, change: Change, history: History): Match {
	const link = {
		commit: change.commit,
		head: work.head,
		holds: extentHeld(work, overlap.edits, change, history),
		lines: overlap.isExact ? undefined : rangesOf(overlap.lines, change),
	};
	return {work, link, edits: overlap.edits};
}

function linesOwnedAlready({files}: Change, {owners}: History): NewLine[] {
	return files.flatMap(file =>
		addedLines(file).filter(({number}) => owners.some(owner => ownsLine(owner, file.path, number))));
}

/** The bids that claim nothing but what the best one claims. */
function rivalsOf(best: Bid, others: readonly Bid[]): Bid[] {
	const edits = new Set(best.overlap.edits);
	const lines = new Set(best.overlap.lines);
	return others.filter(({overlap}) =>
		overlap.edits.every(edit => edits.has(edit)) && overlap.lines.every(line => lines.has(line)));
}

/**
The best bid takes its lines, and the other attempts bid again for what is left. Lines go to nobody if nothing tells the
best bid from a rival.
*/
export function matchCommit(change: Change, works: readonly Work[], history: History): Match[] {
	const taken = new Set(linesOwnedAlready(change, history));
	const matches: Match[] = [];
	let candidates: Candidate[] = works
		.filter(work => !predates(change, work, history))
		.map(work => ({work, circumstances: circumstancesOf(work, change, history)}));
	for (;;) {
		const bids = candidates.flatMap(candidate => bidOf(candidate, change, taken) ?? []);
		const [best, ...others] = bids.toSorted(bestFirst);
		if (!best) {
			return matches;
		}

		const rivals = rivalsOf(best, others);
		if (rivals.every(rival => bestFirst(best, rival) !== 0)) {
			matches.push(toMatch(best, change, history));
		}

		for (const line of best.overlap.lines) {
			taken.add(line);
		}

		candidates = best.overlap.isExact ? [] : others.filter(other => !rivals.includes(other));
	}
}
