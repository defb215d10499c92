// Remembers which attempts needed nothing more, by the refs that they had on both sides. While none of those moves,
// their records are not read again.
import {createHash} from 'node:crypto';
import {readCache, saveCache} from '../store/cache/cache-file.js';
import {prefixes} from '../store/refs/names.js';
import {branchTips} from './code.js';
import type {Round} from './round.js';

const digest = (text: string) => createHash('sha1').update(text).digest('hex').slice(0, 16);

export type Settled = {
	/** Attempts that have to be looked at. */
	open: string[];
	/** Those whose code still waits for its base, since no branch of the remote has moved. */
	waiting: string[];
	/** Notes down the refs that the round has now for `done` attempts. */
	save: (done: readonly string[], waiting: ReadonlySet<string>) => void;
};

export function readSettled(round: Round): Settled {
	const {store: {repository, records}, connection, ours, theirs} = round;
	const name = `settled-1-${digest(connection.remote)}`;
	const cache = readCache(repository, name);
	const branches = digest(branchTips(round).join(' '));
	const short = (refs: ReadonlyMap<string, string>, ref: string) => refs.get(ref)?.slice(0, 10) ?? '';
	const stateOf = (id: string) => {
		const [record, code] = [prefixes.record + id, prefixes.sharedCode + id];
		return `${short(ours, record)}:${short(theirs, record)}:${short(ours, code)}:${short(theirs, code)}:${short(ours, prefixes.localRecord + id)}`;
	};

	const [open, waiting]: [string[], string[]] = [[], []];
	for (const id of records.ids()) {
		const [known, state] = [cache.get(id), stateOf(id)];
		if (known !== state) {
			(known === `${state}:${branches}` ? waiting : open).push(id);
		}
	}

	return {
		open,
		waiting,
		save(done, waiting) {
			for (const id of done) {
				cache.set(id, waiting.has(id) ? `${stateOf(id)}:${branches}` : stateOf(id));
			}

			if (done.length > 0) {
				saveCache(repository, name, cache);
			}
		},
	};
}
