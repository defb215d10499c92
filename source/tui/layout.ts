export type Size = {columns: number; rows: number};

export type Focus = 'list' | 'detail';

/** The outer size of each pane. There is no list while the detail has the whole screen. */
export type Layout = {list?: Size; detail: Size; isStacked: boolean};

export const smallest: Size = {columns: 40, rows: 10};

/** Any narrower, and a list beside the detail would have no room for the agent and the size of the change. */
const sideBySideFrom = 140;

/** The room within a pane's border and padding. */
export const inside = ({columns, rows}: Size): Size => ({columns: Math.max(1, columns - 4), rows: Math.max(1, rows - 2)});

/** All but the footer. */
export const body = ({columns, rows}: Size): Size => ({columns, rows: rows - 1});

export function layOut(size: Size, focus: Focus, attempts: number): Layout {
	const {columns, rows} = body(size);
	if (focus === 'detail') {
		return {detail: {columns, rows}, isStacked: true};
	}

	if (columns >= sideBySideFrom) {
		const width = Math.min(Math.floor(columns * 0.48), 90);
		return {list: {columns: width, rows}, detail: {columns: columns - width, rows}, isStacked: false};
	}

	const height = Math.min(Math.max(attempts, 3) + 2, Math.floor(rows / 2));
	return {list: {columns, rows: height}, detail: {columns, rows: rows - height}, isStacked: true};
}
