// File names are bytes, and not always UTF-8. Each stray byte is held as a lone low surrogate, so that a name
// survives the trip from git through a string and back to git or the disk.
import {Buffer, isUtf8} from 'node:buffer';

const escapeBase = 0xDC_00;

export function decodeBytes(bytes: Buffer): string {
	if (isUtf8(bytes)) {
		return bytes.toString();
	}

	const parts: string[] = [];
	for (let offset = 0; offset < bytes.length;) {
		const start = offset;
		const length = bytes[start]! < 0x80 ? 1 : [2, 3, 4].find(size => isUtf8(bytes.subarray(start, start + size)));
		parts.push(length ? bytes.toString('utf8', start, start + length) : String.fromCodePoint(escapeBase + bytes[start]!));
		offset += length ?? 1;
	}

	return parts.join('');
}

export function encodeText(text: string): Buffer {
	if (text.isWellFormed()) {
		return Buffer.from(text);
	}

	const parts = text.split(/([\uDC80-\uDCFF])/u);
	return Buffer.concat(parts.map((part, index) => index % 2 === 0 ? Buffer.from(part) : Buffer.of(part.codePointAt(0)! - escapeBase)));
}

/** A path in the form that `node:fs` needs to find it. */
export const onDisk = (file: string): string | Buffer => file.isWellFormed() ? file : encodeText(file);
