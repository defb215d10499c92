import type {Readable} from 'node:stream';
import {buffer} from 'node:stream/consumers';
import type {Range} from '../attempts/diff-range.js';
import {streamDiff, changedFiles, type PatchOptions} from '../git/commands/diff.js';
import type {Repository} from '../git/repository.js';
import {Failure} from '../system/failure.js';
import {decodeBytes} from '../system/text/bytes.js';
import {printable} from '../system/text/printable.js';
import {fileJson} from './attempt-json.js';
import type {Output} from './output.js';
import {streamPaged} from './pager.js';
import type {Colour, Style} from './style.js';

const lineColours = new Map<string, Colour>([['+', 'green'], ['-', 'red'], ['@', 'cyan']]);

/** Makes a function that is given each line of a patch in turn. Inside a hunk, `--- x` is a removed line, not a header. */
export function diffColourer(): (line: string) => Colour | undefined {
	let isHeader = false;
	return line => {
		isHeader = line.startsWith('diff --git ') || (isHeader && !line.startsWith('@@'));
		return isHeader ? 'bold' : lineColours.get(line.charAt(0));
	};
}

/** Readline would also break at a lone carriage return, and the rest of an added line would pass for an unchanged one. */
async function * linesOf(diff: Readable): AsyncGenerator<string> {
	let partial = '';
	for await (const chunk of diff.setEncoding('utf8')) {
		const lines = String(chunk).split('\n');
		lines[0] = partial + lines[0]!;
		partial = lines.pop()!;
		yield * lines.map(line => line.replace(/\r$/u, ''));
	}

	yield * (partial === '' ? [] : [partial]);
}

async function * forPerson(diff: Readable, style: Style): AsyncGenerator<string> {
	const colourOf = diffColourer();
	let isPatch = false;
	for await (const line of linesOf(diff)) {
		isPatch ||= line.startsWith('diff --git ');
		const colour = isPatch ? colourOf(line) : undefined;
		yield `${colour ? style(colour, printable(line)) : printable(line)}\n`;
	}
}

const wholePatch: PatchOptions = {format: 'patch', paths: []};

/** A person gets colour and no control characters. A pipe gets the exact bytes. Resolves with the exit status. */
export async function printDiff(repository: Repository, range: Range, output: Output, options = wholePatch): Promise<number> {
	let exitCode = 0;
	await streamPaged(repository, 'diff', output, async function * ({style, isForPerson}) {
		const diff = streamDiff(repository, range, {...options, binary: !isForPerson});
		yield * (isForPerson ? forPerson(diff.output, style) : diff.output);
		exitCode = await diff.exitCode;
	});
	if (range.from === range.to) {
		output.note('No changes.');
	}

	return exitCode === 0 ? 0 : 1;
}

export async function diffJson(repository: Repository, range: Range, options = wholePatch) {
	const diff = streamDiff(repository, range, {...options, binary: true});
	const [patch, files] = await Promise.all([buffer(diff.output), changedFiles(repository, range.from, range.to, options.paths)]);
	if (await diff.exitCode !== 0) {
		throw new Failure('git diff-tree failed, as it says above.');
	}

	return {...range, files: files.map(file => fileJson(file)), patch: decodeBytes(patch)};
}
