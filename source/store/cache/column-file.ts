// A disposable file of named values, called columns, of which a reader parses only those that it needs. The first line
// is a JSON header that says where each column is.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {crc32} from 'node:zlib';
import * as v from 'valibot';
import {statePath, type Repository} from '../../git/repository.js';
import {parseJson} from '../../system/text/json.js';
import {saveCacheFile} from './cache-file.js';

/** `offset` counts from the end of the header. A column that is not text is JSON. */
type HeaderEntry = [offset: number, length: number, checksum: number, isText: boolean];

const headerSchema = v.record(v.string(), v.tuple([v.number(), v.number(), v.number(), v.boolean()]));
const maxHeaderBytes = 32 * 1024;

function readAt(descriptor: number, position: number, length: number): Buffer {
	const buffer = Buffer.allocUnsafe(length);
	const bytesRead = fs.readSync(descriptor, buffer, 0, length, position);
	return buffer.subarray(0, bytesRead);
}

function readOpenFile(descriptor: number, names: readonly string[]): Record<string, unknown> | undefined {
	const start = readAt(descriptor, 0, maxHeaderBytes);
	const headerBytes = start.indexOf('\n') + 1;
	const header = parseJson(headerSchema, start.toString('utf8', 0, headerBytes));
	const columns: Record<string, unknown> = {};
	for (const name of names) {
		const entry: HeaderEntry | undefined = header?.[name];
		if (!entry) {
			return undefined;
		}

		const [offset, length, checksum, isText] = entry;
		const bytes = readAt(descriptor, headerBytes + offset, length);
		if (crc32(bytes) !== checksum) {
			return undefined;
		}

		columns[name] = isText ? bytes.toString('latin1') : JSON.parse(bytes.toString());
	}

	return columns;
}

/**
Reads the columns with these names, which `Columns` describes. Gives nothing if the file is absent, unreadable or
damaged, or lacks one of them.
*/
export function readColumns<Columns extends Record<string, unknown>>(
	repository: Repository,
	file: string,
	names: ReadonlyArray<keyof Columns & string>,
): Columns | undefined {
	let descriptor: number | undefined;
	try {
		descriptor = fs.openSync(statePath(repository, 'cache', file), 'r');
		// A column that passes its checksum is what `saveColumns` was given, and validating it would be slow.
		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
		return readOpenFile(descriptor, names) as Columns | undefined;
	} catch {
		return undefined;
	} finally {
		if (descriptor !== undefined) {
			fs.closeSync(descriptor);
		}
	}
}

export type Column = readonly [name: string, value: unknown];

/** A value that is a string must be ASCII. It is stored as it is, which is quicker to read than JSON. */
export function saveColumns(repository: Repository, file: string, columns: Iterable<Column>): void {
	const header: Record<string, HeaderEntry> = {};
	const bodies: Buffer[] = [];
	let offset = 0;
	for (const [name, value] of columns) {
		const isText = typeof value === 'string';
		const body = Buffer.from(isText ? value : JSON.stringify(value));
		header[name] = [offset, body.length, crc32(body), isText];
		bodies.push(body);
		offset += body.length;
	}

	const headerLine = Buffer.from(`${JSON.stringify(header)}\n`);
	saveCacheFile(repository, file, Buffer.concat([headerLine, ...bodies]));
}

/**
The larger a file is, the more it costs to rewrite. So that waits until more than 8 rows, and more than one in 400, have
changed. Until then, each command reads what changed afresh.
*/
export const isWorthSaving = (changedRows: number, totalRows: number) => changedRows > Math.max(8, totalRows / 400);
