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

const maxExcerptLength = 300;
const maxNotesInDigest = 10;
const minTitleWidth = 20;

/** The columns that a line of the digest spends on its indent, a short id and a space. */
const digestIdWidth = 11;

export const noteJson = (note: Note) => ({
	id: note.id,
	shortId: shortId(note.id),
	text: note.text,
	files: note.files,
	source: note.source ?? null,
	author: note.author ?? null,
	time: note.time,
	own: note.isOwn,
});

const withoutEmail = (author: string) => author.replace(/ <.*/su, '');

export const noteTable = (notes: readonly Note[], screen: Display) => table(notes, [
	{title: 'ID', text: ({id}) => shortId(id), colour: () => 'yellow'},
	{title: 'AGE', text: ({time}) => age(time), alignRight: true},
	{title: 'BY', text: ({isOwn, author = ''}) => isOwn ? 'you' : withoutEmail(author), maxWidth: 16},
	{title: 'NOTE', text: ({text}) => text},
], screen);

/** The line or file name that has the most matched terms. The title is left out, since it is shown anyway. */
function excerptOf({text, title, files, matched}: Hit): string {
	const isTitle = (line: string) => line.replace(/^#+ /u, '').trim() === title;
	const bodyLines = text.split('\n').filter(line => !isTitle(line));
	let best = {line: '', matchCount: 0};
	for (const line of [...bodyLines, ...files]) {
		const matches = new Set(termsOf(line).filter(term => matched.includes(term)));
		if (matches.size > best.matchCount) {
			best = {line, matchCount: matches.size};
		}
	}

	return best.line.trim().slice(0, maxExcerptLength);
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

function hitHeading(hit: Hit, {style, columns}: Display): string {
	const name = oneLine(sourceName(hit));
	const label = hit.attempt?.status ?? hit.kind;
	const usedWidth = `${name} ${label}  `.length;
	const title = fit(hit.title, Math.max(columns - usedWidth, minTitleWidth));
	return `${style('yellow', name)} ${style(statusColour(label), oneLine(label))}  ${title}`;
}

function excerptLines(hit: Hit, {style, columns}: Display): string[] {
	const excerpt = excerptOf(hit);
	return excerpt === '' ? [] : [style('dim', `  ${fit(excerpt, columns - 2)}`)];
}

export const hitLines = (hits: readonly Hit[], screen: Display) =>
	hits.flatMap(hit => [hitHeading(hit, screen), ...excerptLines(hit, screen)]);

export const digestJson = (digest: MemoryDigest) => ({
	attemptCount: digest.attemptCount,
	notes: digest.notes.map(note => noteJson(note)),
	instructions: digest.instructions,
	landed: digest.landed.map(attempt => attemptJson(attempt)),
	failed: digest.failed.map(attempt => attemptJson(attempt)),
	files: digest.files,
});

export const instructionLines = (files: MemoryDigest['instructions']) =>
	files.map(({file, sections}) => `  ${oneLine(file)}, ${count(sections, 'section')}`);

function whyItFailed({discarded, checks, status}: Attempt): string {
	const failedCheck = checks.find(({passed}) => !passed);
	return discarded?.reason ?? (failedCheck ? `${failedCheck.command} failed` : status);
}

function digestHeadline(digest: MemoryDigest): string {
	const attempts = count(digest.attemptCount, 'attempt');
	const notes = count(digest.notes.length, 'note');
	const instructions = count(digest.instructions.length, 'instruction file');
	return `Memory holds ${attempts}, ${notes} and ${instructions}, besides recent commits.`;
}

export function digestText(digest: MemoryDigest, {style, columns}: Display): string {
	const item = (id: string, text: string) =>
		`  ${style('yellow', shortId(id))} ${fit(text, columns - digestIdWidth)}`;
	const section = (title: string, lines: readonly string[]) =>
		lines.length > 0 ? ['', style('bold', title), ...lines] : [];

	const notes = digest.notes.slice(0, maxNotesInDigest).map(({id, text}) => item(id, text));
	const landed = digest.landed.map(({id, intent}) => item(id, intent.title));
	const failed = digest.failed.map(attempt => item(attempt.id, `${attempt.intent.title}: ${whyItFailed(attempt)}`));
	const files = digest.files.map(({path, attempts}) => `  ${oneLine(path)}, by ${count(attempts, 'attempt')}`);
	return [
		digestHeadline(digest),
		...section('Notes', notes),
		...section('Instruction files', instructionLines(digest.instructions)),
		...section('Landed lately', landed),
		...section('Failed or turned down', failed),
		...section('Changed most', files),
	].join('\n');
}
