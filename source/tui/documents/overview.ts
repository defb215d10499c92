import type {Commit} from '../../git/objects.js';
import {attemptFields, nextCommands} from '../../report/attempt-details.js';
import {statusColour} from '../../report/style.js';
import {age, fileCount, shortOid} from '../../report/wording.js';
import type {Attempt} from '../../store/attempt.js';
import {count, firstLine} from '../../system/text.js';
import {span, type Line} from '../line.js';
import {wrap, type Document} from './document.js';
import {fileList} from './files.js';

const labelWidth = 10;

const symbols = new Map([['running', '●'], ['succeeded', '✓'], ['failed', '✗'], ['crashed', '✗'], ['stopped', '■'], ['applied', '◆'], ['discarded', '·']]);

export const statusSpan = (status: string) => span(`${symbols.get(status) ?? '○'} ${status}`, statusColour(status));

export function commitsDocument(commits: readonly Commit[], total: number): Document {
	const lines = commits.map(({oid, message}) => [span(shortOid(oid), 'yellow'), span(` ${firstLine(message)}`)]);
	const heading = [span(count(total, 'commit'), 'bold'), span(commits.length < total ? `, the last ${commits.length}` : '', 'dim')];
	return {lines: lines.length > 0 ? [heading, ...lines] : []};
}

const describe = (attempt: Attempt, width: number): Line[][] => [
	[
		...wrap(attempt.intent.title, width).map(text => [span(text, 'bold')]),
		[statusSpan(attempt.status), span('  '), span(attempt.shortId, 'yellow')],
	],
	attemptFields(attempt).flatMap(([label, value = '']) =>
		wrap(value, width - labelWidth).map((text, index) => [span((index === 0 ? label : '').padEnd(labelWidth), 'dim'), span(text)])),
	fileCount(attempt) > 0 ? fileList(attempt, 200) : [],
];

// Wrapping a long prompt is too slow to repeat for every key.
const described = new WeakMap<Attempt, {key: string; sections: Line[][]}>();

/** All but the commits comes from the record, so it shows at once. */
export function overviewDocument(attempt: Attempt, width: number, commits: Document | undefined): Document {
	const known = described.get(attempt);
	const key = `${width} ${age(attempt.startedAt)}`;
	const sections = known?.key === key ? known.sections : describe(attempt, width);
	described.set(attempt, {key, sections});
	const next = nextCommands(attempt).map((command, index) => [span((index === 0 ? 'Next' : '').padEnd(labelWidth), 'dim'), span(command, 'cyan')]);
	return {lines: [...sections, next, commits?.lines ?? []].filter(lines => lines.length > 0).flatMap(lines => [[], ...lines]).slice(1)};
}
