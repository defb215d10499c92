import {filesInCommon} from '../../fleet/rivals.js';
import {changeSize, duration, totalTokens} from '../../report/wording.js';
import {checksVerdict, type Attempt} from '../../store/attempt.js';
import {someOf} from '../../system/text/wording.js';
import {
	span, fitLine, type Line, type Span,
} from '../line.js';
import {withHeading, type Document} from './document.js';
import {statusSpan} from './overview.js';

const labelWidth = 10;
const columnWidth = 22;

const verdictTones = {passed: 'green', failed: 'red', none: 'dim'} as const;

const rows: Array<{label: string; cell: (attempt: Attempt) => Span}> = [
	{label: '', cell: ({shortId}) => span(shortId, 'yellow', 'bold')},
	{label: 'Status', cell: statusSpan},
	{label: 'Agent', cell: ({agent}) => span(agent)},
	{label: 'Checks', cell: attempt => span(checksVerdict(attempt), verdictTones[checksVerdict(attempt)])},
	{label: 'Change', cell: attempt => span(changeSize(attempt))},
	{label: 'Time', cell: attempt => span(duration(attempt) ?? '')},
	{label: 'Tokens', cell: attempt => span(totalTokens(attempt))},
];

const labelled = (label: string, line: Line): Line => [span(label.padEnd(labelWidth), 'dim'), ...line];

/** Two attempts side by side, and below them the diff from the first one's result to the second's. */
export function comparisonDocument(first: Attempt, second: Attempt, between: Document): Document {
	const table = rows
		.map(({label, cell}) => ({label, cells: [cell(first), cell(second)]}))
		.filter(({cells}) => cells.some(({text}) => text !== ''))
		.map(({label, cells}) => labelled(label, cells.flatMap(cell => fitLine([cell], columnWidth))));
	const commonPaths = filesInCommon([first, second]).map(file => file.path);
	const common = labelled('In common', [span(someOf(commonPaths) || 'no files')]);
	const title = [span(`From ${first.shortId} to ${second.shortId}`, 'bold')];
	return withHeading([...table, common, [], title, []], between);
}
