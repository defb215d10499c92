// Whether a commit holds a piece of an attempt's work. docs/provenance.md states these rules for people.
import type {FilePatch, Patch, PatchLine} from '../git/patch/patches.js';
import {align} from './align.js';
import {
	addedLines, allEdits, editsOf, hasWords, isTelling, without,
} from './evidence.js';

/** What is known of an attempt apart from this commit's content. */
export type Standing = {
	/** The commit is a rewrite of one that holds the attempt's work. */
	isKin: boolean;
	/** It was applied, or found elsewhere. */
	isChosen: boolean;
	isDiscarded: boolean;
	/** The commit's ancestors hold it already. */
	isPresent: boolean;
};

export type Overlap = {
	lines: PatchLine[];
	/** The piece's edits that the commit makes too, under the piece's paths. */
	edits: string[];
	/** Distinct lines that are no boilerplate. */
	telling: number;
	/** The share of the piece that is in the commit, and of the commit that is from the piece. */
	ofPiece: number;
	ofCommit: number;
	isAnchored: boolean;
	/** The two change the same lines and nothing else. */
	isExact: boolean;
};

const most = 0.8;
const share = (part: number, whole: number) => whole === 0 ? 0 : part / whole;
const worded = (lines: readonly PatchLine[]) => lines.map(({text}) => text).filter(text => hasWords(text));
const wordsAdded = (files: readonly FilePatch[]) => files.flatMap(file => worded(addedLines(file)));

/** The commit's file that is this one under another name. New files share headers, so they must be equal unless the commit is kin. */
function findRenamed(source: FilePatch, others: readonly FilePatch[], isKin: boolean): FilePatch | undefined {
	const ours = wordsAdded([source]);
	return others.find(other => {
		const theirs = other.isNew === source.isNew ? wordsAdded([other]) : [];
		const common = ours.length - without(ours, theirs).length;
		const needed = isKin ? 0.5 : (source.isNew ? 1 : most);
		return share(common, Math.max(ours.length, theirs.length)) >= needed && (source.isNew ? isKin || common >= 5 : align(source, other, () => false).isAnchored);
	});
}

const maxRenamePairs = 2500;

function pairFiles(piece: Patch, commit: Patch, isKin: boolean): Array<[FilePatch, FilePatch]> {
	const byPath = new Map(commit.files.map(file => [file.path, file]));
	const paths = new Set(piece.files.map(({path}) => path));
	const others = commit.files.filter(({path}) => !paths.has(path));
	const canSearch = others.length * piece.files.filter(({path}) => !byPath.has(path)).length <= maxRenamePairs;
	return piece.files.flatMap(file => {
		const partner = byPath.get(file.path) ?? (canSearch ? findRenamed(file, others, isKin) : undefined);
		return partner ? [[file, partner] as [FilePatch, FilePatch]] : [];
	});
}

export function overlapOf(piece: Patch, commit: Patch, taken: ReadonlySet<PatchLine>, isKin: boolean): Overlap {
	const pairs = pairFiles(piece, commit, isKin).map(([source, target]) => {
		const {lines, isAnchored} = align(source, target, line => taken.has(line));
		const made = editsOf({...target, lines});
		const edits = without(editsOf(source), without(editsOf(source), made));
		const isInPlace = isAnchored || source.isNew || edits.some(edit => edit.startsWith('-') && hasWords(edit));
		return {lines, isInPlace, edits: edits.map(edit => `${source.path}\0${edit}`)};
	});
	const lines = [...new Set(pairs.flatMap(pair => pair.lines))];
	const edits = pairs.flatMap(pair => pair.edits);
	const [pieceEdits, commitEdits] = [allEdits(piece.files), allEdits(commit.files)];
	const added = wordsAdded(piece.files);
	// Whoever rewrites a passage removes the same lines, so removals are evidence only for a piece that adds nothing.
	const [found, inPiece, inCommit] = added.length > 0 ? [worded(lines), added, wordsAdded(commit.files)] : [edits.map(edit => edit.slice(edit.indexOf('\0') + 2)), pieceEdits, commitEdits];
	return {
		lines,
		edits,
		telling: new Set(found.filter(text => isTelling(text))).size,
		ofPiece: share(found.length, inPiece.length),
		ofCommit: share(found.length, inCommit.length),
		isAnchored: pairs.some(pair => pair.isInPlace),
		isExact: edits.length > 0 && edits.length === pieceEdits.length && edits.length === commitEdits.length,
	};
}

function isLikely({telling, ofPiece, ofCommit, isAnchored}: Overlap, isChosen: boolean): boolean {
	return isChosen
		? (ofPiece === 1 && isAnchored && telling >= 1) || (telling >= 2 && (ofPiece >= 0.5 || ofCommit >= most)) || (telling >= 5 && isAnchored)
		: telling >= 3 && ofPiece >= most;
}

/** `isWhole` says that the piece is the attempt's entire change, not one of its commits. */
export function isLink(overlap: Overlap, {isKin, isChosen, isDiscarded, isPresent}: Standing, isWhole: boolean): boolean {
	const {lines, telling, ofPiece, ofCommit, isAnchored, isExact} = overlap;
	if (isExact) {
		return isKin || (isPresent ? telling >= 3 && isAnchored : telling >= 3 || (isAnchored && !isDiscarded && (isWhole || isChosen)));
	}

	// The same lines again, on top of the attempt, are somebody's copy of them.
	if (isPresent || ofPiece === 0) {
		return false;
	}

	if (lines.length === 0) {
		return ofPiece >= most && (isKin || isChosen || (telling >= 3 && ofCommit >= most));
	}

	return (isKin && (isAnchored || telling >= 2)) || isLikely(overlap, isChosen);
}
