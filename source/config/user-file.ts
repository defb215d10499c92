// Reads the text of a file that a person wrote, in the encodings that editors save.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {Failure, ifPossible, messageOf} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';

const maxSizeKb = 256;
const maxSizeBytes = maxSizeKb * 1024;
const stdin = 0;

/** Windows editors write byte order marks, and PowerShell writes UTF-16. */
const encodingOfMark: Record<string, string> = {feff: 'utf-16be', fffe: 'utf-16le'};

/** Hears which reading was taken, where a file has two. */
export type Warn = (message: string) => void;

export const refuseFile = (file: string, problem: string, hint = 'Mend the file and try again.') =>
	new Failure(`${file}: ${problem}`, {changedNothing: true, hint});

/** What is said of one line of a file. */
export type Remark = {line: number; message: string};

const maxRemarks = 8;

export function tellRemarks(file: string, remarks: readonly Remark[], warn?: Warn): void {
	const sorted = remarks.toSorted((a, b) => a.line - b.line);
	for (const {line, message} of sorted.slice(0, maxRemarks)) {
		warn?.(`${oneLine(file)}: line ${line}: ${message}`);
	}

	if (sorted.length > maxRemarks) {
		warn?.(`${oneLine(file)}: ${sorted.length - maxRemarks} more of its lines can be read in two ways.`);
	}
}

/** A file that was copied from a chat may be one code fence. Its lines keep their numbers. */
export function withoutOuterFence(text: string): string {
	const [before = '', inside, after = '', ...more] = text.split(/^```\w*$/mu);
	const isOneFence = inside !== undefined && more.length === 0 && (before + after).trim() === '';
	return isOneFence ? before + inside : text;
}

function decodeText(file: string, bytes: Buffer): string {
	if (bytes.length > maxSizeBytes) {
		throw refuseFile(file, `larger than the limit of ${maxSizeKb} KB`);
	}

	const encoding = encodingOfMark[bytes.toString('hex', 0, 2)] ?? 'utf8';
	const text = ifPossible(() => new TextDecoder(encoding, {fatal: true}).decode(bytes));
	// UTF-16 without a byte order mark is valid UTF-8, and would give patterns that match nothing.
	if (text === undefined || text.includes('\0')) {
		throw refuseFile(file, 'not UTF-8 text');
	}

	return text.replaceAll(/\r\n?/gu, '\n');
}

/** Reads to the end, or just far enough to tell that the file is over the limit. */
function readUpToLimit(descriptor: number): Buffer {
	const buffer = Buffer.alloc(maxSizeBytes + 1);
	let size = 0;
	while (size < buffer.length) {
		const read = fs.readSync(descriptor, buffer, size, buffer.length - size, null);
		if (read === 0) {
			break;
		}

		size += read;
	}

	return buffer.subarray(0, size);
}

function readPath(file: string): string {
	const descriptor = fs.openSync(file, 'r');
	try {
		return decodeText(file, readUpToLimit(descriptor));
	} finally {
		fs.closeSync(descriptor);
	}
}

/** Follows links. A pipe or a device is no regular file: reading one may never end. */
export const isRegularFile = (file: string) => fs.existsSync(file) && fs.statSync(file).isFile();

/** The text of a file that people write, or nothing if there is no such file. */
export function readUserFile(file: string): string | undefined {
	try {
		return isRegularFile(file) ? readPath(file) : undefined;
	} catch (error) {
		throw error instanceof Failure ? error : refuseFile(file, messageOf(error));
	}
}

/** The text of a file that was named on the command line. It may be a pipe, and `-` is stdin. */
export function readGivenFile(file: string): string {
	if (file === '-') {
		return decodeText(file, readUpToLimit(stdin));
	}

	const isPipe = fs.existsSync(file) && fs.statSync(file).isFIFO();
	const text = isPipe ? readPath(file) : readUserFile(file);
	if (text === undefined) {
		throw new Failure(`There is no file ${oneLine(file)}.`);
	}

	return text;
}
