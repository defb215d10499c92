// The overview in a pane with few lines. There, an attempt's code says more of it than its record does.
import {attemptFields, type Field} from '../../report/attempt-details.js';
import {changeSize} from '../../report/wording.js';
import type {Attempt} from '../../store/attempt.js';
import {oneLine} from '../../system/text/printable.js';
import {drawRow} from '../diff/draw.js';
import {
	codeIn, rowsOf, type Diff, type Row,
} from '../diff/rows.js';
import type {ApplyPreview} from '../feed/apply-preview.js';
import {span} from '../line.js';
import type {Document} from './document.js';
import {labelWidth, previewLines, statusSpan} from './overview.js';

const maxRows = 200;
const urgentLabels = new Set(['Waiting', 'Needs you', 'Review', 'Comment', 'Serving']);

const isUrgent = ([label, value = '']: Field) =>
	urgentLabels.has(label) || (label === 'Check' && value.startsWith('FAILED'));

const isNews = (row: Row) =>
	row.kind === 'file' || codeIn(row).some(({kind}) => kind === 'added' || kind === 'removed');

export function briefDocument(attempt: Attempt, width: number, code: Diff, preview?: ApplyPreview): Document {
	const heading = [
		[statusSpan(attempt), span(`  ${changeSize(attempt)}  `), span(attempt.intent.title, 'bold')],
		...previewLines(attempt, preview, width),
		...attemptFields(attempt)
			.filter(field => isUrgent(field))
			.map(([label, value = '']) => [span(label.padEnd(labelWidth), 'dim'), span(oneLine(value))]),
	];
	const rows = rowsOf(code, false).rows.slice(0, maxRows).filter(row => isNews(row));
	const look = {
		width, maxLines: 1, sideways: 0, search: '', picks: new Set<string>(), paint: code.paint,
	};
	const length = heading.length + rows.length;
	const rowAt = (line: number) => Math.max(line - heading.length, 0);
	const slice = (start: number, end = length) => [
		...heading.slice(start, end),
		...rows.slice(rowAt(start), rowAt(end)).flatMap(row => drawRow(row, look)),
	];
	return {lines: {length, slice}};
}
