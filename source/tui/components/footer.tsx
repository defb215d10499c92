import {oneLine} from '../../system/text/printable.js';
import {hintsFor, type Hint} from '../hints.js';
import {
	span, widthOf, spread, type Line,
} from '../line.js';
import type {State} from '../state.js';
import {typedLine} from './dialog.js';
import {Row} from './row.js';

const hintsAlwaysShown = 2;
const filterShareOfWidth = 0.7;

/** As many as fit, with the last two always among them. */
export function hintLine(hints: readonly Hint[], width: number): Line {
	const line = hints.flatMap(([key, effect]) => [span(` ${key}`, 'cyan'), span(` ${effect} `)]);
	const lastOptional = hints.length - hintsAlwaysShown - 1;
	return lastOptional >= 0 && widthOf(line) > width ? hintLine(hints.toSpliced(lastOptional, 1), width) : line;
}

function filterLine({filter, filterProblem, size: {columns}}: State): Line {
	const typed = [span(' /', 'cyan'), ...typedLine(filter, Math.floor(columns * filterShareOfWidth))];
	if (filterProblem) {
		return [...typed, span(` ${oneLine(filterProblem)}`, 'yellow')];
	}

	return filter === '' ? [...typed, span(' words, or a query such as agent = codex', 'dim')] : typed;
}

function statusLine(state: State): Line {
	const {columns} = state.size;
	if (state.review.isSearching) {
		return [span(' Search the diff: ', 'cyan'), ...typedLine(state.review.search, Math.floor(columns / 2))];
	}

	const engine = [span(` ${state.engine} `, 'dim')];
	const notice = state.action ? `Working: ${state.action.kind}…` : state.notice ?? state.filterProblem;
	const left = notice
		? [span(` ${oneLine(notice)}`, 'yellow')]
		: hintLine(hintsFor(state), columns - widthOf(engine));
	return spread(left, engine, columns);
}

export function Footer({state}: {readonly state: State}) {
	return <Row line={state.isFiltering ? filterLine(state) : statusLine(state)} width={state.size.columns}/>;
}
