// A row of a diff as lines of the screen. Code is coloured only when it comes into view.
import type {PlacedComment} from '../../attempts/review/line-comments.js';
import type {HunkLineKind} from '../../git/patch/lines.js';
import {
	linesOf, type FilePatch, type Hunk, type HunkLine,
} from '../../git/patch/parse.js';
import {wrap} from '../documents/document.js';
import {fileMark, fileName, lineCountSpans} from '../documents/files.js';
import {paintLazily, type Painter} from '../documents/painting.js';
import {
	fitLine, span, spread, type Line, type Tone,
} from '../line.js';
import {
	markSpans, shownText, sliceSpans, wrapStretches,
} from '../spans.js';
import {changedWords} from './pairs.js';
import {isHunkPicked, pickMark, type Picks} from './picks.js';
import type {Row} from './rows.js';
import {matchesIn} from './search.js';

export type Look = {
	width: number;
	/** The most lines that one row may take. With 1, nothing wraps. */
	maxLines: number;
	sideways: number;
	search: string;
	picks: Picks;
	paint: Painter;
};

const minGutterDigits = 3;

const styles: Record<HunkLineKind, {sign: string; tone?: Tone; gutterTone: Tone}> = {
	added: {sign: '+', tone: 'green', gutterTone: 'green'},
	removed: {sign: '-', tone: 'red', gutterTone: 'red'},
	context: {sign: ' ', gutterTone: 'dim'},
	remark: {sign: '\\', tone: 'dim', gutterTone: 'dim'},
};

/** Enough digits for any line number in the file. */
function gutterDigitsOf(file: FilePatch | undefined): number {
	const last = file?.hunks.at(-1);
	const pastLastNumber = last ? Math.max(last.oldStart, last.newStart) + last.rows.length + 1 : 0;
	return Math.max(minGutterDigits, String(pastLastNumber).length);
}

type InHunk = {file: FilePatch; hunk: Hunk};

const paintedHunks = new WeakMap<Hunk, (index: number) => Line>();

function painterOf({file, hunk}: InHunk, paint: Painter): (index: number) => Line {
	const newTexts = () => linesOf(hunk).filter(({newNumber}) => newNumber !== undefined).map(({text}) => text);
	const paintShown: Painter = (path, texts) => paint(path, texts.map(text => shownText(text)));
	const paintedAt = paintedHunks.get(hunk) ?? paintLazily(file.path, newTexts(), paintShown);
	paintedHunks.set(hunk, paintedAt);
	return paintedAt;
}

/** One version of a line, with the numbers that go before it and the cells that it has. */
type Side = {line: HunkLine; partner: HunkLine | undefined; numbers: Array<number | undefined>; width: number};

/** Removed lines are all red. Added ones are green where the syntax gives no colour. */
function codeOf(row: InHunk, {line, partner}: Side, {paint, search}: Look): Line {
	const {tone} = styles[line.kind];
	const text = shownText(line.text);
	const {newNumber} = line;
	const painted = newNumber === undefined ? [span(text)] : painterOf(row, paint)(newNumber - row.hunk.newStart);
	const code = painted.map(part => part.tones.length > 0 ? part : span(part.text, tone));
	const words = partner ? changedWords(text, shownText(partner.text)) : [];
	const changed = tone ? markSpans(code, words, [tone, 'inverse']) : code;
	return markSpans(changed, matchesIn(text, search), ['yellow', 'inverse', 'bold']);
}

const gutterOf = ({file}: InHunk, {numbers}: Side) =>
	numbers.map(number => `${String(number ?? '').padStart(gutterDigitsOf(file))} `).join('');

/** After the gutter comes the sign. */
const codeWidth = ({file}: InHunk, {width, numbers}: Side) => width - (numbers.length * (gutterDigitsOf(file) + 1)) - 1;

const stretchesOf = (row: InHunk, side: Side, {maxLines}: Look) =>
	wrapStretches(shownText(side.line.text), codeWidth(row, side), maxLines);

function drawSide(row: InHunk, side: Side, look: Look, isAtCursor: boolean): Line[] {
	const {sign, tone, gutterTone} = styles[side.line.kind];
	const code = codeOf(row, side, look);
	const gutter = gutterOf(row, side);
	const gutterTones: Tone[] = isAtCursor ? ['inverse', 'bold'] : [gutterTone];
	const isPicked = isHunkPicked(look.picks, row.file, row.hunk);
	return stretchesOf(row, side, look).map((stretch, index) => [
		span((index === 0 ? gutter : '↳ '.padStart(gutter.length)).slice(0, -1), ...gutterTones),
		isPicked ? span('▌', 'magenta') : span(' '),
		span(index === 0 ? sign : ' ', tone),
		...fitLine(sliceSpans(code, stretch), codeWidth(row, side), look.sideways),
	]);
}

type CodeRow = Extract<Row, {kind: 'line' | 'pair'}>;

const divider = span(' │', 'dim');
const halfOf = (width: number) => Math.floor((width - divider.text.length) / 2);

/** One side, or the left and the right. A side that lacks the line is absent. */
function sidesOf(row: CodeRow, width: number): Array<Side | undefined> {
	if (row.kind === 'line') {
		const {line, partner} = row;
		return [{
			line, partner, numbers: [line.oldNumber, line.newNumber], width,
		}];
	}

	const {before, after} = row;
	const sideOf = (line: HunkLine | undefined, partner: HunkLine | undefined, number: number | undefined) => line && {
		line, partner: partner === line ? undefined : partner, numbers: [number], width: halfOf(width),
	};
	return [sideOf(before, after, before?.oldNumber), sideOf(after, before, after?.newNumber)];
}

function drawCode(row: CodeRow, look: Look, isAtCursor: boolean): Line[] {
	const [left = [], right] = sidesOf(row, look.width).map(side => side ? drawSide(row, side, look, isAtCursor) : []);
	const blank = [span(' '.repeat(halfOf(look.width)))];
	const lineAt = (index: number) => [...left[index] ?? blank, divider, ...right?.[index] ?? []];
	return right ? Array.from({length: Math.max(left.length, right.length)}, (_, index) => lineAt(index)) : left;
}

function commentLabel(comment: PlacedComment, isUnderLine: boolean): string {
	const {author = 'Someone', isSent, isOutdated, path, line} = comment;
	const remarks = [!isUnderLine && `on ${path}:${line}`, isSent && 'sent', isOutdated && 'the line has changed'];
	const name = author.replace(/ <.*/su, '');
	return remarks.some(Boolean) ? `${name} (${remarks.filter(Boolean).join(', ')})` : name;
}

function drawComment({comment, hunk}: Extract<Row, {kind: 'comment'}>, {width}: Look, isAtCursor: boolean): Line[] {
	const indent = ' '.repeat(minGutterDigits);
	const tone = comment.isSent ? 'dim' : 'yellow';
	const text = `${commentLabel(comment, hunk !== undefined)}: ${comment.text}`;
	return wrap(text, width - indent.length - 2).map(line =>
		[span(indent, isAtCursor ? 'inverse' : undefined), span('┃ ', tone), span(line, tone)]);
}

function drawFile(file: FilePatch, {picks, width, search}: Look, isAtCursor: boolean): Line {
	const name = shownText(fileName(file));
	const counts = lineCountSpans(file.isBinary ? {} : file);
	const title = [span(name, 'bold', isAtCursor ? 'inverse' : undefined)];
	const marked = markSpans(title, matchesIn(name, search), ['yellow', 'inverse', 'bold']);
	const start = [...pickMark(picks, file), fileMark(file), span(' '), ...marked, span('  '), ...counts, span(' ')];
	return spread(start, [], width, span('─', 'dim'));
}

function drawAnew(row: Row, look: Look, isAtCursor: boolean): Line[] {
	switch (row.kind) {
		case 'text': {
			return [row.text.length === 0 && isAtCursor ? [span(' ', 'inverse')] : row.text];
		}

		case 'file': {
			return [drawFile(row.file, look, isAtCursor)];
		}

		case 'hunk': {
			const {range, heading} = row.hunk;
			const mark = isHunkPicked(look.picks, row.file, row.hunk) ? [span('✓ picked ', 'magenta', 'bold')] : [];
			return [[...mark, span(range, 'cyan', isAtCursor ? 'inverse' : undefined), span(heading, 'dim')]];
		}

		case 'comment': {
			return drawComment(row, look, isAtCursor);
		}

		case 'line':
		case 'pair': {
			return drawCode(row, look, isAtCursor);
		}
	}
}

const drawn = new WeakMap<Row, {look: Look; lines: Line[]}>();

const isSameLook = (a: Look, b: Look) => a.width === b.width
	&& a.maxLines === b.maxLines
	&& a.sideways === b.sideways
	&& a.search === b.search
	&& a.picks === b.picks;

/** Most keys leave most rows as they were, so a row's lines are kept. */
export function drawRow(row: Row, look: Look, isAtCursor = false): Line[] {
	if (isAtCursor) {
		return drawAnew(row, look, true);
	}

	const last = drawn.get(row);
	const lines = last && isSameLook(last.look, look) ? last.lines : drawAnew(row, look, false);
	drawn.set(row, {look, lines});
	return lines;
}

/** How many lines a row takes. No code is coloured to tell. */
export function heightOf(row: Row, look: Look): number {
	if (row.kind !== 'line' && row.kind !== 'pair') {
		return drawRow(row, look).length;
	}

	return Math.max(...sidesOf(row, look.width).map(side => side ? stretchesOf(row, side, look).length : 1));
}
