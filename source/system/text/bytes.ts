// File names are bytes, and not always UTF-8. Each stray byte is held as a lone low surrogate, so that a name
// survives the trip from git through a string and back to git or the disk.
import {Buffer, isUtf8} from 'node:buffer';

/** A stray byte is held as the code point that is this much higher. */
const escapeBase = 0xDC_00;

const escapedByte = /([\uDC80-\uDCFF])/u;

export function codePointOf(character: string): number {
	const codePoint = character.codePointAt(0);
	if (codePoint === undefined) {
		throw new Error('An empty string has no code point.');
	}

	return codePoint;
}

/** How many bytes the UTF-8 character at `start` takes, if a valid one starts there. */
function characterLength(bytes: Buffer, start: number): number | undefined {
	const isAscii = bytes.readUInt8(start) < 0x80;
	return isAscii ? 1 : [2, 3, 4].find(length => isUtf8(bytes.subarray(start, start + length)));
}

export function decodeBytes(bytes: Buffer): string {
	if (isUtf8(bytes)) {
		return bytes.toString();
	}

	const parts: string[] = [];
	for (let offset = 0; offset < bytes.length;) {
		const length = characterLength(bytes, offset);
		if (length) {
			parts.push(bytes.toString('utf8', offset, offset + length));
			offset += length;
		} else {
			parts.push(String.fromCodePoint(escapeBase + bytes.readUInt8(offset)));
			offset++;
		}
	}

	return parts.join('');
}

export function encodeText(text: string): Buffer {
	if (text.isWellFormed()) {
		return Buffer.from(text);
	}

	// Splitting on a group gives text and escaped bytes by turns.
	return Buffer.concat(text.split(escapedByte).map((part, index) => {
		const isText = index % 2 === 0;
		return isText ? Buffer.from(part) : Buffer.of(codePointOf(part) - escapeBase);
	}));
}

/** A path in the form that `node:fs` needs to find it. */
export const toFsPath = (file: string): string | Buffer => file.isWellFormed() ? file : encodeText(file);
