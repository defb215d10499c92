import {oneLine} from '../../system/text/printable.js';
import {hintsFor, type Hint} from '../keys.js';
import {
	span, widthOf, spread, type Line,
} from '../line.js';
import type {State} from '../state.js';
import {typedLine} from './dialog.js';
import {Row} from './row.js';

const spell = (hints: readonly Hint[]) => hints.flatMap(([key, effect]) => [span(` ${key}`, 'cyan'), span(` ${effect} `)]);

/** As many as fit, with the last two always among them. */
export function hintLine(hints: readonly Hint[], width: number): Line {
	return hints.length > 2 && widthOf(spell(hints)) > width ? hintLine(hints.toSpliced(-3, 1), width) : spell(hints);
}

function filterLine({filter, filterProblem, size: {columns}}: State): Line {
	const typed = [span(' /', 'cyan'), ...typedLine(filter, Math.floor(columns * 0.7))];
	return [...typed, filterProblem ? span(` ${oneLine(filterProblem)}`, 'yellow') : span(filter === '' ? ' words, or a query such as agent = codex' : '', 'dim')];
}

export function Footer({state}: {readonly state: State}) {
	const {columns} = state.size;
	const engine = [span(` ${state.engine} `, 'dim')];
	const notice = state.deed ? `Working: ${state.deed.kind}…` : state.notice ?? state.filterProblem;
	const left = notice ? [span(` ${oneLine(notice)}`, 'yellow')] : hintLine(hintsFor(state), columns - widthOf(engine));
	return <Row line={state.isFiltering ? filterLine(state) : spread(left, engine, columns)} width={columns}/>;
}
