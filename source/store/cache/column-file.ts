// A disposable file of named values, of which a reader parses only those it needs. The first line says where each is.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {crc32} from 'node:zlib';
import * as v from 'valibot';
import {statePath, type Repository} from '../../git/repository.js';
import {parseJson} from '../../system/text/json.js';
import {saveCacheFile} from './cache-file.js';

const headerSchema = v.record(v.string(), v.tuple([v.number(), v.number(), v.number(), v.boolean()]));
const maxHeaderSize = 32 * 1024;

function readAt(descriptor: number, position: number, length: number): Buffer {
	const buffer = Buffer.allocUnsafe(length);
	return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, position));
}

function readFrom(descriptor: number, names: readonly string[]): Map<string, unknown> | undefined {
	const start = readAt(descriptor, 0, maxHeaderSize);
	const headerSize = start.indexOf('\n') + 1;
	const header = parseJson(headerSchema, start.toString('utf8', 0, headerSize));
	const columns = new Map<string, unknown>();
	for (const name of names) {
		const [offset, length, checksum, isText] = header?.[name] ?? [0, 0, -1];
		const bytes = readAt(descriptor, headerSize + offset, length);
		if (crc32(bytes) !== checksum) {
			return undefined;
		}

		columns.set(name, isText ? bytes.toString('latin1') : JSON.parse(bytes.toString()));
	}

	return columns;
}

/** Nothing, if the file is absent, unreadable or damaged. A value that passes its checksum is what `saveColumns` was given. */
export function readColumns(repository: Repository, file: string, names: readonly string[]): Map<string, unknown> | undefined {
	let descriptor: number | undefined;
	try {
		descriptor = fs.openSync(statePath(repository, 'cache', file), 'r');
		return readFrom(descriptor, names);
	} catch {
		return undefined;
	} finally {
		if (descriptor !== undefined) {
			fs.closeSync(descriptor);
		}
	}
}

/** A value is JSON, or else ASCII text, which is quicker to read as it is. */
export function saveColumns(repository: Repository, file: string, columns: Iterable<readonly [string, unknown]>): void {
	const header: v.InferOutput<typeof headerSchema> = {};
	const bodies: Buffer[] = [];
	let offset = 0;
	for (const [name, value] of columns) {
		const body = Buffer.from(typeof value === 'string' ? value : JSON.stringify(value));
		header[name] = [offset, body.length, crc32(body), typeof value === 'string'];
		bodies.push(body);
		offset += body.length;
	}

	saveCacheFile(repository, file, Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), ...bodies]));
}

/** Rewriting costs as much as the file is large, so it waits until enough has changed. Until then, what changed is read afresh. */
export const isWorthSaving = (changed: number, total: number) => changed > Math.max(8, total / 400);
