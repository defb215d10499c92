import type {Commit} from '../../git/objects/formats.js';
import {attemptFields, type Field} from '../../report/attempt-details.js';
import {statusColour} from '../../report/style.js';
import {age, fileCount, shortOid} from '../../report/wording.js';
import {awaitsDecision, type Attempt} from '../../store/attempt.js';
import {shortId} from '../../store/refs/names.js';
import {firstLine} from '../../system/text/printable.js';
import {count, someOf} from '../../system/text/wording.js';
import {span, type Line, type Tone} from '../line.js';
import type {Fit} from '../state.js';
import {wrap, type Document} from './document.js';
import {fileList} from './files.js';

const labelWidth = 11;

const symbols = new Map([['running', '●'], ['succeeded', '✓'], ['failed', '✗'], ['crashed', '✗'], ['stopped', '■'], ['applied', '◆'], ['discarded', '·']]);

const spaced = (sections: readonly Line[][]): Line[] => sections.filter(lines => lines.length > 0).flatMap(lines => [[], ...lines]).slice(1);

export const fitTones: Record<Fit['kind'], Tone> = {
	clean: 'green', conflict: 'red', held: 'yellow', present: 'dim',
};

export const statusSpan = (status: string) => span(`${symbols.get(status) ?? '○'} ${status}`, statusColour(status));

export type Neighbour = {id: string; title: string; files: string[]};

/** What an overview has to read besides the record. */
export function surroundingsDocument(neighbours: readonly Neighbour[], commits: readonly Commit[], total: number): Document {
	const near = neighbours.slice(0, 8).map(({id, title, files}) => [span(shortId(id), 'yellow'), span(` ${someOf(files, 2)}  `), span(title, 'dim')]);
	const made = commits.map(({oid, message}) => [span(shortOid(oid), 'yellow'), span(` ${firstLine(message)}`)]);
	const sections = [
		near.length > 0 ? [[span(`${count(neighbours.length, 'other attempt')} in the same files`, 'bold')], ...near] : [],
		made.length > 0 ? [[span(count(total, 'commit'), 'bold'), span(commits.length < total ? `, the last ${commits.length}` : '', 'dim')], ...made] : [],
	];
	return {lines: spaced(sections)};
}

export const fieldLines = (fields: readonly Field[], width: number): Line[] => fields.flatMap(([label, value]) =>
	value ? wrap(value, width - labelWidth).map((text, index) => [span((index === 0 ? label : '').padEnd(labelWidth), 'dim'), span(text)]) : []);

const describe = (attempt: Attempt, width: number): Line[][] => [
	[
		...wrap(attempt.intent.title, width).map(text => [span(text, 'bold')]),
		[statusSpan(attempt.status), span('  '), span(attempt.shortId, 'yellow')],
	],
	fieldLines(attemptFields(attempt), width),
	fileCount(attempt) > 0 ? fileList(attempt, 200) : [],
];

// Wrapping a long prompt is too slow to repeat for every key.
const described = new WeakMap<Attempt, {key: string; sections: Line[][]}>();

/** What comes from the record shows at once. */
export function overviewDocument(attempt: Attempt, width: number, surroundings: Document | undefined, fit: Fit | undefined): Document {
	const known = described.get(attempt);
	const key = `${width} ${age(attempt.startedAt)}`;
	const sections = known?.key === key ? known.sections : describe(attempt, width);
	described.set(attempt, {key, sections});
	const [heading = [], fields = [], files = []] = sections;
	const verdict = fit && awaitsDecision(attempt) ? fieldLines([['Applies', fit.text]], width).map(([label, text]) => [label!, span(text!.text, fitTones[fit.kind])]) : [];
	return {lines: spaced([heading, [...verdict, ...fields], files, surroundings?.lines.slice(0, Number.MAX_SAFE_INTEGER) ?? []])};
}
