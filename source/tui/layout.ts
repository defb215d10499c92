export type Size = {columns: number; rows: number};

export type Focus = 'list' | 'detail';

/** The outer size of each pane. There is no list while the detail has the whole screen. */
export type Layout = {list?: Size; tree?: Size; detail: Size; isStacked: boolean};

export const smallest: Size = {columns: 40, rows: 10};

/** How many columns one key scrolls sideways. */
export const sidewaysStep = 16;

/** Any narrower, and a list beside the detail would have no room for the agent and the size of the change. */
const minSideBySideColumns = 140;
const listShareOfWidth = 0.48;
const maxListColumns = 90;
const minListRows = 3;
export const listHeadingRows = 1;

/** In a narrower window, the tree of files is there only while it has the keys. */
export const minColumnsForTree = 110;

const treeShareOfWidth = 0.2;
const minTreeColumns = 28;

const borderRows = 2;
/** The border, and one space of padding on each side. */
const borderColumns = 4;

/** The room within a pane's border and padding. */
export function inside({columns, rows}: Size): Size {
	return {columns: Math.max(1, columns - borderColumns), rows: Math.max(1, rows - borderRows)};
}

/** All but the footer. */
export const body = ({columns, rows}: Size): Size => ({columns, rows: rows - 1});

const isSideBySide = ({columns}: Size) => columns >= minSideBySideColumns;

/** The list's pane, when it is shown. */
export function listSize(size: Size, attemptCount: number): Size {
	const {columns, rows} = body(size);
	if (isSideBySide(size)) {
		return {columns: Math.min(Math.floor(columns * listShareOfWidth), maxListColumns), rows};
	}

	const wantedRows = Math.max(attemptCount, minListRows) + listHeadingRows + borderRows;
	return {columns, rows: Math.min(wantedRows, Math.floor(rows / 2))};
}

export function layOut(size: Size, focus: Focus, attemptCount: number, hasTree = false): Layout {
	const {columns, rows} = body(size);
	if (focus === 'detail' && hasTree) {
		const wanted = Math.max(Math.floor(columns * treeShareOfWidth), minTreeColumns);
		const treeColumns = Math.min(wanted, Math.floor(columns / 2));
		return {tree: {columns: treeColumns, rows}, detail: {columns: columns - treeColumns, rows}, isStacked: false};
	}

	if (focus === 'detail') {
		return {detail: {columns, rows}, isStacked: true};
	}

	const list = listSize(size, attemptCount);
	return isSideBySide(size)
		? {list, detail: {columns: columns - list.columns, rows}, isStacked: false}
		: {list, detail: {columns, rows: rows - list.rows}, isStacked: true};
}
