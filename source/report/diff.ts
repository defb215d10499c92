import process from 'node:process';
import type {Readable} from 'node:stream';
import {pipeline} from 'node:stream/promises';
import {hasCode} from '../system/failure.js';
import {printable} from '../system/text.js';
import type {Output} from './output.js';
import type {Colour} from './style.js';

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

/** A terminal gets colour and no control characters. A pipe gets the exact bytes. */
export async function printDiff(diff: Readable, {isTerminal, style}: Output): Promise<void> {
	async function * forTerminal() {
		const colourOf = diffColourer();
		let isPatch = false;
		for await (const line of linesOf(diff)) {
			isPatch ||= line.startsWith('diff --git ');
			const colour = isPatch ? colourOf(line) : undefined;
			yield `${colour ? style(colour, printable(line)) : printable(line)}\n`;
		}
	}

	try {
		await pipeline(isTerminal ? forTerminal() : diff, process.stdout, {end: false});
	} catch (error) {
		diff.destroy();
		if (!hasCode(error, 'EPIPE')) {
			throw error;
		}
	}
}
