import type {Commit} from '../../git/objects/formats.js';
import {attemptFields, type Field} from '../../report/attempt-details.js';
import {standingOf} from '../../report/standing.js';
import {statusColour} from '../../report/style.js';
import {age} from '../../report/wording.js';
import {awaitsDecision, type Attempt} from '../../store/attempt.js';
import {fileCount} from '../../store/records/file-list.js';
import {shortId} from '../../store/refs/names.js';
import {firstLine} from '../../system/text/printable.js';
import {count, someOf, shortOid} from '../../system/text/wording.js';
import type {ApplyPreview} from '../feed/apply-preview.js';
import {
	span, withBlankLines, type Line, type Span, type Tone,
} from '../line.js';
import {wrap, type Document} from './document.js';
import {fileList} from './files.js';

export const labelWidth = 11;
const maxNeighboursListed = 8;
const maxFilesListed = 200;

const statusSymbols = new Map([
	['running', '●'],
	['succeeded', '✓'],
	['failed', '✗'],
	['crashed', '✗'],
	['stopped', '■'],
	['applied', '◆'],
	['discarded', '·'],
	['waiting', '!'],
	['part applied', '◇'],
]);

export const previewTones: Record<ApplyPreview['kind'], Tone> = {
	clean: 'green', conflict: 'red', held: 'yellow', present: 'dim',
};

export function statusSpan(attempt: Attempt): Span {
	const standing = standingOf(attempt);
	const colour = statusColour(standing);
	return span(`${statusSymbols.get(standing) ?? (colour === 'red' ? '✗' : '○')} ${standing}`, colour);
}

/** Another undecided attempt, with those of its files that this one changes too. */
export type Neighbour = {id: string; title: string; files: string[]};

function neighbourLines(neighbours: readonly Neighbour[]): Line[] {
	if (neighbours.length === 0) {
		return [];
	}

	const rows = neighbours.slice(0, maxNeighboursListed).map(({id, title, files}) =>
		[span(shortId(id), 'yellow'), span(` ${someOf(files, 2)}  `), span(title, 'dim')]);
	return [[span(`${count(neighbours.length, 'other attempt')} in the same files`, 'bold')], ...rows];
}

function commitLines(commits: readonly Commit[], total: number): Line[] {
	if (commits.length === 0) {
		return [];
	}

	const remark = commits.length < total ? `, the last ${commits.length}` : '';
	const rows = commits.map(({oid, message}) => [span(shortOid(oid), 'yellow'), span(` ${firstLine(message)}`)]);
	return [[span(count(total, 'commit'), 'bold'), span(remark, 'dim')], ...rows];
}

/** The part of an overview that is not in the attempt's record, and has to be read. */
export function surroundingsDocument(
	neighbours: readonly Neighbour[],
	commits: readonly Commit[],
	totalCommits: number,
): Document {
	return {lines: withBlankLines([neighbourLines(neighbours), commitLines(commits, totalCommits)])};
}

function labelledLines(label: string, value: string, width: number, tone?: Tone): Line[] {
	return wrap(value, width - labelWidth).map((text, index) =>
		[span((index === 0 ? label : '').padEnd(labelWidth), 'dim'), span(text, tone)]);
}

/** A field without a value is left out. */
export function fieldLines(fields: readonly Field[], width: number): Line[] {
	return fields.flatMap(([label, value]) => value ? labelledLines(label, value, width) : []);
}

type RecordSections = {heading: Line[]; fields: Line[]; files: Line[]};

function layOutRecord(attempt: Attempt, width: number): RecordSections {
	const title = wrap(attempt.intent.title, width).map(text => [span(text, 'bold')]);
	return {
		heading: [...title, [statusSpan(attempt), span('  '), span(attempt.shortId, 'yellow')]],
		fields: fieldLines(attemptFields(attempt), width),
		files: fileCount(attempt) > 0 ? fileList(attempt, maxFilesListed) : [],
	};
}

// Wrapping a long prompt is too slow to repeat for every key.
const sectionCache = new WeakMap<Attempt, {key: string; sections: RecordSections}>();

function recordSections(attempt: Attempt, width: number): RecordSections {
	const cached = sectionCache.get(attempt);
	const key = `${width} ${age(attempt.startedAt)}`;
	const sections = cached?.key === key ? cached.sections : layOutRecord(attempt, width);
	sectionCache.set(attempt, {key, sections});
	return sections;
}

export function previewLines(attempt: Attempt, preview: ApplyPreview | undefined, width: number): Line[] {
	const isShown = preview !== undefined && awaitsDecision(attempt);
	return isShown ? labelledLines('Applies', preview.text, width, previewTones[preview.kind]) : [];
}

/** What comes from the record shows at once, and the rest when it has been read. */
export function overviewDocument(
	attempt: Attempt,
	width: number,
	surroundings: Document | undefined,
	preview: ApplyPreview | undefined,
): Document {
	const {heading, fields, files} = recordSections(attempt, width);
	const surroundingLines = surroundings?.lines.slice(0) ?? [];
	const facts = [...previewLines(attempt, preview, width), ...fields];
	return {lines: withBlankLines([heading, facts, files, surroundingLines])};
}
