// Streams the lines of a transcript. Transcripts are written by other programs, grow without limit and may end
// mid-line, so nothing here throws on what they hold.
import {Buffer} from 'node:buffer';
import fs from 'node:fs/promises';

/** A longer line is skipped. It leaves room for a prompt with a few pasted images. */
export const maxLineBytes = 16 * 1024 * 1024;
const chunkBytes = 128 * 1024;

/** The file is open only for the moment, so that any number of transcripts can be read side by side. */
async function readChunk(file: string, position: number): Promise<Buffer> {
	try {
		// Opening a named pipe would otherwise wait for a writer.
		const handle = await fs.open(file, fs.constants.O_NONBLOCK);
		try {
			const {buffer, bytesRead} = await handle.read(Buffer.allocUnsafe(chunkBytes), 0, chunkBytes, position);
			return buffer.subarray(0, bytesRead);
		} finally {
			await handle.close();
		}
	} catch {
		return Buffer.alloc(0);
	}
}

/** `end` is the offset of the next line. The last line of a file may not be ended yet. */
type PlacedLine = {text: string; end: number; isEnded: boolean};

/** The lines of a file from a byte offset on. A file that cannot be read has none. */
export async function * readPlacedLines(file: string, offset = 0): AsyncGenerator<PlacedLine> {
	let parts: Buffer[] = [];
	let length = 0;
	const addToLine = (part: Buffer) => {
		length += part.length;
		if (length > maxLineBytes) {
			parts = [];
		} else {
			parts.push(part);
		}
	};

	let position = offset;
	for (let chunk = await readChunk(file, position); chunk.length > 0; chunk = await readChunk(file, position)) {
		position += chunk.length;
		for (let end = chunk.indexOf('\n'); end !== -1; end = chunk.indexOf('\n')) {
			addToLine(chunk.subarray(0, end));
			if (length <= maxLineBytes) {
				yield {text: Buffer.concat(parts).toString(), end: position - chunk.length + end + 1, isEnded: true};
			}

			parts = [];
			length = 0;
			chunk = chunk.subarray(end + 1);
		}

		addToLine(chunk);
	}

	if (length > 0 && length <= maxLineBytes) {
		yield {text: Buffer.concat(parts).toString(), end: position, isEnded: false};
	}
}

export async function * readLines(file: string, offset = 0): AsyncGenerator<string> {
	for await (const {text} of readPlacedLines(file, offset)) {
		yield text;
	}
}

/** The object that a line holds, if it is whole. */
export function parseLine(line: string): unknown {
	try {
		return line.trimStart().startsWith('{') ? JSON.parse(line) : undefined;
	} catch {
		return undefined;
	}
}

export async function * readJsonLines(file: string, offset = 0): AsyncGenerator {
	for await (const line of readLines(file, offset)) {
		const value = parseLine(line);
		if (value !== undefined) {
			yield value;
		}
	}
}

/** The first thing that `pick` finds in a file's lines. */
export async function findInLines<T>(file: string, pick: (line: unknown) => T | undefined): Promise<T | undefined> {
	for await (const line of readJsonLines(file)) {
		const found = pick(line);
		if (found !== undefined) {
			return found;
		}
	}

	return undefined;
}
