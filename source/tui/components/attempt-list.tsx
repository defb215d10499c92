import {fit} from '../../report/table.js';
import {age, inThousands} from '../../report/wording.js';
import {awaitsDecision, isDecided, type Attempt} from '../../store/attempt.js';
import {fileCount, lineCounts} from '../../store/records/file-list.js';
import {shortId, shortIdLength} from '../../store/refs/names.js';
import {statusSpan, previewTones} from '../documents/overview.js';
import {inside, listHeadingRows, type Size} from '../layout.js';
import {
	fitLine, span, spread, widthOf, type Line,
} from '../line.js';
import {
	attemptAt, listRows, type Entry, type State,
} from '../state.js';
import {Pane} from './pane.js';

const minStatusWidth = 11;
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

type Column = {
	title: string;
	minListWidth: number;
	align: 'left' | 'right';
	cell: (attempt: Attempt, state: State) => Line;
};

/** The columns after the intent. */
const columns: Column[] = [
	{
		title: 'AGENT', minListWidth: 62, align: 'left', cell: agentCell,
	},
	{
		title: 'CHECK', minListWidth: 50, align: 'right', cell: checksCell,
	},
	{
		title: 'APPLY', minListWidth: 50, align: 'left', cell: previewCell,
	},
	{
		title: 'LINES', minListWidth: 56, align: 'right', cell: changeCell,
	},
	{
		title: 'AGE', minListWidth: 0, align: 'right', cell: ageCell,
	},
];

const headingId = '';

/** The headings and each attempt's columns, lined up. A column that is empty in all the rows takes no room. */
function layOutColumns(attempts: readonly Attempt[], width: number, state: State): Map<string, Line> {
	const gap = span(width >= minWidthForWideGaps ? '  ' : ' ');
	const lines = new Map<string, Line>();
	for (const {title, cell, align} of columns.filter(({minListWidth}) => width >= minListWidth)) {
		const cells = attempts.map(attempt => ({id: attempt.id, content: cell(attempt, state)}));
		const widest = Math.max(0, ...cells.map(({content}) => widthOf(content)));
		const columnWidth = Math.max(widest, title.length);
		for (const {id, content} of widest === 0 ? [] : [{id: headingId, content: [span(title)]}, ...cells]) {
			const aligned = align === 'left' ? spread(content, [], columnWidth) : spread([], content, columnWidth);
			lines.set(id, [...lines.get(id) ?? [], gap, ...aligned]);
		}
	}

	return lines;
}

/** The room for the status of each row: a symbol alone, or with its word. */
function statusWidthOf(attempts: readonly Attempt[], width: number, isGrouped: boolean): number {
	const widths = attempts.map(attempt => statusSpan(attempt).text.length);
	return width >= minWidthForStatusWord || isGrouped ? Math.max(minStatusWidth, ...widths) : 1;
}

/** `status` is the room for the status, and `columns` are those after the intent. */
type Cells = {width: number; status: number; columns: Line};

function remarkOf(attempt: Attempt): string | undefined {
	if (isDecided(attempt)) {
		return attempt.discarded?.reason;
	}

	return attempt.needsPerson ? 'needs a person' : attempt.comment;
}

function summary(entry: Entry | undefined, {width, status: statusWidth}: Cells, isGrouped: boolean): Line {
	if (!entry) {
		return [span('…', 'dim')];
	}

	if ('problem' in entry) {
		return [span('! unreadable', 'red')];
	}

	const status = statusSpan(entry);
	const statusLine = statusWidth > 1 ? fitLine([status], statusWidth) : [{...status, text: status.text.charAt(0)}];
	const name = entry.name === undefined ? '' : `${entry.name}: `;
	const title = isGrouped ? '' : fit(name + entry.intent.title, width);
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

function headingsRow(state: State, {width, status, columns}: Cells): Line {
	const isGrouped = state.headings.size > 0;
	const indent = (isGrouped ? '  ' : '') + markOf(state, headingId);
	const titles = ['ID'.padEnd(shortIdLength), (status > 1 ? 'STATUS' : '').padEnd(status), isGrouped ? '' : 'INTENT'];
	return spread([span(indent + titles.join(' '))], columns, width).map(({text}) => span(text, 'dim'));
}

function rowOf(state: State, id: string, cells: Cells): Line {
	const {width, columns} = cells;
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
		...summary(state.entries.get(id), cells, isGrouped),
	];
	return spread(left, columns, width);
}

function visibleRows(state: State, {columns: width}: Size): Line[] {
	const {ids, listTop, selected} = state;
	const visibleIds = ids.slice(listTop, listTop + listRows(state));
	const attempts = visibleIds.map(id => attemptAt(state, id)).filter(attempt => attempt !== undefined);
	const columnsById = layOutColumns(attempts, width, state);
	const status = statusWidthOf(attempts, width, state.headings.size > 0);
	const cellsOf = (id: string) => ({width, status, columns: columnsById.get(id) ?? []});
	const rows = visibleIds.map((id, row) => {
		const line = rowOf(state, id, cellsOf(id));
		return listTop + row === selected ? line.map(({text}) => span(text, 'inverse', 'bold')) : line;
	});
	return [headingsRow(state, cellsOf(headingId)), ...rows];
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
			total={ids.length + listHeadingRows}
			position={positionOf(state)}
		/>
	);
}
