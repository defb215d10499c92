// A patch as a document. A hunk is numbered and coloured only when it comes into view.
import type {FileChange} from '../../git/commands/diff.js';
import type {HunkLineKind} from '../../git/patch/lines.js';
import {
	linesOf, type FilePatch, type Hunk, type HunkLine, type Patch,
} from '../../git/patch/parse.js';
import {maxPatchBytes} from '../../git/readers/reader.js';
import {byteSize} from '../../report/wording.js';
import {
	fixed, span, type Line, type Tone,
} from '../line.js';
import {
	joinLines, lazyLines, type Anchor, type Document, type Lines,
} from './document.js';
import {
	fileList, fileMark, fileName, lineCountSpans,
} from './files.js';
import {paintLazily, type Painter} from './painting.js';

const maxFilesListed = 50;
const minGutterDigits = 3;

const looks: Record<HunkLineKind, {sign: string; tone?: Tone; gutterTone: Tone}> = {
	added: {sign: '+', tone: 'green', gutterTone: 'green'},
	removed: {sign: '-', tone: 'red', gutterTone: 'red'},
	context: {sign: ' ', gutterTone: 'dim'},
	remark: {sign: '\\', tone: 'dim', gutterTone: 'dim'},
};

/** A binary file has no line counts. */
const toChange = (file: FilePatch): FileChange =>
	file.isBinary ? {...file, additions: undefined, deletions: undefined} : file;

/** Enough digits for any line number in the file. */
function gutterDigitsOf({hunks}: FilePatch): number {
	const last = hunks.at(-1);
	const pastLastNumber = last ? Math.max(last.oldStart, last.newStart) + last.rows.length + 1 : 0;
	return Math.max(minGutterDigits, String(pastLastNumber).length);
}

type FileStyle = {path: string; gutterDigits: number; paint: Painter};

function gutterOf({oldNumber, newNumber}: HunkLine, digits: number): string {
	return [oldNumber, newNumber].map(number => `${String(number ?? '').padStart(digits)} `).join('');
}

/** Removed lines are all red. Added ones are green where the syntax gives no colour. */
function numberedRows(hunk: Hunk, {path, gutterDigits, paint}: FileStyle): Lines {
	const lines = linesOf(hunk);
	const newTexts = lines.filter(({newNumber}) => newNumber !== undefined).map(({text}) => text);
	const paintedAt = paintLazily(path, newTexts, paint);
	return lazyLines(lines, line => {
		const {sign, tone, gutterTone} = looks[line.kind];
		const code = line.newNumber === undefined ? [span(line.text)] : paintedAt(line.newNumber - hunk.newStart);
		return [
			fixed(span(gutterOf(line, gutterDigits), gutterTone)),
			fixed(span(sign, tone)),
			...code.map(part => part.tones.length > 0 ? part : span(part.text, tone)),
		];
	});
}

function hunkRows(hunk: Hunk, style: FileStyle): Lines {
	let rows: Lines | undefined;
	return {
		length: hunk.rows.length,
		slice(start, end) {
			rows ??= numberedRows(hunk, style);
			return rows.slice(start, end);
		},
	};
}

const hunkTitle = ({range, heading}: Hunk): Line => [fixed(span(range, 'cyan')), fixed(span(heading, 'dim'))];

function fileHeading(file: FilePatch): Line[] {
	const change = toChange(file);
	const name = span(fileName(change), 'bold', 'underline');
	const lines: Line[] = [[fileMark(change), span(' '), name, span('  '), ...lineCountSpans(change)]];
	if (file.mode) {
		lines.push([span(`Mode ${file.previousMode} → ${file.mode}`, 'dim')]);
	}

	if (file.isBinary) {
		lines.push([span('Binary file, not shown', 'dim')]);
	}

	return lines.map(line => line.map(part => fixed(part)));
}

export function diffDocument(patch: Patch, shortId: string, paint: Painter): Document {
	const parts: Lines[] = [];
	const files: Anchor[] = [];
	const hunks: Anchor[] = [];
	let lineCount = 0;
	function add(lines: Lines): void {
		parts.push(lines);
		lineCount += lines.length;
	}

	if (patch.files.length > 1) {
		add(fileList({files: patch.files.map(file => toChange(file))}, maxFilesListed));
	}

	for (const file of patch.files) {
		if (lineCount > 0) {
			add([[]]);
		}

		const fileTop = lineCount;
		const style = {path: file.path, gutterDigits: gutterDigitsOf(file), paint};
		files.push({line: fileTop, title: file.path});
		add(fileHeading(file));
		for (const [index, hunk] of file.hunks.entries()) {
			// A jump to a file's first hunk also shows the file's name.
			hunks.push({line: index === 0 ? fileTop : lineCount});
			add([hunkTitle(hunk)]);
			add(hunkRows(hunk, style));
		}
	}

	if (patch.isTruncated) {
		add([[], [span(`Cut at ${byteSize(maxPatchBytes)}; git ait diff ${shortId} has it all.`, 'yellow')]]);
	}

	return {lines: joinLines(parts), files, hunks};
}
