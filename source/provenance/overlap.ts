// Measures what a commit has in common with a piece of an attempt's work: its whole change, or one of its commits.
import {align} from './align.js';
import type {Change, FileEdits, NewLine} from './changes.js';
import {
	addedLines, allEdits, editsOf, hasWords, inCommon, isRemoval, isTelling, without, withoutPath, withPath,
} from './evidence.js';

export type Overlap = {
	/** The commit's added lines that come from the piece. */
	lines: NewLine[];
	/** The piece's edits that the commit makes too, under the piece's paths. */
	edits: string[];
	/** How many distinct lines of those are no boilerplate. */
	tellingCount: number;
	/** The share of the piece that is in the commit. */
	shareOfPiece: number;
	/** The share of the commit that is from the piece. */
	shareOfCommit: number;
	/** Some of it is in the same place in its file. */
	isAnchored: boolean;
	/** The two change the same lines and nothing else. */
	isExact: boolean;
};

/** The share from which we speak of most of a change. */
export const most = 0.8;

const minLinesOfRenamedNewFile = 5;
const maxRenameComparisons = 2500;

const share = (part: number, whole: number) => whole === 0 ? 0 : part / whole;
const textsWithWords = (lines: readonly NewLine[]) => lines.map(({text}) => text).filter(text => hasWords(text));
const addedTexts = (files: readonly FileEdits[]) => files.flatMap(file => textsWithWords(addedLines(file)));

/** New files share their opening lines, so they have to be equal, unless the commit is known to be a rewrite. */
function shareNeededForRename({isNew}: FileEdits, isRewrite: boolean): number {
	if (isRewrite) {
		return 0.5;
	}

	return isNew ? 1 : most;
}

/** The commit's file that is `source` under another name. */
function findRenamed(source: FileEdits, others: readonly FileEdits[], isRewrite: boolean): FileEdits | undefined {
	const sourceTexts = addedTexts([source]);
	return others.find(other => {
		const otherTexts = other.isNew === source.isNew ? addedTexts([other]) : [];
		const common = sourceTexts.length - without(sourceTexts, otherTexts).length;
		if (share(common, Math.max(sourceTexts.length, otherTexts.length)) < shareNeededForRename(source, isRewrite)) {
			return false;
		}

		return source.isNew
			? isRewrite || common >= minLinesOfRenamedNewFile
			: align(source, other, () => false).isAnchored;
	});
}

type FilePair = {source: FileEdits; target: FileEdits};

function pairFiles(piece: Change, commit: Change, isRewrite: boolean): FilePair[] {
	const commitFiles = new Map(commit.files.map(file => [file.path, file]));
	const piecePaths = new Set(piece.files.map(({path}) => path));
	const onlyInCommit = commit.files.filter(({path}) => !piecePaths.has(path));
	const onlyInPiece = piece.files.filter(({path}) => !commitFiles.has(path));
	const renameCandidates = onlyInCommit.length * onlyInPiece.length <= maxRenameComparisons ? onlyInCommit : [];
	return piece.files.flatMap(source => {
		const target = commitFiles.get(source.path) ?? findRenamed(source, renameCandidates, isRewrite);
		return target ? [{source, target}] : [];
	});
}

type FileOverlap = Pick<Overlap, 'lines' | 'edits' | 'isAnchored'>;

function overlapInFile({source, target}: FilePair, taken: ReadonlySet<NewLine>): FileOverlap {
	const {lines, isAnchored} = align(source, target, line => taken.has(line));
	const edits = inCommon(editsOf(source), editsOf({...target, lines}));
	return {
		lines,
		edits: edits.map(edit => withPath(source.path, edit)),
		isAnchored: isAnchored || source.isNew || edits.some(edit => isRemoval(edit) && hasWords(edit)),
	};
}

const textOfEdit = (edit: string) => withoutPath(edit).slice('+'.length);

/** `taken` are the commit's lines that have an owner already. */
export function overlapOf(piece: Change, commit: Change, taken: ReadonlySet<NewLine>, isRewrite: boolean): Overlap {
	const files = pairFiles(piece, commit, isRewrite).map(pair => overlapInFile(pair, taken));
	const lines = [...new Set(files.flatMap(file => file.lines))];
	const edits = files.flatMap(file => file.edits);
	const pieceEditCount = allEdits(piece.files).length;
	const commitEditCount = allEdits(commit.files).length;
	const pieceAddedCount = addedTexts(piece.files).length;
	// Whoever rewrites a passage removes the same lines, so removals are evidence only for a piece that adds nothing.
	const {found, pieceSize, commitSize} = pieceAddedCount > 0
		? {found: textsWithWords(lines), pieceSize: pieceAddedCount, commitSize: addedTexts(commit.files).length}
		: {found: edits.map(edit => textOfEdit(edit)), pieceSize: pieceEditCount, commitSize: commitEditCount};
	return {
		lines,
		edits,
		tellingCount: new Set(found.filter(text => isTelling(text))).size,
		shareOfPiece: share(found.length, pieceSize),
		shareOfCommit: share(found.length, commitSize),
		isAnchored: files.some(file => file.isAnchored),
		isExact: edits.length > 0 && edits.length === pieceEditCount && edits.length === commitEditCount,
	};
}
