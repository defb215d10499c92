// A diff as the rows that the cursor moves through. A row that is too long takes several lines of the screen.
//
//   pairs.ts     which removed line became which added one, and the words that differ
//   draw.ts      a row as lines of the screen
//   view.ts      the rows in view, and the cursor among them
//   moves.ts     what keys do to the cursor; search.ts and picks.ts have theirs
//   tree.ts      the files as a tree
import type {Range} from '../../attempts/diff-range.js';
import type {PlacedComment} from '../../attempts/review/line-comments.js';
import {
	linesOf, type FilePatch, type Hunk, type HunkLine, type Patch,
} from '../../git/patch/parse.js';
import {maxPatchBytes} from '../../git/readers/reader.js';
import {byteSize} from '../../report/wording.js';
import {groupBy} from '../../system/lists.js';
import type {Painter} from '../documents/painting.js';
import {span, type Line} from '../line.js';
import {pairLines, type Pair} from './pairs.js';

export type Diff = {
	patch: Patch;
	range: Range;
	paint: Painter;
	/** Lines that come before the first file. */
	heading: readonly Line[];
	comments: readonly PlacedComment[];
};

type InHunk = {file: FilePatch; hunk: Hunk};

export type Row
	= | {kind: 'text'; text: Line; file?: FilePatch; hunk?: undefined}
		| {kind: 'file'; file: FilePatch; hunk?: undefined}
		| ({kind: 'hunk'} & InHunk)
	/** `partner` is the other version of a line that was changed. */
		| ({kind: 'line'; line: HunkLine; partner?: HunkLine} & InHunk)
		| ({kind: 'pair'} & Pair & InHunk)
		| {kind: 'comment'; comment: PlacedComment; file?: FilePatch; hunk?: Hunk};

/** `files` and `hunks` have the rows that keys jump to. */
export type Rows = {rows: Row[]; files: number[]; hunks: number[]};

/** The lines of code in a row: the new version first. */
export function codeIn(row: Row | undefined): HunkLine[] {
	if (row?.kind === 'pair') {
		return [row.after, row.before].filter(line => line !== undefined);
	}

	return row?.kind === 'line' ? [row.line] : [];
}

function codeRows(file: FilePatch, hunk: Hunk, isSplit: boolean): Row[] {
	const lines = linesOf(hunk);
	const pairs = pairLines(lines);
	// A file that is all new, or all gone, would leave half of the screen empty.
	if (isSplit && file.status !== 'added' && file.status !== 'deleted') {
		return pairs.map(pair => ({
			kind: 'pair', file, hunk, ...pair,
		}));
	}

	const partners = new Map<HunkLine | undefined, HunkLine | undefined>();
	for (const {before, after} of pairs.filter(pair => pair.before !== pair.after)) {
		partners.set(before, after).set(after, before);
	}

	return lines.map(line => ({
		kind: 'line', file, hunk, line, partner: partners.get(line),
	}));
}

const isOn = ({line, isRemoved}: PlacedComment, {oldNumber, newNumber}: HunkLine) =>
	line === (isRemoved ? oldNumber : newNumber);

function remarksOn({mode, previousMode, isBinary}: FilePatch): string[] {
	return [...(mode ? [`Mode ${previousMode} → ${mode}`] : []), ...(isBinary ? ['Binary file, not shown'] : [])];
}

/** A comment stands under its line. One whose line the diff does not show stands at the end of its file. */
function addFile({rows, files, hunks}: Rows, file: FilePatch, comments: readonly PlacedComment[], isSplit: boolean) {
	const unplaced = new Set(comments);
	function addComments(some: readonly PlacedComment[], hunk?: Hunk): void {
		for (const comment of some) {
			unplaced.delete(comment);
			rows.push({
				kind: 'comment', comment, file, hunk,
			});
		}
	}

	const fileTop = rows.length;
	files.push(fileTop);
	const remarks = remarksOn(file).map((text): Row => ({kind: 'text', text: [span(text, 'dim')], file}));
	rows.push({kind: 'file', file}, ...remarks);
	for (const [index, hunk] of file.hunks.entries()) {
		// A jump to a file's first hunk also shows the file's name.
		hunks.push(index === 0 ? fileTop : rows.length);
		rows.push({kind: 'hunk', file, hunk});
		for (const row of codeRows(file, hunk, isSplit)) {
			rows.push(row);
			if (unplaced.size > 0) {
				addComments([...unplaced].filter(comment => codeIn(row).some(line => isOn(comment, line))), hunk);
			}
		}
	}

	addComments([...unplaced]);
}

function layOut({patch, heading, comments}: Diff, isSplit: boolean): Rows {
	const all: Rows = {rows: heading.map(text => ({kind: 'text', text})), files: [], hunks: []};
	const commentsByPath = groupBy(comments, ({path}) => path);
	const commentsOn = (path = '') => {
		const found = commentsByPath.get(path) ?? [];
		commentsByPath.delete(path);
		return found;
	};

	for (const [index, file] of patch.files.entries()) {
		all.rows.push(...(index > 0 ? [{kind: 'text' as const, text: []}] : []));
		addFile(all, file, [...commentsOn(file.path), ...commentsOn(file.previousPath)], isSplit);
	}

	const elsewhere = [...commentsByPath.values()].flat().filter(({isSent}) => !isSent);
	const cut = patch.isTruncated ? `Cut at ${byteSize(maxPatchBytes)}; git ait diff has it all.` : undefined;
	all.rows.push(
		...(elsewhere.length > 0 || cut ? [{kind: 'text' as const, text: []}] : []),
		...elsewhere.map((comment): Row => ({kind: 'comment', comment})),
		...(cut ? [{kind: 'text' as const, text: [span(cut, 'yellow')]}] : []),
	);
	return all;
}

const layouts = new WeakMap<Diff, Map<boolean, Rows>>();

/** The same object each time for one diff and one layout. */
export function rowsOf(diff: Diff, isSplit: boolean): Rows {
	const known = layouts.get(diff) ?? new Map<boolean, Rows>();
	const rows = known.get(isSplit) ?? layOut(diff, isSplit);
	layouts.set(diff, known.set(isSplit, rows));
	return rows;
}
