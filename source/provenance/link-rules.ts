// Whether a commit holds a piece of an attempt's work. docs/provenance.md states these rules for people.
import {most, type Overlap} from './overlap.js';

/** What is known of an attempt apart from this commit's content. */
export type Circumstances = {
	/** The commit is a rewrite of one that holds the attempt's work. */
	isRewrite: boolean;
	/** The attempt was applied, or found in other commits. */
	isChosen: boolean;
	isDiscarded: boolean;
	/** The commit's ancestors hold the attempt already. */
	isPresent: boolean;
};

/** The commit makes exactly the piece's change. */
function isExactLink({tellingCount, isAnchored}: Overlap, circumstances: Circumstances, isWhole: boolean): boolean {
	const {isRewrite, isChosen, isDiscarded, isPresent} = circumstances;
	if (isRewrite) {
		return true;
	}

	if (isPresent) {
		return tellingCount >= 3 && isAnchored;
	}

	return tellingCount >= 3 || (isAnchored && !isDiscarded && (isWhole || isChosen));
}

/** The two have only removals, renames and the like in common. */
function isLinkWithoutAddedLines(overlap: Overlap, {isRewrite, isChosen}: Circumstances): boolean {
	const {tellingCount, shareOfPiece, shareOfCommit} = overlap;
	const isMostOfCommit = tellingCount >= 3 && shareOfCommit >= most;
	return shareOfPiece >= most && (isRewrite || isChosen || isMostOfCommit);
}

function isPartialLink(overlap: Overlap, {isRewrite, isChosen}: Circumstances): boolean {
	const {tellingCount, shareOfPiece, shareOfCommit, isAnchored} = overlap;
	if (isRewrite && (isAnchored || tellingCount >= 2)) {
		return true;
	}

	if (!isChosen) {
		return tellingCount >= 3 && shareOfPiece >= most;
	}

	const isWholeInPlace = tellingCount >= 1 && shareOfPiece === 1 && isAnchored;
	const isLargeShare = tellingCount >= 2 && (shareOfPiece >= 0.5 || shareOfCommit >= most);
	const isLongInPlace = tellingCount >= 5 && isAnchored;
	return isWholeInPlace || isLargeShare || isLongInPlace;
}

/** `isWhole` says that the piece is the attempt's entire change, not one of its commits. */
export function isLink(overlap: Overlap, circumstances: Circumstances, isWhole: boolean): boolean {
	if (overlap.isExact) {
		return isExactLink(overlap, circumstances, isWhole);
	}

	// The same lines again, on top of the attempt, are somebody's copy of them.
	if (circumstances.isPresent || overlap.shareOfPiece === 0) {
		return false;
	}

	return overlap.lines.length === 0
		? isLinkWithoutAddedLines(overlap, circumstances)
		: isPartialLink(overlap, circumstances);
}
