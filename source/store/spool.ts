// A running command's output goes to disk as it comes, so that it outlives a crash. However much is printed, only
// the start and the end are kept: a head file, and two tail files that take turns.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {readBytes, listDirectory, unlessMissing} from '../system/files/read.js';

const partSize = 512 * 1024;

export class Spool {
	#descriptor: number | undefined;
	#part = -1;
	#room = 0;
	#isBroken = false;

	constructor(private readonly directory: string) {}

	write(chunk: Buffer): void {
		try {
			for (let rest = chunk; rest.length > 0 && !this.#isBroken;) {
				const descriptor = this.#room === 0 ? this.#startPart() : this.#descriptor!;
				const written = fs.writeSync(descriptor, rest.subarray(0, this.#room));
				this.#room -= written;
				rest = rest.subarray(written);
			}
		} catch {
			// A full disk costs the log, not the run.
			this.#isBroken = true;
		}
	}

	close(): void {
		if (this.#descriptor !== undefined) {
			fs.closeSync(this.#descriptor);
			this.#descriptor = undefined;
		}
	}

	#startPart(): number {
		this.close();
		this.#part++;
		if (this.#part > 2) {
			fs.rmSync(path.join(this.directory, `output.${this.#part - 2}`), {force: true});
		}

		this.#room = partSize;
		this.#descriptor = fs.openSync(path.join(this.directory, `output.${this.#part}`), 'w', 0o600);
		return this.#descriptor;
	}
}

const longestCut = 8192;

/** How much to drop from a cut edge: up to the end of the line, or in a very long one, of the last word within reach. */
function cutLength(edge: Buffer): number {
	const text = edge.toString('latin1');
	const end = text.includes('\n') ? text.indexOf('\n') : Math.max(...[' ', '"', ','].map(mark => text.lastIndexOf(mark)));
	return end === -1 ? text.length : end;
}

const partsIn = (directory: string) => listDirectory(directory).filter(name => /^output\.\d+$/u.test(name)).map(name => Number(name.slice('output.'.length))).toSorted((a, b) => a - b);

/** Opens the parts that come after this one. The writer may remove any of them meanwhile. */
export function openSpoolParts(directory: string, after: number): Array<{part: number; descriptor: number}> {
	return partsIn(directory).filter(part => part > after).flatMap(part => {
		const descriptor = unlessMissing(() => fs.openSync(path.join(directory, `output.${part}`), 'r'));
		return descriptor === undefined ? [] : [{part, descriptor}];
	});
}

/** The raw output kept in a folder, with a line that says how much was left out. */
export function readSpool(directory: string): string {
	const numbers = partsIn(directory);
	const [head = Buffer.alloc(0), ...rest] = numbers.map(number => readBytes(path.join(directory, `output.${number}`)) ?? Buffer.alloc(0));
	const tail = Buffer.concat(rest);
	const lost = ((numbers[1] ?? 1) - 1) * partSize;
	if (lost === 0) {
		return Buffer.concat([head, tail]).toString();
	}

	// A line that was cut might hold half a secret, which no rule would know.
	const start = head.subarray(0, head.length - cutLength(Buffer.from(head.subarray(-longestCut).toReversed())));
	const end = tail.subarray(cutLength(tail.subarray(0, longestCut)) + 1);
	const omitted = lost + (head.length - start.length) + (tail.length - end.length);
	return `${start.toString()}\n[${omitted} bytes of output left out]\n\n${end.toString()}`;
}
