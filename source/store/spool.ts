// A running command's output goes to disk as it comes, so that it outlives a crash. It is written in numbered parts.
// However much is printed, only the first part and the last two are kept.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {readBytes, listDirectory, unlessMissing} from '../system/files/read.js';

const partBytes = 512 * 1024;
const lastPartsKept = 2;

/** How far from the edge of a gap to look for the end of a line or word. */
const maxTrimBytes = 8192;

const partPrefix = 'output.';
const partPattern = /^output\.\d+$/u;
const partPath = (directory: string, part: number) => path.join(directory, `${partPrefix}${part}`);

export class Spool {
	#descriptor: number | undefined;
	#nextPart = 0;
	#bytesLeftInPart = 0;
	#isBroken = false;

	constructor(private readonly directory: string) {}

	write(chunk: Buffer): void {
		try {
			let rest = chunk;
			while (rest.length > 0 && !this.#isBroken) {
				const descriptor = this.#partWithRoom();
				const written = fs.writeSync(descriptor, rest.subarray(0, this.#bytesLeftInPart));
				this.#bytesLeftInPart -= written;
				rest = rest.subarray(written);
			}
		} catch {
			// On a full disk the log is given up, and the run goes on.
			this.#isBroken = true;
		}
	}

	close(): void {
		if (this.#descriptor !== undefined) {
			fs.closeSync(this.#descriptor);
			this.#descriptor = undefined;
		}
	}

	#partWithRoom(): number {
		if (this.#bytesLeftInPart === 0) {
			return this.#startPart();
		}

		if (this.#descriptor === undefined) {
			throw new Error('The spool is closed.');
		}

		return this.#descriptor;
	}

	#startPart(): number {
		this.close();
		const part = this.#nextPart++;
		const oldPart = part - lastPartsKept;
		if (oldPart > 0) {
			fs.rmSync(partPath(this.directory, oldPart), {force: true});
		}

		this.#bytesLeftInPart = partBytes;
		this.#descriptor = fs.openSync(partPath(this.directory, part), 'w', 0o600);
		return this.#descriptor;
	}
}

/** The numbers of the parts in a folder, in order. */
function listParts(directory: string): number[] {
	return listDirectory(directory)
		.filter(name => partPattern.test(name))
		.map(name => Number(name.slice(partPrefix.length)))
		.toSorted((a, b) => a - b);
}

/** Opens the parts that come after this one. The writer may remove any of them meanwhile. */
export function openSpoolParts(directory: string, after: number): Array<{part: number; descriptor: number}> {
	return listParts(directory).filter(part => part > after).flatMap(part => {
		const descriptor = unlessMissing(() => fs.openSync(partPath(directory, part), 'r'));
		return descriptor === undefined ? [] : [{part, descriptor}];
	});
}

/**
How many bytes to drop beside a gap, given the bytes that lead away from it: those up to the end of the line, or in a
very long line, up to the last end of a word.
*/
function bytesToTrim(edge: Buffer): number {
	const text = edge.toString('latin1');
	const lineEnd = text.indexOf('\n');
	if (lineEnd !== -1) {
		return lineEnd;
	}

	const wordEnd = Math.max(text.lastIndexOf(' '), text.lastIndexOf('"'), text.lastIndexOf(','));
	return wordEnd === -1 ? text.length : wordEnd;
}

function withoutCutEnd(head: Buffer): Buffer {
	const backwards = Buffer.from(head.subarray(-maxTrimBytes).toReversed());
	return head.subarray(0, head.length - bytesToTrim(backwards));
}

/** The newline or other separator that ends the cut text is dropped with it. */
const withoutCutStart = (tail: Buffer) => tail.subarray(bytesToTrim(tail.subarray(0, maxTrimBytes)) + 1);

/** The raw output kept in a folder, with a line that says how much was left out. */
export function readSpool(directory: string): string {
	const parts = listParts(directory);
	const contents = parts.map(part => readBytes(partPath(directory, part)) ?? Buffer.alloc(0));
	const [head = Buffer.alloc(0), ...rest] = contents;
	const tail = Buffer.concat(rest);
	const [, firstTailPart = 1] = parts;
	const removedBytes = (firstTailPart - 1) * partBytes;
	if (removedBytes === 0) {
		return Buffer.concat([head, tail]).toString();
	}

	// A line that the gap cuts might hold half a secret, which redaction would not recognise.
	const start = withoutCutEnd(head);
	const end = withoutCutStart(tail);
	const omittedBytes = removedBytes + (head.length - start.length) + (tail.length - end.length);
	return `${start.toString()}\n[${omittedBytes} bytes of output left out]\n\n${end.toString()}`;
}
