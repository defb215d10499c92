// Most commands need one attempt, or the newest few. Listing every ref would make them slower as history grows.
import {hasManyRefs} from '../git/ref-packing.js';
import {listRefs} from '../git/refs.js';
import type {Repository} from '../git/repository.js';
import {prefixes, refName} from './ref-names.js';
import {
	refsOfKind, openStore, listStoreRefs, codeKinds, recordKinds, storeOf, needsRestoring, type Store,
} from './store.js';

/** The newest so many attempts, or those whose id has this ending. */
export type Window = {newest: number} | {ending: string};

/** Git compares each ref that it finds with each name that it was given. */
const mostNamed = 300;

/** Nothing, if only a look at every attempt can tell. */
async function idsIn(repository: Repository, window: Window): Promise<string[] | undefined> {
	if ('ending' in window) {
		const refs = /^[\da-z]{4,26}$/u.test(window.ending) ? await listRefs(repository, [`${prefixes.record}*${window.ending}`]) : new Map<string, string>();
		return refs.size > 0 && refs.size < mostNamed ? [...refsOfKind(refs, 'record').keys()] : undefined;
	}

	const {newest} = window;
	const kinds = newest > 0 && newest <= mostNamed ? ['record', 'localRecord'] as const : [];
	const lists = await Promise.all(kinds.map(async kind => [...refsOfKind(await listRefs(repository, [prefixes[kind]], {last: newest}), kind).keys()]));
	const ids = [...new Set(lists.flat())].toSorted().toReversed().slice(0, newest);
	return ids.length < newest ? undefined : ids;
}

/** A store with at least these attempts in it. Where refs are few, there is nothing to save by asking twice. */
export async function openWindow(repository: Repository, window: Window): Promise<Store> {
	const ids = hasManyRefs(repository) ? await idsIn(repository, window) : undefined;
	if (!ids) {
		return openStore(repository, await listStoreRefs(repository, codeKinds));
	}

	const refs = await listRefs(repository, [prefixes.pending, ...[...recordKinds, ...codeKinds].flatMap(kind => ids.map(id => refName(kind, id)))]);
	const store = storeOf(repository, refs, true);
	return needsRestoring(store, refs) ? openStore(repository, await listStoreRefs(repository, codeKinds)) : store;
}
