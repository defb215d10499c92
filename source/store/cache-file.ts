// Disposable files of `<key> <value>` lines. One that is damaged counts as empty, and one that cannot be written is done without.
import {createHash} from 'node:crypto';
import {statePath, type Repository} from '../git/repository.js';
import {hasCode} from '../system/failure.js';
import {readText, writeAtomically} from '../system/files.js';

const checksum = (body: string) => createHash('sha1').update(body).digest('hex');

export function readCache(repository: Repository, name: string): Map<string, string> {
	const text = readText(statePath(repository, 'cache', name)) ?? '';
	const body = text.slice(text.indexOf('\n') + 1);
	const lines = body !== '' && text.startsWith(`${checksum(body)}\n`) ? body.split('\n') : [];
	return new Map(lines.map(line => [line.slice(0, line.indexOf(' ')), line.slice(line.indexOf(' ') + 1)]));
}

export function saveCache(repository: Repository, name: string, entries: Iterable<readonly [string, string]>): void {
	const body = [...entries].map(([key, value]) => `${key} ${value}`).join('\n');
	try {
		writeAtomically(statePath(repository, 'cache', name), `${checksum(body)}\n${body}`);
	} catch (error) {
		if (!hasCode(error, 'EACCES', 'EPERM', 'EROFS', 'ENOSPC')) {
			throw error;
		}
	}
}
