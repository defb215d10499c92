// Results go to stdout; progress, hints and errors to stderr.
import process from 'node:process';
import {
	Failure, hasCode, messageOf, usageFailure,
} from '../system/failure.js';
import {pagesOf} from '../system/lists.js';
import {oneLine, printable} from '../system/text/printable.js';
import {styleFor, type Style} from './style.js';

const formats = ['text', 'json', 'jsonl'] as const;

export type Format = typeof formats[number];

export type Output = {
	format: Format;
	isTerminal: boolean;
	columns: number;
	style: Style;
	/** Whether the reader has gone, as `head` does. */
	isClosed: () => boolean;
	print: (text: string) => void;
	data: (value: unknown) => void;
	/** Prints `value` as JSON, or else the text for people. */
	result: (value: unknown, text: () => string) => void;
	/** Prints a line of plain text to stderr. */
	note: (message: string) => void;
	/** Prints lines to stderr that are already safe, styled for that stream. */
	aside: (lines: (style: Style) => string[]) => void;
};

export function parseFormat(name: string, further: Record<string, Format> = {}): Format {
	const format = new Map<string, Format>([['table', 'text'], ...Object.entries(further)]).get(name) ?? formats.find(format => format === name);
	if (!format) {
		throw usageFailure(`--format takes ${[...Object.keys(further), 'text'].join(', ')}, json or jsonl, not "${oneLine(name)}".`);
	}

	return format;
}

/** JSON leaves these raw, and a terminal would act on them. */
const escapeControls = (json: string) => json.replaceAll(/[\u007F-\u009F\u202A-\u202E\u2066-\u2069]/gu, character => String.raw`\u${character.codePointAt(0)!.toString(16).padStart(4, '0')}`);

/** Whole lines of JSON. A long list comes a page at a time, so that all its text is never held at once. */
function * jsonPieces(value: unknown, format: Format): Generator<string> {
	const pages = pagesOf([value].flat(), 200);
	if (format !== 'jsonl' && pages.length <= 1) {
		yield JSON.stringify(value, undefined, 2);
		return;
	}

	for (const [index, page] of pages.entries()) {
		yield format === 'jsonl'
			? page.map(item => JSON.stringify(item)).join('\n')
			: `${index === 0 ? '[\n' : ''}${JSON.stringify(page, undefined, 2).slice(2, -2)}${index === pages.length - 1 ? '\n]' : ','}`;
	}
}

export function createOutput(format: Format): Output {
	let isClosed = false;
	// A reader that leaves, or a terminal that closes, must not stop work halfway.
	process.stderr.on('error', () => undefined);
	process.stdout.on('error', error => {
		if (!isClosed && !hasCode(error, 'EPIPE', 'EIO')) {
			process.once('exit', () => {
				process.exitCode = reportFailure(error);
			});
		}

		isClosed = true;
	});

	const print = (text: string) => {
		if (text !== '') {
			process.stdout.write(`${text}\n`);
		}
	};

	const data = (value: unknown) => {
		for (const piece of jsonPieces(value, format)) {
			print(escapeControls(piece));
		}
	};

	return {
		format,
		isTerminal: Boolean(process.stdout.isTTY),
		columns: process.stdout.columns || 80,
		style: styleFor(process.stdout),
		isClosed: () => isClosed,
		print,
		data,
		result(value, text) {
			if (format === 'text') {
				print(text());
			} else {
				data(value);
			}
		},
		aside(lines) {
			process.stderr.write(lines(styleFor(process.stderr)).map(line => `${line}\n`).join(''));
		},
		note(message) {
			process.stderr.write(`${printable(message)}\n`);
		},
	};
}

function diskHint(error: unknown): string | undefined {
	const isDisk = /no space left|quota exceeded|read-only file system|permission denied/iu.test(messageOf(error));
	return isDisk ? 'Nothing was lost. Run it again once that place can be written to.' : undefined;
}

/** Prints an error for people, and returns the exit status that goes with it. */
export function reportFailure(error: unknown): number {
	const failure = error instanceof Failure ? error : undefined;
	const detail = process.env.AIT_DEBUG && error instanceof Error ? error.stack : failure?.hint ?? diskHint(error);
	process.stderr.write(`${styleFor(process.stderr)('red', 'git ait:')} ${printable([messageOf(error), detail].filter(Boolean).join('\n'))}\n`);
	return failure?.exitCode ?? 1;
}
