import {fit} from '../../report/table.js';
import {
	age, fileCount, lineCounts, inThousands,
} from '../../report/wording.js';
import {awaitsDecision, isDecided, type Attempt} from '../../store/attempt.js';
import {shortId} from '../../store/refs/names.js';
import {statusSpan, fitTones} from '../documents/overview.js';
import {inside, type Size} from '../layout.js';
import {
	fitLine, span, spread, widthOf, type Line,
} from '../line.js';
import type {Entry, State} from '../state.js';
import {Pane} from './pane.js';

function changeCell(attempt: Attempt): Line {
	const {additions, deletions} = lineCounts(attempt);
	return fileCount(attempt) === 0 ? [] : [span(`+${inThousands(additions)}`, 'green'), span(` -${inThousands(deletions)}`, 'red')];
}

function checksCell({checks}: Attempt): Line {
	if (checks.length === 0) {
		return [];
	}

	return [checks.every(check => check.passed) ? span('pass', 'green') : span('FAIL', 'red')];
}

function fitCell(attempt: Attempt, {fits}: State): Line {
	const fit = awaitsDecision(attempt) ? fits.get(attempt.id) : undefined;
	return fit ? [span(fit.kind, fitTones[fit.kind])] : [];
}

/** The columns after the intent, each with the width of list from which it is shown. */
const columns: Array<{from: number; isLeft?: boolean; cell: (attempt: Attempt, state: State) => Line}> = [
	{from: 62, isLeft: true, cell: ({agent}) => [span(fit(agent.replace(/-code$/u, ''), 8), 'blue')]},
	{from: 50, cell: checksCell},
	{from: 50, isLeft: true, cell: fitCell},
	{from: 56, cell: changeCell},
	{from: 0, cell: ({startedAt}, {now}) => [span(age(startedAt, now), 'dim')]},
];

/** Lines up the columns over the attempts in view. */
function trailers(attempts: readonly Attempt[], width: number, state: State): Map<string, Line> {
	const laidOut = columns.filter(({from}) => width >= from).map(({cell, isLeft}) => {
		const cells = attempts.map(attempt => cell(attempt, state));
		const widest = Math.max(0, ...cells.map(line => widthOf(line)));
		return cells.map(line => widest === 0 ? [] : [span(width >= 80 ? '  ' : ' '), ...(isLeft ? spread(line, [], widest) : spread([], line, widest))]);
	});
	return new Map(attempts.map(({id}, index) => [id, laidOut.flatMap(cells => cells[index]!)]));
}

function summary(entry: Entry | undefined, width: number, isGrouped: boolean): Line {
	if (!entry) {
		return [span('…', 'dim')];
	}

	if ('problem' in entry) {
		return [span('! unreadable', 'red')];
	}

	// A narrow list keeps the symbol, and leaves the word to the overview.
	const status = statusSpan(entry.status);
	const shown = width >= 74 || isGrouped ? fitLine([status], 11) : [{...status, text: status.text.charAt(0)}];
	const remark = isDecided(entry) ? entry.discarded?.reason : (entry.needsPerson ? 'needs a person' : entry.comment);
	const title = isGrouped ? '' : fit(entry.intent.title, width);
	return [...shown, span(' '), span(title, entry.status === 'discarded' ? 'dim' : undefined), span(remark ? `${title && ' '}· ${fit(remark, width)}` : '', 'dim')];
}

export function AttemptList({state, size}: {readonly state: State; readonly size: Size}) {
	const {ids, entries, headings, marks, listTop, selected, filter, isGrouped} = state;
	const {columns: width, rows} = inside(size);
	const visible = ids.slice(listTop, listTop + rows);
	const ends = trailers(visible.map(id => entries.get(id)).filter(entry => entry !== undefined && 'status' in entry), width, state);
	const lines = visible.map((id, row) => {
		const start = [span(headings.size > 0 ? '  ' : ''), span(marks.length > 0 ? (marks.includes(id) ? '* ' : '  ') : '', 'magenta', 'bold'), span(shortId(id), 'yellow'), span(' ')];
		const line = headings.has(id) ? [span(fit(headings.get(id)!, width), 'bold')] : spread([...start, ...summary(entries.get(id), width, headings.size > 0)], ends.get(id) ?? [], width);
		return listTop + row === selected ? line.map(({text}) => span(text, 'inverse', 'bold')) : line;
	});
	const place = headings.size > 0 ? ids.slice(0, selected + 1).filter(id => !headings.has(id)).length : Math.min(selected + 1, ids.length);
	const title = [span(isGrouped ? 'Attempts by intent' : 'Attempts', 'bold'), span(filter === '' ? '' : `  /${filter}`, 'yellow')];
	return (
		<Pane
			isFocused={!state.dialog}
			size={size}
			title={title}
			lines={ids.length > 0 ? lines : [[span('Nothing matches.', 'dim')]]}
			top={listTop}
			total={ids.length}
			position={`${place} of ${ids.length - headings.size}`}
		/>
	);
}
