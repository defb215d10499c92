import {groupBy} from '../../system/lists.js';
import {count} from '../../system/text/wording.js';
import {pickMark} from '../diff/picks.js';
import type {TreeRow} from '../diff/tree.js';
import {treeInView, type DiffView} from '../diff/view.js';
import {fileMark, lineCountSpans} from '../documents/files.js';
import {inside, type Size} from '../layout.js';
import {span, spread, type Line} from '../line.js';
import type {State} from '../state.js';
import {Pane} from './pane.js';

/** A narrower tree leaves all its room to the names. */
const minWidthForCounts = 30;

type Properties = {readonly state: State; readonly view: DiffView; readonly size: Size};

export function FileTree({state, view, size}: Properties) {
	const {patch, comments} = view.diff;
	const {picks, isInTree} = state.review;
	const {columns, rows} = inside(size);
	const {tree, current, top} = treeInView(state, view);
	const openComments = groupBy(comments.filter(({isSent}) => !isSent), ({path}) => path);

	function lineOf({depth, name, file}: TreeRow): Line {
		const indent = span(' '.repeat(depth));
		if (!file) {
			return [indent, span(name, 'blue')];
		}

		const commentCount = openComments.get(file.path)?.length;
		const right = [
			span(commentCount ? ` ┃${commentCount}` : '', 'yellow'),
			...(columns >= minWidthForCounts ? [span(' '), ...lineCountSpans(file.isBinary ? {} : file)] : []),
		];
		const left = [indent, ...pickMark(picks, file), fileMark(file), span(` ${name}`)];
		return spread(left, right, columns);
	}

	const lines = tree.slice(top, top + rows).map((row, index) =>
		top + index === current ? lineOf(row).map(({text}) => span(text, 'inverse', 'bold')) : lineOf(row));
	const title = [span(count(patch.files.length, 'file'), 'bold')];
	return <Pane size={size} title={title} lines={lines} top={top} total={tree.length} isFocused={isInTree}/>;
}
