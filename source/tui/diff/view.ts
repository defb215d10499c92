// What is in view of the diff that the browser shows.
import {inside} from '../layout.js';
import {clamp} from '../list-moves.js';
import {layoutOf, loadedDocument, type State} from '../state.js';
import {heightOf, type Look} from './draw.js';
import {rowsOf, type Diff, type Rows} from './rows.js';
import {treeOf, type TreeRow} from './tree.js';

export type DiffView = {diff: Diff; all: Rows; look: Look; height: number; isSplit: boolean};

/** Each half then has room for most lines of code. */
const minSplitColumns = 150;

export function diffViewOf(state: State): DiffView | undefined {
	const diff = loadedDocument(state)?.diff;
	if (!diff) {
		return undefined;
	}

	const {sideways, review: {wraps, search, picks}} = state;
	const {columns: width, rows: height} = inside(layoutOf(state).detail);
	const look = {
		width, maxLines: wraps && sideways === 0 ? height : 1, sideways, search, picks, paint: diff.paint,
	};
	const isSplit = state.review.isSplit ?? width >= minSplitColumns;
	return {
		diff, all: rowsOf(diff, isSplit), look, height, isSplit,
	};
}

/** How many whole rows fit into the pane, from this one on in a direction. At least one does. */
export function rowsThatFit({all: {rows}, look, height}: DiffView, from: number, direction: 1 | -1): number {
	let used = 0;
	let fitting = 0;
	for (let row = rows[from]; row; row = rows[from + (direction * ++fitting)]) {
		used += heightOf(row, look);
		if (used > height) {
			break;
		}
	}

	return Math.max(fitting, 1);
}

/** The first row in view when this one is the last. */
export const topForBottom = (view: DiffView, bottom: number) => Math.max(bottom - rowsThatFit(view, bottom, -1) + 1, 0);

/** The row that a line of the pane belongs to. */
export function rowAtLine({all: {rows}, look}: DiffView, top: number, line: number): number {
	let used = 0;
	const below = rows.slice(top, top + line + 1).findIndex(row => {
		used += heightOf(row, look);
		return used > line;
	});
	return below === -1 ? rows.length - 1 : top + below;
}

/** The place in the patch of the file that a row is in. */
export const fileIndexAt = ({all: {files}}: DiffView, row: number) =>
	Math.max(files.findLastIndex(top => top <= row), 0);

/** The tree is scrolled to have the cursor's file in its middle. */
export function treeInView(state: State, view: DiffView): {tree: TreeRow[]; current: number; top: number} {
	const tree = treeOf(view.diff.patch);
	const fileIndex = fileIndexAt(view, state.cursor);
	const current = tree.findIndex(({file, index}) => file !== undefined && index === fileIndex);
	return {tree, current, top: clamp(current - Math.floor(view.height / 2), tree.length - view.height)};
}
