import {filesInCommon} from '../../fleet/rivals.js';
import {changeSize, duration, totalTokens} from '../../report/wording.js';
import {checksVerdict, type Attempt} from '../../store/attempt.js';
import {someOf} from '../../system/text/wording.js';
import {span, fitLine, type Span} from '../line.js';
import {under, type Document} from './document.js';
import {statusSpan} from './overview.js';

const columnWidth = 22;

const rows: Array<[label: string, cell: (attempt: Attempt) => Span]> = [
	['', ({shortId}) => span(shortId, 'yellow', 'bold')],
	['Status', ({status}) => statusSpan(status)],
	['Agent', ({agent}) => span(agent)],
	['Checks', attempt => span(checksVerdict(attempt), {passed: 'green' as const, failed: 'red' as const, none: 'dim' as const}[checksVerdict(attempt)])],
	['Change', attempt => span(changeSize(attempt))],
	['Time', attempt => span(duration(attempt) ?? '')],
	['Tokens', attempt => span(totalTokens(attempt))],
];

/** Two attempts side by side, and below them the diff from the first one's result to the second's. */
export function comparisonDocument(pair: readonly Attempt[], between: Document): Document {
	const table = rows.filter(([, cell]) => pair.some(attempt => cell(attempt).text !== ''))
		.map(([label, cell]) => [span(label.padEnd(10), 'dim'), ...pair.flatMap(attempt => fitLine([cell(attempt)], columnWidth))]);
	const common = filesInCommon(pair).map(file => file.path);
	return under([...table, [span('In common'.padEnd(10), 'dim'), span(someOf(common) || 'no files')], [], [span(`From ${pair[0]!.shortId} to ${pair[1]!.shortId}`, 'bold')], []], between);
}
