// What keys do in a diff. The cursor leads, and the pane scrolls to keep it in view.
import {clamp} from '../list-moves.js';
import type {Review, State} from '../state.js';
import {togglePick} from './picks.js';
import {codeIn, type Row} from './rows.js';
import {matchingRows} from './search.js';
import {
	diffViewOf, fileIndexAt, rowsThatFit, topForBottom, type DiffView,
} from './view.js';

/** So many rows stay in view above a match. */
const rowsAboveMatch = 3;

export const withReview = (state: State, change: Partial<Review>): State =>
	({...state, review: {...state.review, ...change}});

const lastTop = (view: DiffView) => topForBottom(view, view.all.rows.length - 1);

export function withCursorInView(state: State, view: DiffView): State {
	const cursor = clamp(state.cursor, view.all.rows.length - 1);
	const scroll = Math.max(clamp(state.scroll, Math.min(cursor, lastTop(view))), topForBottom(view, cursor));
	return {...state, cursor, scroll};
}

/** Scrolls the pane. The cursor moves only as far as it must. */
export function scrollBy(state: State, view: DiffView, rows: number): State {
	const scroll = clamp(state.scroll + rows, lastTop(view));
	return {...state, scroll, cursor: scroll + clamp(state.cursor - scroll, rowsThatFit(view, scroll, 1) - 1)};
}

export const showAtTop = (state: State, row: number): State => ({...state, scroll: row, cursor: row});

export const showFile = (state: State, {all: {files}}: DiffView, index: number) =>
	showAtTop(state, files[clamp(index, files.length - 1)] ?? 0);

export function moveInDiff(state: State, view: DiffView, {lines, pages}: {lines: number; pages: number}): State {
	if (state.review.isInTree) {
		return showFile(state, view, fileIndexAt(view, state.cursor) + lines + Math.trunc(pages * view.height));
	}

	const page = Math.trunc(pages * rowsThatFit(view, state.scroll, pages < 0 ? -1 : 1));
	return state.focus === 'detail'
		? {...state, scroll: state.scroll + page, cursor: state.cursor + lines + page}
		: scrollBy(state, view, lines + page);
}

/** The next match from this row on, or the one before it. The search goes round at the ends. */
function showMatch(state: State, view: DiffView, from: number, direction: number): State {
	const found = matchingRows(view.all, state.review.search);
	const cursor = direction > 0
		? found.find(row => row >= from) ?? found[0]
		: found.findLast(row => row <= from) ?? found.at(-1);
	if (cursor === undefined) {
		return state;
	}

	const isInView = cursor >= state.scroll && cursor < state.scroll + rowsThatFit(view, state.scroll, 1);
	return {...state, cursor, scroll: isInView ? state.scroll : cursor - rowsAboveMatch};
}

export function searchFor(state: State, search: string): State {
	const searching = withReview(state, {search});
	const view = diffViewOf(searching);
	return view ? showMatch(searching, view, state.cursor, 1) : searching;
}

export function jumpInDiff(state: State, view: DiffView, to: 'files' | 'hunks', direction: number): State {
	const {cursor} = state;
	if (to === 'hunks' && state.review.search !== '') {
		return showMatch(state, view, cursor + direction, direction);
	}

	const starts = view.all[to];
	const next = direction > 0 ? starts.find(row => row > cursor) : starts.findLast(row => row < cursor) ?? 0;
	return next === undefined ? state : showAtTop(state, next);
}

/** In the tree, and on a file's name, the whole file is picked. */
export function pick(state: State, {isWholeFile}: {isWholeFile: boolean}): State {
	const {review: {picks, isInTree, isNewOnly}, tab, focus} = state;
	if (isNewOnly && tab === 'Diff') {
		return {...state, notice: 'Pick from the whole change; v shows it.'};
	}

	const row = tab === 'Diff' && focus === 'detail' ? diffViewOf(state)?.all.rows[state.cursor] : undefined;
	if (!row?.file) {
		return {...state, notice: 'Open the diff, and put the cursor on a hunk or a file.'};
	}

	return withReview(state, {picks: togglePick(picks, row.file, isWholeFile || isInTree ? undefined : row.hunk)});
}

/** The row that shows the same place in other rows, or else the first of its file. */
function findAgain(row: Row | undefined, rows: readonly Row[]): number {
	const [line] = codeIn(row);
	const isOfFile = (other: Row) => row?.file !== undefined && other.file?.path === row.file.path;
	const isSameLine = (other: Row) => codeIn(other).some(({oldNumber, newNumber}) =>
		line?.newNumber === undefined ? oldNumber === line?.oldNumber : newNumber === line.newNumber);
	const isSame = (other: Row) => line ? isSameLine(other) : other.hunk?.range === row?.hunk?.range;
	const same = rows.findIndex(other => isOfFile(other) && isSame(other));
	return same === -1 ? rows.findIndex(other => isOfFile(other)) : same;
}

/** After the rows have changed, the cursor stays on its line. Picks hold only for the code that they were made in. */
export function followRows(state: State, before: DiffView, after: DiffView): State {
	const found = findAgain(before.all.rows[state.cursor], after.all.rows);
	const cursor = found === -1 ? state.cursor : found;
	const moved = {...state, cursor, scroll: state.scroll + cursor - state.cursor};
	const [was, is] = [before.diff.range, after.diff.range];
	if (state.review.picks.size === 0 || (was.from === is.from && was.to === is.to)) {
		return moved;
	}

	return {...withReview(moved, {picks: new Set()}), notice: 'The diff has changed, so nothing is picked any more.'};
}
