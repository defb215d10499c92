import type {FileChange} from '../../git/commands/diff.js';
import type {FilePatch} from '../../git/patch/parse.js';
import {maxPatchBytes, type Patch} from '../../git/readers/reader.js';
import {byteSize} from '../../report/wording.js';
import {
	span, type Line, type Span, type Tone,
} from '../line.js';
import {
	lazyLines, joinLines, type Anchor, type Document, type Lines,
} from './document.js';
import {
	fileList, fileMark, fileName, lineCountSpans,
} from './files.js';

const hunkHeader = /^(@@ -(\d+)(?:,\d+)? \+(\d+)(?:,\d+)? @@)(.*)$/su;

const signTones = new Map<string, Tone>([['+', 'green'], ['-', 'red'], ['\\', 'dim']]);

export const fixed = (part: Span): Span => ({...part, isFixed: true});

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

export type Painter = (file: string, texts: readonly string[]) => Line[];

const blockSize = 60;

/** Colours a long text a block at a time, as it comes into view. */
export function paintLazily(file: string, texts: readonly string[], paint: Painter): (index: number) => Line {
	const blocks = new Map<number, Line[]>();
	return index => {
		const start = index - (index % blockSize);
		if (!blocks.has(start)) {
			blocks.set(start, paint(file, texts.slice(start, start + blockSize)));
		}

		return blocks.get(start)![index - start]!;
	};
}

/** Removed lines are all red. Added ones are green where the syntax gives no colour. */
function hunkLines(file: FilePatch, rows: readonly string[], {digits, paint}: {digits: number; paint: Painter}): Lines {
	const [, title = rows[0]!, firstBefore, firstAfter, context = ''] = hunkHeader.exec(rows[0]!) ?? [];
	let [before, after] = [Number(firstBefore), Number(firstAfter)];
	const numbers = rows.map(([sign]) => [sign === ' ' || sign === '-' ? before++ : undefined, sign === ' ' || sign === '+' ? after++ : undefined] as const);
	const code = paintLazily(file.path, rows.filter((_, index) => numbers[index]![1] !== undefined).map(row => row.slice(1)), paint);
	return lazyLines(rows, (row, index) => {
		const sign = row.charAt(0);
		const [, number] = numbers[index]!;
		const tone = signTones.get(sign);
		const text = number === undefined ? [span(row.slice(1), tone)] : code(number - Number(firstAfter)).map(part => part.tones.length > 0 ? part : span(part.text, tone));
		const gutter = span(numbers[index]!.map(value => `${String(value ?? '').padStart(digits)} `).join(''), sign === '+' || sign === '-' ? tone : 'dim');
		return index === 0 ? [fixed(span(title, 'cyan')), fixed(span(context, 'dim'))] : [fixed(gutter), fixed(span(sign, tone)), ...text];
	});
}

const remarks = ({isBinary, previousMode, mode}: FilePatch): Line[] =>
	[mode && `Mode ${previousMode} → ${mode}`, isBinary && 'Binary file, not shown'].flatMap(text => text ? [[fixed(span(text, 'dim'))]] : []);

export function diffDocument(patch: Patch, shortId: string, paint: Painter): Document {
	const changes = patch.files.map(file => summarise(file));
	const parts: Lines[] = [];
	const files: Anchor[] = [];
	const hunks: Anchor[] = [];
	let length = 0;
	const add = (lines: Lines) => {
		parts.push(lines);
		length += lines.length;
	};

	add(changes.length > 1 ? fileList({files: changes}, 50) : []);
	for (const [index, file] of patch.files.entries()) {
		const change = changes[index]!;
		const starts = [...file.lines.keys()].filter(row => file.lines[row]!.startsWith('@@'));
		const digits = digitsFor(file);
		add(length > 0 ? [[]] : []);
		files.push({line: length, title: file.path});
		add([[fileMark(change), span(' '), span(fileName(change), 'bold', 'underline'), span('  '), ...lineCountSpans(change)].map(part => fixed(part)), ...remarks(file)]);
		for (const [number, start] of starts.entries()) {
			// The first hunk is shown with the name of its file.
			hunks.push({line: number === 0 ? files.at(-1)!.line : length});
			add(hunkLines(file, file.lines.slice(start, starts[number + 1]), {digits, paint}));
		}
	}

	add(patch.isTruncated ? [[], [span(`Cut at ${byteSize(maxPatchBytes)}; git ait diff ${shortId} has it all.`, 'yellow')]] : []);
	return {lines: joinLines(parts), files, hunks};
}
