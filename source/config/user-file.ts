import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {Failure, messageOf} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';

const maxSettingsSize = 256 * 1024;

export const refuseFile = (file: string, problem: string) => new Failure(`${file}: ${problem}`, {changedNothing: true, hint: 'Mend the file and try again.'});

/** Windows editors write byte order marks, and PowerShell writes UTF-16. */
function decodeUserFile(bytes: Buffer): string {
	const utf16 = bytes[0] === 0xFE && bytes[1] === 0xFF ? 'utf-16be' : bytes[0] === 0xFF && bytes[1] === 0xFE && 'utf-16le';
	return new TextDecoder(utf16 || 'utf8', {fatal: true}).decode(bytes).replaceAll(/\r\n?/gu, '\n');
}

function decodeText(file: string, bytes: Buffer): string {
	if (bytes.length > maxSettingsSize) {
		throw refuseFile(file, `larger than the limit of ${maxSettingsSize / 1024} KB`);
	}

	let text = '\0';
	try {
		text = decodeUserFile(bytes);
	} catch {}

	// UTF-16 without a byte order mark is valid UTF-8, and would give patterns that match nothing.
	if (text.includes('\0')) {
		throw refuseFile(file, 'not UTF-8 text');
	}

	return text;
}

/** Reads just enough to tell that a file is over the limit, and closes it. */
function readStart(descriptor: number): Buffer {
	const buffer = Buffer.alloc(maxSettingsSize + 1);
	let size = 0;
	for (let read = 1; read > 0 && size < buffer.length; size += read) {
		read = fs.readSync(descriptor, buffer, size, buffer.length - size, null);
	}

	if (descriptor !== 0) {
		fs.closeSync(descriptor);
	}

	return buffer.subarray(0, size);
}

/** The text of a file that people write, or nothing if there is no such file. */
export function readUserFile(file: string): string | undefined {
	try {
		return fs.existsSync(file) && fs.statSync(file).isFile() ? decodeText(file, readStart(fs.openSync(file, 'r'))) : undefined;
	} catch (error) {
		throw error instanceof Failure ? error : refuseFile(file, messageOf(error));
	}
}

/** The text of a file that was named on the command line. `-` is stdin. */
export function readGivenFile(file: string): string {
	const isStream = file === '-' || (fs.existsSync(file) && fs.statSync(file).isFIFO());
	const text = isStream ? decodeText(file, readStart(file === '-' ? 0 : fs.openSync(file, 'r'))) : readUserFile(file);
	if (text === undefined) {
		throw new Failure(`There is no file ${oneLine(file)}.`);
	}

	return text;
}
