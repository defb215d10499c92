import {fit} from '../../report/table.js';
import {age, fileCount, lineCounts} from '../../report/wording.js';
import type {Attempt} from '../../store/attempt.js';
import {shortId} from '../../store/ref-names.js';
import {statusSpan} from '../documents/overview.js';
import {inside, type Size} from '../layout.js';
import {
	fitLine, span, spread, widthOf, type Line,
} from '../line.js';
import type {Entry, State} from '../state.js';
import {Pane} from './pane.js';

const compact = (amount: number) => amount < 1000 ? String(amount) : `${Math.round(amount / 1000)}k`;

function changeCell(attempt: Attempt): Line {
	const {additions, deletions} = lineCounts(attempt);
	return fileCount(attempt) === 0 ? [] : [span(`+${compact(additions)}`, 'green'), span(` -${compact(deletions)}`, 'red')];
}

function checksCell({checks}: Attempt): Line {
	if (checks.length === 0) {
		return [];
	}

	return [checks.every(check => check.passed) ? span('pass', 'green') : span('FAIL', 'red')];
}

/** The columns after the intent, each with the width of list from which it is shown. */
const columns: Array<{from: number; isLeft?: boolean; cell: (attempt: Attempt, now: number) => Line}> = [
	{from: 70, isLeft: true, cell: ({agent}) => [span(fit(agent, 11), 'blue')]},
	{from: 60, cell: checksCell},
	{from: 50, cell: changeCell},
	{from: 0, cell: ({startedAt}, now) => [span(age(startedAt, now), 'dim')]},
];

/** Lines up the columns over the attempts in view. */
function trailers(attempts: readonly Attempt[], width: number, now: number): Map<string, Line> {
	const laidOut = columns.filter(({from}) => width >= from).map(({cell, isLeft}) => {
		const cells = attempts.map(attempt => cell(attempt, now));
		const widest = Math.max(0, ...cells.map(line => widthOf(line)));
		return cells.map(line => widest === 0 ? [] : [span('  '), ...(isLeft ? spread(line, [], widest) : spread([], line, widest))]);
	});
	return new Map(attempts.map(({id}, index) => [id, laidOut.flatMap(cells => cells[index]!)]));
}

function summary(entry: Entry | undefined, width: number): Line {
	if (!entry) {
		return [span('…', 'dim')];
	}

	if ('problem' in entry) {
		return [span('! unreadable', 'red')];
	}

	// A narrow list keeps the symbol, and leaves the word to the overview.
	const status = statusSpan(entry.status);
	const shown = width >= 64 ? fitLine([status], 11) : [{...status, text: status.text.charAt(0)}];
	return [...shown, span(' '), span(fit(entry.intent.title, width), entry.status === 'discarded' ? 'dim' : undefined)];
}

export function AttemptList({state, size}: {readonly state: State; readonly size: Size}) {
	const {ids, entries, listTop, selected, now} = state;
	const {columns: width, rows} = inside(size);
	const visible = ids.slice(listTop, listTop + rows);
	const ends = trailers(visible.map(id => entries.get(id)).filter(entry => entry !== undefined && 'status' in entry), width, now);
	const lines = visible.map((id, row) => {
		const line = spread([span(shortId(id), 'yellow'), span(' '), ...summary(entries.get(id), width)], ends.get(id) ?? [], width);
		return listTop + row === selected ? line.map(({text}) => span(text, 'inverse', 'bold')) : line;
	});
	return <Pane isFocused size={size} title={[span('Attempts', 'bold')]} lines={lines} top={listTop} total={ids.length} position={`${selected + 1} of ${ids.length}`}/>;
}
