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

/** `aliases` are other names that a command accepts for a format. */
export function parseFormat(name: string, aliases: Record<string, Format> = {}): Format {
	const formatsByAlias = new Map<string, Format>([['table', 'text'], ...Object.entries(aliases)]);
	const format = formatsByAlias.get(name) ?? formats.find(format => format === name);
	if (!format) {
		const choices = [...new Set([...Object.keys(aliases), 'text'])].join(', ');
		throw usageFailure(`--format takes ${choices}, json or jsonl, not "${oneLine(name)}".`);
	}

	return format;
}

/** JSON.stringify leaves these characters raw, and a terminal would act on them. */
const controlCharacters = /[\u007F-\u009F\u202A-\u202E\u2066-\u2069]/gu;

function unicodeEscape(character: string): string {
	// eslint-disable-next-line unicorn/prefer-code-point -- JSON's escapes name UTF-16 code units.
	const hex = character.charCodeAt(0).toString(16).padStart(4, '0');
	return String.raw`\u${hex}`;
}

const escapeControls = (json: string) => json.replaceAll(controlCharacters, character => unicodeEscape(character));

const itemsPerPage = 200;

const prettyJson = (value: unknown) => JSON.stringify(value, undefined, 2);

/** One page of a JSON array. Only the first page opens the array, and only the last closes it. */
function arrayPage(items: readonly unknown[], {isFirst, isLast}: {isFirst: boolean; isLast: boolean}): string {
	const opening = '[\n';
	const closing = '\n]';
	const body = prettyJson(items).slice(opening.length, -closing.length);
	return `${isFirst ? opening : ''}${body}${isLast ? closing : ','}`;
}

/** Whole lines of JSON. A long list comes a page at a time, so that all its text is never held at once. */
function * jsonPieces(value: unknown, format: Format): Generator<string> {
	const pages = pagesOf([value].flat(), itemsPerPage);
	if (format === 'jsonl') {
		for (const page of pages) {
			yield page.map(item => JSON.stringify(item)).join('\n');
		}
	} else if (pages.length <= 1) {
		yield prettyJson(value);
	} else {
		for (const [index, page] of pages.entries()) {
			yield arrayPage(page, {isFirst: index === 0, isLast: index === pages.length - 1});
		}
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

const diskProblem = /no space left|quota exceeded|read-only file system|permission denied/iu;

function hintFor(error: unknown): string | undefined {
	if (error instanceof Failure && error.hint !== undefined) {
		return error.hint;
	}

	if (diskProblem.test(messageOf(error))) {
		return 'Nothing was lost. Run it again once that place can be written to.';
	}

	return undefined;
}

/** Prints an error for people, and returns the exit status that goes with it. */
export function reportFailure(error: unknown): number {
	const detail = process.env.AIT_DEBUG && error instanceof Error ? error.stack : hintFor(error);
	const message = [messageOf(error), detail].filter(Boolean).join('\n');
	const style = styleFor(process.stderr);
	process.stderr.write(`${style('red', 'git ait:')} ${printable(message)}\n`);
	return error instanceof Failure ? error.exitCode : 1;
}
