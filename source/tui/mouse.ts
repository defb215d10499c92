// What the wheel and a click do, by the pane that the pointer is over.
import {scrollBy, showFile, withReview} from './diff/moves.js';
import {
	diffViewOf, fileIndexAt, rowAtLine, treeInView,
} from './diff/view.js';
import type {Pointer} from './key-names.js';
import {listHeadingRows} from './layout.js';
import {select} from './list-moves.js';
import {layoutOf, type State} from './state.js';

export const wheelStep = 3;

/** `line` counts from the first one within the pane's border. */
function paneAt(state: State, {column, row}: Pointer): {pane: 'list' | 'tree' | 'detail'; line: number} {
	const {list, tree, isStacked} = layoutOf(state);
	if (list && (isStacked ? row < list.rows : column < list.columns)) {
		return {pane: 'list', line: row - 1};
	}

	const top = list && isStacked ? list.rows : 0;
	return {pane: tree && column < tree.columns ? 'tree' : 'detail', line: row - top - 1};
}

export function turnWheel(state: State, pointer: Pointer, direction: number): State {
	if (state.help !== undefined) {
		return {...state, help: state.help + (direction * wheelStep)};
	}

	const {pane} = paneAt(state, pointer);
	const view = diffViewOf(state);
	if (pane === 'list') {
		return select(state, state.selected + direction);
	}

	if (!view) {
		return {...state, scroll: state.scroll + (direction * wheelStep)};
	}

	return pane === 'tree'
		? showFile(state, view, fileIndexAt(view, state.cursor) + direction)
		: scrollBy(state, view, direction * wheelStep);
}

export function click(state: State, pointer: Pointer): State {
	const {pane, line} = paneAt(state, pointer);
	const view = diffViewOf(state);
	if (pane === 'list') {
		const index = state.listTop + line - listHeadingRows;
		return line >= listHeadingRows && index < state.ids.length ? select(state, index) : state;
	}

	if (!view || line < 0 || line >= view.height) {
		return state;
	}

	if (pane === 'detail') {
		return {...withReview(state, {isInTree: false}), focus: 'detail', cursor: rowAtLine(view, state.scroll, line)};
	}

	const {tree, top} = treeInView(state, view);
	const clicked = tree[top + line];
	return clicked ? showFile(state, view, clicked.index) : state;
}
