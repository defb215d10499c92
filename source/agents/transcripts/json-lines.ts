// Transcripts are written by other programs, grow without limit and may end mid-line. Nothing here throws on what they hold.
import {Buffer} from 'node:buffer';
import fs from 'node:fs/promises';

/** A longer line is skipped. It leaves room for a prompt with a few pasted images. */
export const longestLine = 16 * 1024 * 1024;
const chunkSize = 128 * 1024;

/** The file is open only for the moment, so that any number of transcripts can be read side by side. */
async function readChunk(file: string, position: number): Promise<Buffer> {
	try {
		// Opening a named pipe would otherwise wait for a writer.
		const handle = await fs.open(file, fs.constants.O_NONBLOCK);
		try {
			const {buffer, bytesRead} = await handle.read(Buffer.allocUnsafe(chunkSize), 0, chunkSize, position);
			return buffer.subarray(0, bytesRead);
		} finally {
			await handle.close();
		}
	} catch {
		return Buffer.alloc(0);
	}
}

/** The lines of a file from a byte offset on. A file that cannot be read has none. */
export async function * readLines(file: string, offset = 0): AsyncGenerator<string> {
	let parts: Buffer[] = [];
	let length = 0;
	const add = (part: Buffer) => {
		length += part.length;
		if (length > longestLine) {
			parts = [];
		} else {
			parts.push(part);
		}
	};

	for (let position = offset, chunk = await readChunk(file, position); chunk.length > 0; chunk = await readChunk(file, position)) {
		position += chunk.length;
		for (let end = chunk.indexOf('\n'); end !== -1; end = chunk.indexOf('\n')) {
			add(chunk.subarray(0, end));
			if (length <= longestLine) {
				yield Buffer.concat(parts).toString();
			}

			parts = [];
			length = 0;
			chunk = chunk.subarray(end + 1);
		}

		add(chunk);
	}

	if (length > 0 && length <= longestLine) {
		yield Buffer.concat(parts).toString();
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

// Fields are read one by one, not by schema, so that one that changes shape in a new release costs only itself.
const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null && !Array.isArray(value);

export function valueAt(value: unknown, ...keys: string[]): unknown {
	for (const key of keys) {
		value = isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
	}

	return value;
}

/** Empty text is absent. */
export function textAt(value: unknown, ...keys: string[]): string | undefined {
	const found = valueAt(value, ...keys);
	return typeof found === 'string' && found !== '' ? found : undefined;
}

export function countAt(value: unknown, ...keys: string[]): number | undefined {
	const found = valueAt(value, ...keys);
	return typeof found === 'number' && Number.isSafeInteger(found) && found >= 0 ? found : undefined;
}

export function listAt(value: unknown, ...keys: string[]): unknown[] {
	const found = valueAt(value, ...keys);
	return Array.isArray(found) ? found : [];
}

export function fieldsAt(value: unknown, ...keys: string[]): Array<[string, unknown]> {
	const found = valueAt(value, ...keys);
	return isObject(found) ? Object.entries(found) : [];
}

/** The text of a message's content, which is a string or a list of parts. */
export const textParts = (content: unknown): string[] =>
	(Array.isArray(content) ? content.map(part => textAt(part, 'text')) : [textAt(content)]).filter(text => text !== undefined);
