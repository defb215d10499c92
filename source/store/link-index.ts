// A disposable cache from commits to attempts. Each entry names the record it was read from, since plain git can
// move a ref at any time.
import {createHash} from 'node:crypto';
import {statePath} from '../git/repository.js';
import {hasCode} from '../system/failure.js';
import {readText, writeAtomically} from '../system/files.js';
import {loadAttempts, type Loaded} from './lookup.js';
import type {Tips} from './record.js';
import type {Store} from './store.js';

const checksum = (body: string) => createHash('sha1').update(body).digest('hex');
const keyOf = (id: string, {shared = '', local = ''}: Tips) => `${id}:${shared.slice(0, 16)}:${local.slice(0, 16)}`;

/** Lines of `<key> <commit>…`, by key. A damaged file counts as empty. */
function readIndex(file: string): Map<string, string> {
	const text = readText(file) ?? '';
	const body = text.slice(text.indexOf('\n') + 1);
	const lines = text.startsWith(`${checksum(body)}\n`) ? body.split('\n') : [];
	return new Map(lines.map(line => [line.slice(0, line.indexOf(' ')), line]));
}

function saveIndex(file: string, lines: readonly string[]): void {
	const body = lines.join('\n');
	try {
		writeAtomically(file, `${checksum(body)}\n${body}`);
	} catch (error) {
		if (!hasCode(error, 'EACCES', 'EPERM', 'EROFS', 'ENOSPC')) {
			throw error;
		}
	}
}

/** The attempts whose work a commit holds, newest first. */
export async function attemptsLinkedTo(store: Store, commit: string): Promise<Loaded> {
	const file = statePath(store.repository, 'cache', 'links-1');
	const index = readIndex(file);
	const stale = [...store.records].filter(([id, tips]) => !index.has(keyOf(id, tips))).map(([id]) => id);
	const {attempts: fresh, unreadable} = await loadAttempts(store, stale);
	for (const {id, tips, links, commits} of fresh) {
		index.set(keyOf(id, tips), `${keyOf(id, tips)} ${[...new Set([...links, ...commits])].join(' ')}`);
	}

	const lines = [...store.records].flatMap(([id, tips]) => index.get(keyOf(id, tips)) ?? []);
	if (fresh.length > 0) {
		saveIndex(file, lines);
	}

	const {attempts} = await loadAttempts(store, lines.filter(line => line.includes(` ${commit}`)).map(line => line.slice(0, line.indexOf(':'))));
	return {attempts, unreadable};
}
