// A disposable cache from commits to attempts. Each entry names the record it was read from, since plain git can
// move a ref at any time.
import {createHash} from 'node:crypto';
import {quoteCommand} from '../system/text.js';
import type {Attempt} from './attempt.js';
import {readCache, saveCache} from './cache-file.js';
import {isWorthSaving} from './column-file.js';
import {loadAttempts, visitAttempts, type Loaded} from './lookup.js';
import type {Tips} from './record.js';
import type {Store} from './store.js';

const keyOf = (id: string, {shared = '', local = ''}: Tips) => `${id}:${shared.slice(0, 16)}:${local.slice(0, 16)}`;

/** Attempts that share a key are at the same intent: they name one, or were given one title and start from one commit. */
export function intentKeys({intent, base, agent, command}: Attempt): string[] {
	// An agent that was opened with no prompt has its command for a title, which says nothing of the task.
	const isTitled = agent === 'shell' || intent.title !== quoteCommand(command);
	return [`id ${intent.id}`, ...(isTitled ? [`${base} ${intent.title}`] : [])].map(text => createHash('sha1').update(text).digest('hex').slice(0, 12));
}

/** What is known of an attempt without reading its record. `head` is absent until something is captured. */
export type IndexEntry = {id: string; base: string; head: string | undefined; intents: string[]; commits: string[]};

type LinkIndex = {entries: IndexEntry[]; unreadable: Loaded['unreadable']};

/** One command asks several times. An attempt that it amends gets a new `Tips`. */
const lastRead = new WeakMap<Store['records'], {tips: Tips[]; index: LinkIndex}>();

/** An entry for each attempt that can be read, newest first. */
export async function readLinkIndex(store: Store): Promise<LinkIndex> {
	const tips = [...store.records.values()];
	const last = lastRead.get(store.records);
	if (last?.tips.length === tips.length && last.tips.every((known, place) => known === tips[place])) {
		return last.index;
	}

	const index = await updateLinkIndex(store);
	lastRead.set(store.records, {tips, index});
	return index;
}

async function updateLinkIndex(store: Store): Promise<LinkIndex> {
	const index = readCache(store.repository, 'links-3');
	const keys = [...store.records].map(([id, tips]) => keyOf(id, tips));
	const stale = keys.filter(key => !index.has(key)).map(key => key.slice(0, key.indexOf(':')));
	const unreadable = await visitAttempts(store, stale, attempt => {
		const {id, tips, base, head = '-', links, commits} = attempt;
		index.set(keyOf(id, tips), [base, head, intentKeys(attempt).join(','), ...new Set([...links, ...commits])].join(' '));
	});
	const current = keys.filter(key => index.has(key)).map(key => [key, index.get(key)!] as const);
	if (isWorthSaving(stale.length - unreadable.length, keys.length)) {
		saveCache(store.repository, 'links-3', current);
	}

	const entries = current.map(([key, value]) => {
		const [base, head, intents, ...commits] = value.split(' ');
		return {
			id: key.slice(0, key.indexOf(':')), base: base!, head: head === '-' ? undefined : head, intents: intents!.split(','), commits,
		};
	});
	return {entries, unreadable};
}

/** The attempts whose work a commit holds, or any of several, newest first. */
export async function attemptsLinkedTo(store: Store, commits: string | readonly string[]): Promise<Loaded> {
	const wanted = new Set([commits].flat());
	const {entries, unreadable} = await readLinkIndex(store);
	const {attempts} = await loadAttempts(store, entries.filter(entry => entry.commits.some(commit => wanted.has(commit))).map(({id}) => id));
	return {attempts, unreadable};
}
