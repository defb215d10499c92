// Disposable files of `<key> <value>` lines, under a first line that is their checksum. A damaged file counts as empty,
// and one that cannot be written is skipped.
import fs from 'node:fs';
import {statePath, type Repository} from '../../git/repository.js';
import {hasCode} from '../../system/failure.js';
import {readText, inspect, canAccess} from '../../system/files/read.js';
import {writeAtomically} from '../../system/files/write.js';
import {sha1} from '../../system/hash.js';

function readIfReadable(file: string): string | undefined {
	const isReadable = inspect(file)?.isFile() && canAccess(file, fs.constants.R_OK);
	return isReadable ? readText(file) : undefined;
}

function parseEntry(line: string): [key: string, value: string] {
	const space = line.indexOf(' ');
	return [line.slice(0, space), line.slice(space + 1)];
}

export function readCache(repository: Repository, name: string): Map<string, string> {
	const text = readIfReadable(statePath(repository, 'cache', name)) ?? '';
	const body = text.slice(text.indexOf('\n') + 1);
	const isIntact = body !== '' && text.startsWith(`${sha1(body)}\n`);
	const lines = isIntact ? body.split('\n') : [];
	return new Map(lines.map(line => parseEntry(line)));
}

export function saveCache(repository: Repository, name: string, entries: Iterable<readonly [string, string]>): void {
	const body = [...entries].map(([key, value]) => `${key} ${value}`).join('\n');
	saveCacheFile(repository, name, `${sha1(body)}\n${body}`);
}

export function saveCacheFile(repository: Repository, name: string, content: string | Uint8Array): void {
	try {
		writeAtomically(statePath(repository, 'cache', name), content);
	} catch (error) {
		if (!hasCode(error, 'EACCES', 'EPERM', 'EROFS', 'ENOSPC', 'EISDIR', 'EEXIST', 'ENOTDIR')) {
			throw error;
		}
	}
}
