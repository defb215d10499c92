import type {Readable} from 'node:stream';
import {buffer} from 'node:stream/consumers';
import type {Range} from '../attempts/diff-range.js';
import {streamDiff, changedFiles, type PatchOptions} from '../git/commands/diff.js';
import {createLineClassifier, type LineKind} from '../git/patch/lines.js';
import type {Repository} from '../git/repository.js';
import {Failure} from '../system/failure.js';
import {decodeBytes} from '../system/text/bytes.js';
import {printable} from '../system/text/printable.js';
import {fileJson} from './attempt-json.js';
import type {Output} from './output.js';
import {streamPaged} from './pager.js';
import type {Colour, Style} from './style.js';

export const patchColours: Partial<Record<LineKind, Colour>> = {
	fileStart: 'bold', fileHeader: 'bold', hunkStart: 'cyan', added: 'green', removed: 'red',
};

/** Readline would also break at a lone carriage return, and the rest of an added line would look unchanged. */
async function * linesOf(diff: Readable): AsyncGenerator<string> {
	let unfinished = '';
	for await (const chunk of diff.setEncoding('utf8')) {
		const [restOfLine, ...laterLines] = String(chunk).split('\n');
		unfinished += restOfLine;
		for (const line of laterLines) {
			yield unfinished.replace(/\r$/u, '');
			unfinished = line;
		}
	}

	if (unfinished !== '') {
		yield unfinished;
	}
}

async function * forPerson(diff: Readable, style: Style): AsyncGenerator<string> {
	const classify = createLineClassifier();
	for await (const line of linesOf(diff)) {
		const colour = patchColours[classify(line)];
		const text = printable(line);
		yield `${colour ? style(colour, text) : text}\n`;
	}
}

const wordMarks = new Map([['+', {open: '{+', close: '+}'}], ['-', {open: '[-', close: '-]'}]]);

/** Git's porcelain form has each run of words on a line of its own, and a `~` where a line of the file ends. */
async function * wordsForPerson(diff: Readable, style: Style, {hasMarks}: {hasMarks: boolean}): AsyncGenerator<string> {
	const classify = createLineClassifier();
	for await (const line of linesOf(diff)) {
		const kind = classify(line);
		const colour = patchColours[kind];
		const paint = (text: string) => colour ? style(colour, text) : text;
		if (kind === 'added' || kind === 'removed' || kind === 'context') {
			const {open = '', close = ''} = (hasMarks ? wordMarks.get(line.charAt(0)) : undefined) ?? {};
			yield paint(open + printable(line.slice(1)) + close);
		} else {
			yield kind === 'remark' ? '\n' : `${paint(printable(line))}\n`;
		}
	}
}

const wholePatch: PatchOptions = {format: 'patch', paths: []};

/** A person gets colour and no control characters. A pipe gets the exact bytes. Resolves with the exit status. */
export async function printDiff(
	repository: Repository,
	range: Range,
	output: Output,
	options = wholePatch,
): Promise<number> {
	let exitCode = 0;
	await streamPaged(repository, 'diff', output, async function * ({style, isForPerson}) {
		const {format, wordDiff} = options;
		const paintsWords = isForPerson && format === 'patch' && (wordDiff === 'plain' || wordDiff === 'color');
		const diff = streamDiff(repository, range, {
			...options, binary: !isForPerson, wordDiff: paintsWords ? 'porcelain' : wordDiff,
		});
		if (paintsWords) {
			yield * wordsForPerson(diff.output, style, {hasMarks: wordDiff === 'plain'});
		} else {
			yield * (isForPerson ? forPerson(diff.output, style) : diff.output);
		}

		exitCode = await diff.exitCode;
	});
	if (range.from === range.to) {
		output.note('No changes.');
	}

	return exitCode === 0 ? 0 : 1;
}

export async function diffJson(repository: Repository, range: Range, options = wholePatch) {
	const diff = streamDiff(repository, range, {...options, binary: true});
	const [patch, files] = await Promise.all([
		buffer(diff.output),
		changedFiles(repository, range.from, range.to, options.paths),
	]);
	if (await diff.exitCode !== 0) {
		throw new Failure('git diff-tree failed, as it says above.');
	}

	return {...range, files: files.map(file => fileJson(file)), patch: decodeBytes(patch)};
}
