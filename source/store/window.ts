// Most commands need one attempt, or the newest few. Listing every ref would make them slower as history grows.
import {hasManyRefs} from '../git/ref-packing.js';
import {listRefs} from '../git/refs.js';
import type {Repository} from '../git/repository.js';
import {newId} from './ids.js';
import {prefixes} from './ref-names.js';
import {
	refsOfKind, openStore, listStoreRefs, codeKinds, recordKinds, storeOf, needsRestoring, type Store,
} from './store.js';

/** The newest so many attempts, or those whose id has this ending. */
export type Window = {newest: number} | {ending: string};

const alphabet = [...'0123456789abcdefghjkmnpqrstvwxyz'];

/** A few patterns that match every id from `oldest` to `newest`. Git finds a pattern's literal start without reading other refs. */
function patternsBetween(oldest: string, newest: string): string[] {
	const split = [...oldest].findIndex((character, index) => character !== newest[index]);
	return split === -1 ? [oldest] : alphabet.filter(next => next >= oldest[split]! && next <= newest[split]!).map(next => `${oldest.slice(0, split)}${next}*`);
}

/** Nothing, if only a look at every attempt can tell. */
async function patternsFor(repository: Repository, window: Window): Promise<string[] | undefined> {
	const idsOf = (refs: ReadonlyMap<string, string>) => [...refsOfKind(refs, 'record').keys()];
	if ('ending' in window) {
		const ids = /^[\da-z]{4,26}$/u.test(window.ending) ? idsOf(await listRefs(repository, [`${prefixes.record}*${window.ending}`])) : [];
		return ids.length > 0 && ids.length < 10 ? ids : undefined;
	}

	const ids = window.newest === 0 ? [] : idsOf(await listRefs(repository, [prefixes.record], {last: window.newest}));
	return ids.length < window.newest ? undefined : (ids.length === 0 ? [] : patternsBetween(ids.at(-1)!, [ids[0]!, newId()].toSorted()[1]!));
}

/** A store with at least these attempts in it. Where refs are few, there is nothing to save by asking twice. */
export async function openWindow(repository: Repository, window: Window): Promise<Store> {
	const patterns = hasManyRefs(repository) ? await patternsFor(repository, window) : undefined;
	if (!patterns) {
		return openStore(repository, await listStoreRefs(repository, codeKinds));
	}

	const refs = await listRefs(repository, [prefixes.pending, ...[...recordKinds, ...codeKinds].flatMap(kind => patterns.map(pattern => prefixes[kind] + pattern))]);
	const store = storeOf(repository, refs, true);
	return needsRestoring(store, refs) ? openStore(repository, await listStoreRefs(repository, codeKinds)) : store;
}
