import {fit} from '../../report/table.js';
import {
	age, fileCount, lineCounts, inThousands,
} from '../../report/wording.js';
import {awaitsDecision, isDecided, type Attempt} from '../../store/attempt.js';
import {shortId} from '../../store/refs/names.js';
import {statusSpan, previewTones} from '../documents/overview.js';
import {inside, type Size} from '../layout.js';
import {
	fitLine, span, spread, widthOf, type Line,
} from '../line.js';
import {attemptAt, type Entry, type State} from '../state.js';
import {Pane} from './pane.js';

const statusWidth = 11;
/** A narrower list keeps the symbol of a status, and leaves the word to the overview. */
const minWidthForStatusWord = 74;
const minWidthForWideGaps = 80;

const agentCell = ({agent}: Attempt): Line => [span(fit(agent.replace(/-code$/u, ''), 8), 'blue')];

function checksCell({checks}: Attempt): Line {
	if (checks.length === 0) {
		return [];
	}

	return [checks.every(check => check.passed) ? span('pass', 'green') : span('FAIL', 'red')];
}

function previewCell(attempt: Attempt, {previews}: State): Line {
	const preview = awaitsDecision(attempt) ? previews.get(attempt.id) : undefined;
	return preview ? [span(preview.kind, previewTones[preview.kind])] : [];
}

function changeCell(attempt: Attempt): Line {
	if (fileCount(attempt) === 0) {
		return [];
	}

	const {additions, deletions} = lineCounts(attempt);
	return [span(`+${inThousands(additions)}`, 'green'), span(` -${inThousands(deletions)}`, 'red')];
}

const ageCell = ({startedAt}: Attempt, {now}: State): Line => [span(age(startedAt, now), 'dim')];

type Column = {minListWidth: number; align: 'left' | 'right'; cell: (attempt: Attempt, state: State) => Line};

/** The columns after the intent. */
const columns: Column[] = [
	{minListWidth: 62, align: 'left', cell: agentCell},
	{minListWidth: 50, align: 'right', cell: checksCell},
	{minListWidth: 50, align: 'left', cell: previewCell},
	{minListWidth: 56, align: 'right', cell: changeCell},
	{minListWidth: 0, align: 'right', cell: ageCell},
];

/** Each attempt's columns, lined up over the attempts in view. A column that is empty in all of them takes no room. */
function layOutColumns(attempts: readonly Attempt[], width: number, state: State): Map<string, Line> {
	const gap = span(width >= minWidthForWideGaps ? '  ' : ' ');
	const rows = attempts.map((attempt): {attempt: Attempt; line: Line} => ({attempt, line: []}));
	for (const {cell, align} of columns.filter(({minListWidth}) => width >= minListWidth)) {
		const cells = rows.map(row => ({row, content: cell(row.attempt, state)}));
		const columnWidth = Math.max(0, ...cells.map(({content}) => widthOf(content)));
		if (columnWidth === 0) {
			continue;
		}

		for (const {row, content} of cells) {
			const aligned = align === 'left' ? spread(content, [], columnWidth) : spread([], content, columnWidth);
			row.line.push(gap, ...aligned);
		}
	}

	return new Map(rows.map(({attempt, line}) => [attempt.id, line]));
}

function remarkOf(attempt: Attempt): string | undefined {
	if (isDecided(attempt)) {
		return attempt.discarded?.reason;
	}

	return attempt.needsPerson ? 'needs a person' : attempt.comment;
}

function summary(entry: Entry | undefined, width: number, isGrouped: boolean): Line {
	if (!entry) {
		return [span('…', 'dim')];
	}

	if ('problem' in entry) {
		return [span('! unreadable', 'red')];
	}

	const status = statusSpan(entry.status);
	const hasStatusWord = width >= minWidthForStatusWord || isGrouped;
	const statusLine = hasStatusWord ? fitLine([status], statusWidth) : [{...status, text: status.text.charAt(0)}];
	const title = isGrouped ? '' : fit(entry.intent.title, width);
	const line = [...statusLine, span(' '), span(title, entry.status === 'discarded' ? 'dim' : undefined)];
	const remark = remarkOf(entry);
	if (remark) {
		line.push(span(`${title === '' ? '' : ' '}· ${fit(remark, width)}`, 'dim'));
	}

	return line;
}

function markOf({marks}: State, id: string): string {
	if (marks.length === 0) {
		return '';
	}

	return marks.includes(id) ? '* ' : '  ';
}

function rowOf(state: State, id: string, width: number, columns: Line): Line {
	const heading = state.headings.get(id);
	if (heading !== undefined) {
		return [span(fit(heading, width), 'bold')];
	}

	const isGrouped = state.headings.size > 0;
	const left = [
		span(isGrouped ? '  ' : ''),
		span(markOf(state, id), 'magenta', 'bold'),
		span(shortId(id), 'yellow'),
		span(' '),
		...summary(state.entries.get(id), width, isGrouped),
	];
	return spread(left, columns, width);
}

function visibleRows(state: State, {columns: width, rows}: Size): Line[] {
	const {ids, listTop, selected} = state;
	const visibleIds = ids.slice(listTop, listTop + rows);
	const attempts = visibleIds.map(id => attemptAt(state, id)).filter(attempt => attempt !== undefined);
	const columnsById = layOutColumns(attempts, width, state);
	return visibleIds.map((id, row) => {
		const line = rowOf(state, id, width, columnsById.get(id) ?? []);
		return listTop + row === selected ? line.map(({text}) => span(text, 'inverse', 'bold')) : line;
	});
}

/** Counts attempts only, and not the headings among them. */
function positionOf({ids, headings, selected}: State): string {
	const place = headings.size > 0
		? ids.slice(0, selected + 1).filter(id => !headings.has(id)).length
		: Math.min(selected + 1, ids.length);
	return `${place} of ${ids.length - headings.size}`;
}

export function AttemptList({state, size}: {readonly state: State; readonly size: Size}) {
	const {ids, listTop, filter, isGrouped} = state;
	const title = [
		span(isGrouped ? 'Attempts by intent' : 'Attempts', 'bold'),
		span(filter === '' ? '' : `  /${filter}`, 'yellow'),
	];
	return (
		<Pane
			isFocused={!state.dialog}
			size={size}
			title={title}
			lines={ids.length > 0 ? visibleRows(state, inside(size)) : [[span('Nothing matches.', 'dim')]]}
			top={listTop}
			total={ids.length}
			position={positionOf(state)}
		/>
	);
}
