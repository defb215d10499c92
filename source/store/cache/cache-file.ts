// Disposable files of `<key> <value>` lines. One that is damaged counts as empty, and one that cannot be written is done without.
import {createHash} from 'node:crypto';
import fs from 'node:fs';
import {statePath, type Repository} from '../../git/repository.js';
import {hasCode} from '../../system/failure.js';
import {readText, inspect, canAccess} from '../../system/files/read.js';
import {writeAtomically} from '../../system/files/write.js';

const checksum = (body: string) => createHash('sha1').update(body).digest('hex');

export function readCache(repository: Repository, name: string): Map<string, string> {
	const file = statePath(repository, 'cache', name);
	const text = inspect(file)?.isFile() && canAccess(file, fs.constants.R_OK) ? readText(file) ?? '' : '';
	const body = text.slice(text.indexOf('\n') + 1);
	const lines = body !== '' && text.startsWith(`${checksum(body)}\n`) ? body.split('\n') : [];
	return new Map(lines.map(line => [line.slice(0, line.indexOf(' ')), line.slice(line.indexOf(' ') + 1)]));
}

export function saveCache(repository: Repository, name: string, entries: Iterable<readonly [string, string]>): void {
	const body = [...entries].map(([key, value]) => `${key} ${value}`).join('\n');
	saveCacheFile(repository, name, `${checksum(body)}\n${body}`);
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
