import type {MemoryDigest} from '../memory/digest.js';
import type {Note} from '../memory/notes.js';
import type {Hit} from '../memory/search.js';
import {termsOf} from '../memory/terms.js';
import type {Attempt} from '../store/attempt.js';
import {shortId} from '../store/refs/names.js';
import {oneLine} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import {sourceName} from './attempt-details.js';
import {attemptJson} from './attempt-json.js';
import {statusColour} from './style.js';
import {table, fit, type Display} from './table.js';
import {age} from './wording.js';

export const noteJson = ({id, text, files, source, author, time, isOwn}: Note) => ({
	id, shortId: shortId(id), text, files, source: source ?? null, author: author ?? null, time, own: isOwn,
});

export const noteTable = (notes: readonly Note[], screen: Display) => table(notes, [
	{title: 'ID', text: ({id}) => shortId(id), colour: () => 'yellow'},
	{title: 'AGE', text: ({time}) => age(time), alignRight: true},
	{title: 'BY', text: ({isOwn, author = ''}) => isOwn ? 'you' : author.replace(/ <.*/su, ''), maxWidth: 16},
	{title: 'NOTE', text: ({text}) => text},
], screen);

/** The line that has most of the terms that were matched. */
function excerptOf({text, title, files, matched}: Hit): string {
	const lines = [...text.split('\n').filter(line => line.replace(/^#+ /u, '').trim() !== title), ...files];
	const [best] = lines.map(line => ({line, shared: new Set(termsOf(line).filter(term => matched.includes(term))).size})).toSorted((a, b) => b.shared - a.shared);
	return best?.shared ? best.line.trim().slice(0, 300) : '';
}

export const hitJson = (hit: Hit) => ({
	id: hit.id,
	kind: hit.kind,
	score: Number(hit.score.toFixed(4)),
	title: hit.title,
	excerpt: excerptOf(hit),
	status: hit.attempt?.status ?? null,
	agent: hit.attempt?.agent ?? null,
	files: hit.files,
	author: hit.author ?? null,
	time: hit.time === undefined ? null : new Date(hit.time).toJSON(),
	own: hit.isOwn,
});

export const hitLines = (hits: readonly Hit[], {style, columns}: Display) => hits.flatMap(hit => {
	const label = hit.attempt?.status ?? hit.kind;
	const name = oneLine(sourceName(hit));
	const excerpt = excerptOf(hit);
	return [
		`${style('yellow', name)} ${style(statusColour(label), oneLine(label))}  ${fit(hit.title, Math.max(columns - name.length - label.length - 3, 20))}`,
		...(excerpt === '' ? [] : [style('dim', `  ${fit(excerpt, columns - 2)}`)]),
	];
});

export const digestJson = ({attemptCount, notes, instructions, landed, failed, files}: MemoryDigest) => ({
	attemptCount, notes: notes.map(note => noteJson(note)), instructions, landed: landed.map(attempt => attemptJson(attempt)), failed: failed.map(attempt => attemptJson(attempt)), files,
});

export const instructionLines = (files: MemoryDigest['instructions']) => files.map(({file, sections}) => `  ${oneLine(file)}, ${count(sections, 'section')}`);

function lesson({discarded, checks, status}: Attempt): string {
	const failed = checks.find(({passed}) => !passed);
	return discarded?.reason ?? (failed ? `${failed.command} failed` : status);
}

export function digestText({attemptCount, notes, instructions, landed, failed, files}: MemoryDigest, {style, columns}: Display): string {
	const item = (id: string, text: string) => `  ${style('yellow', shortId(id))} ${fit(text, columns - 11)}`;
	const section = (title: string, lines: readonly string[]) => lines.length > 0 ? ['', style('bold', title), ...lines] : [];
	return [
		`Memory holds ${count(attemptCount, 'attempt')}, ${count(notes.length, 'note')} and ${count(instructions.length, 'instruction file')}, besides recent commits.`,
		...section('Notes', notes.slice(0, 10).map(({id, text}) => item(id, text))),
		...section('Instruction files', instructionLines(instructions)),
		...section('Landed lately', landed.map(({id, intent}) => item(id, intent.title))),
		...section('Failed or turned down', failed.map(attempt => item(attempt.id, `${attempt.intent.title}: ${lesson(attempt)}`))),
		...section('Changed most', files.map(({path, attempts}) => `  ${oneLine(path)}, by ${count(attempts, 'attempt')}`)),
	].join('\n');
}
