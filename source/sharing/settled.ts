// Remembers which attempts needed nothing more, by the refs that they had on both sides. While none of those moves,
// their records are not read again.
import {readCache, saveCache} from '../store/cache/cache-file.js';
import {prefixes} from '../store/refs/names.js';
import {sha1} from '../system/hash.js';
import {remoteTips} from './remote-branches.js';
import type {Round} from './round.js';

const digestLength = 16;
const shortOidLength = 10;

const digest = (text: string) => sha1(text).slice(0, digestLength);

export type Settled = {
	/** Attempts that have to be looked at. */
	unsettled: string[];
	/** Attempts whose code still waits for its base, since no branch of the remote has moved. */
	waitingForBase: string[];
	/** Remembers the refs that the round now has for the `done` attempts. */
	save: (done: readonly string[], withheldForBase: ReadonlySet<string>) => void;
};

/** A text that changes whenever the attempt's record or code moves, here or on the remote. */
function stateOf({ours, theirs}: Round, id: string): string {
	const tips = [
		ours.get(prefixes.record + id),
		theirs.get(prefixes.record + id),
		ours.get(prefixes.sharedCode + id),
		theirs.get(prefixes.sharedCode + id),
		ours.get(prefixes.localRecord + id),
	];
	return tips.map(tip => tip === undefined ? '' : tip.slice(0, shortOidLength)).join(':');
}

export function readSettled(round: Round): Settled {
	const {repository, records} = round.store;
	const cacheName = `settled-1-${digest(round.connection.remote)}`;
	const cache = readCache(repository, cacheName);
	// Code that waits for its base has to be looked at again when any branch of the remote moves.
	const branchesDigest = digest(remoteTips(round).map(({ref, oid}) => `${ref},${oid}`).join(' '));
	const withBranches = (state: string) => `${state}:${branchesDigest}`;

	const unsettled: string[] = [];
	const waitingForBase: string[] = [];
	for (const id of records.ids()) {
		const savedState = cache.get(id);
		const state = stateOf(round, id);
		if (savedState === withBranches(state)) {
			waitingForBase.push(id);
		} else if (savedState !== state) {
			unsettled.push(id);
		}
	}

	return {
		unsettled,
		waitingForBase,
		save(done, withheldForBase) {
			for (const id of done) {
				const state = stateOf(round, id);
				cache.set(id, withheldForBase.has(id) ? withBranches(state) : state);
			}

			if (done.length > 0) {
				saveCache(repository, cacheName, cache);
			}
		},
	};
}
