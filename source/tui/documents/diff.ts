import type {FileChange} from '../../git/diff.js';
import type {FilePatch} from '../../git/reader-patch.js';
import {maxPatchBytes, type Patch} from '../../git/reader.js';
import {diffColourer} from '../../report/diff.js';
import {byteSize} from '../../report/wording.js';
import {span, type Line, type Span} from '../line.js';
import type {Anchor, Document} from './document.js';
import {
	fileList, fileMark, fileName, lineCountSpans,
} from './files.js';

const hunkHeader = /^(@@ -(\d+)(?:,\d+)? \+(\d+)(?:,\d+)? @@)(.*)$/su;

const fixed = (part: Span): Span => ({...part, isFixed: true});

function summarise(file: FilePatch): FileChange {
	const total = (sign: string) => file.lines.filter(line => line.startsWith(sign)).length;
	return file.isBinary ? file : {...file, additions: total('+'), deletions: total('-')};
}

/** Enough digits for any line number in the file. */
function digitsFor({lines}: FilePatch): number {
	const last = lines.findLastIndex(line => line.startsWith('@@'));
	const match = hunkHeader.exec(lines[last] ?? '');
	return Math.max(3, String(Math.max(Number(match?.[2] ?? 0), Number(match?.[3] ?? 0)) + lines.length - last).length);
}

function hunkLines(file: FilePatch): Line[] {
	const colourOf = diffColourer();
	const digits = digitsFor(file);
	let before = 0;
	let after = 0;
	return file.lines.map(line => {
		const colour = colourOf(line);
		const sign = line.charAt(0);
		const header = sign === '@' && hunkHeader.exec(line);
		if (header) {
			before = Number(header[2]);
			after = Number(header[3]);
			return [fixed(span(header[1]!, colour)), fixed(span(header[4]!, 'dim'))];
		}

		const numbers = [sign === ' ' || sign === '-' ? before++ : '', sign === ' ' || sign === '+' ? after++ : ''];
		const tone = sign === '\\' ? 'dim' : colour;
		return [fixed(span(numbers.map(number => `${String(number).padStart(digits)} `).join(''), 'dim')), fixed(span(sign, tone)), span(line.slice(1), tone)];
	});
}

const remarks = ({isBinary, previousMode, mode}: FilePatch): Line[] =>
	[mode && `Mode ${previousMode} → ${mode}`, isBinary && 'Binary file, not shown'].flatMap(text => text ? [[fixed(span(text, 'dim'))]] : []);

export function diffDocument(patch: Patch, shortId: string): Document {
	const changes = patch.files.map(file => summarise(file));
	const lines = changes.length > 1 ? [...fileList({files: changes}, 50), []] : [];
	const files: Anchor[] = [];
	const hunks: Anchor[] = [];
	for (const [index, file] of patch.files.entries()) {
		const change = changes[index]!;
		files.push({line: lines.length, title: file.path});
		lines.push([fileMark(change), span(' '), span(fileName(change), 'bold', 'underline'), span('  '), ...lineCountSpans(change)].map(part => fixed(part)), ...remarks(file));
		for (const [row, line] of hunkLines(file).entries()) {
			if (file.lines[row]!.startsWith('@@')) {
				// The first hunk is shown with the name of its file.
				hunks.push({line: row === 0 ? files.at(-1)!.line : lines.length});
			}

			lines.push(line);
		}

		lines.push([]);
	}

	const ending = [[span(`Cut at ${byteSize(maxPatchBytes)}; git ait diff ${shortId} has it all.`, 'yellow')]];
	return {lines: patch.isTruncated ? [...lines, ...ending] : lines.slice(0, -1), files, hunks};
}
