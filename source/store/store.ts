import {readObjects} from '../git/cat-file.js';
import {listRefs, updateRefs, type RefUpdate} from '../git/refs.js';
import type {Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {parentOf, type Tips} from './record.js';
import {createRedactor, type Redactor} from './redaction.js';
import {
	prefixes, idPattern, refName, type RefKind,
} from './ref-names.js';

/** The attempts of a repository, as its refs stood when it was opened. Open it again to see newer ones. */
export type Store = {
	repository: Repository;
	redactor: Redactor;
	/** By attempt id, newest first. */
	records: Map<string, Tips>;
	/** Only some attempts were listed: see `store/window.ts`. */
	isPartial: boolean;
	/** Landings that were begun and not finished, as commits by id. */
	pending: Map<string, string>;
	/** Tombstones, by attempt id. */
	forgotten: Map<string, string>;
	/** The records of intents and of notes, by id, newest first. */
	sides: Record<SideKind, Map<string, Tips>>;
};

export type SideKind = 'intent' | 'memory';

/** The kind of ref that holds this clone's copy of each kind of side record. */
export const localKinds = {intent: 'localIntent', memory: 'localMemory'} as const;

/** The refs of one kind, by id. */
export const refsOfKind = (refs: ReadonlyMap<string, string>, kind: RefKind) => sortRefs(refs, [kind])(kind);

const idLength = 26;

/** Goes through the refs once, and returns a way to get those of each of these kinds, by id. */
function sortRefs(refs: ReadonlyMap<string, string>, kinds: readonly RefKind[]): (kind: RefKind) => Map<string, string> {
	const folders = new Map<string, Map<string, string>>(kinds.map(kind => [prefixes[kind], new Map()]));
	let [prefix, folder] = ['', folders.get('')];
	for (const [name, oid] of refs) {
		// Refs come in order, so most are in the folder of the one before.
		if (name.length !== prefix.length + idLength || !name.startsWith(prefix)) {
			prefix = name.slice(0, -idLength);
			folder = folders.get(prefix);
		}

		if (folder && idPattern.test(name.slice(-idLength))) {
			folder.set(name.slice(-idLength), oid);
		}
	}

	return kind => folders.get(prefixes[kind])!;
}

function pairTips(shared: ReadonlyMap<string, string>, local: ReadonlyMap<string, string>, isHidden: (id: string) => boolean = () => false): Map<string, Tips> {
	const ids = [...shared.keys(), ...[...local.keys()].filter(id => !shared.has(id))].filter(id => !isHidden(id)).toSorted().toReversed();
	return new Map(ids.map(id => [id, {shared: shared.get(id), local: local.get(id)}]));
}

/** Code refs are as many as records, and are listed only when a record shows that some may have been pruned. */
export const codeKinds: RefKind[] = ['sharedCode', 'publishedCode'];
export const recordKinds: RefKind[] = ['record', 'localRecord', 'forgotten'];
const otherKinds: RefKind[] = ['pending', 'intent', 'localIntent', 'memory', 'localMemory'];

/** The refs that a store is opened from, and any others wanted along with them. */
export const listStoreRefs = async (repository: Repository, kinds: readonly RefKind[] = [], others: readonly string[] = []) =>
	listRefs(repository, [...[...recordKinds, ...otherKinds, ...kinds].map(kind => prefixes[kind]), ...others]);

/** A store of these refs, as they are. */
export function storeOf(repository: Repository, refs: ReadonlyMap<string, string>, isPartial = false): Store {
	const of = sortRefs(refs, [...recordKinds, ...otherKinds]);
	const [local, forgotten] = [of('localRecord'), of('forgotten')];
	const side = (kind: SideKind) => pairTips(of(kind), of(localKinds[kind]));
	return {
		repository,
		redactor: createRedactor(repository),
		records: pairTips(of('record'), local, id => forgotten.has(id) && !local.has(id)),
		isPartial,
		pending: of('pending'),
		forgotten,
		sides: {intent: side('intent'), memory: side('memory')},
	};
}

/** Whether a pruning fetch has deleted a shared ref among these, or a forced one replaced a tombstone. */
export function needsRestoring({records, sides, forgotten}: Store, refs: ReadonlyMap<string, string>): boolean {
	return [records, sides.intent, sides.memory].some(tips => [...tips.values()].some(({shared}) => shared === undefined))
		|| [...forgotten].some(([id, tombstone]) => refs.get(refName('record', id)) !== tombstone)
		|| [...refsOfKind(refs, 'publishedCode').keys()].some(id => !refs.has(refName('sharedCode', id)));
}

async function planRestoring({repository, records, sides, forgotten}: Store, refs: ReadonlyMap<string, string>): Promise<RefUpdate[]> {
	const lostOf = (tips: ReadonlyMap<string, Tips>) => [...tips].filter(([id, {shared}]) => shared === undefined && !forgotten.has(id));
	const lost = lostOf(records);
	const commits = await readObjects(repository, lost.map(([, {local}]) => local!));
	const put = (kind: RefKind, id: string, to: string | undefined) => {
		const ref = refName(kind, id);
		return to === undefined || to === refs.get(ref) ? [] : [{ref, to, from: refs.get(ref)}];
	};

	return [
		...lost.flatMap(([id], index) => put('record', id, parentOf(commits[index]))),
		...[...forgotten].flatMap(([id, tombstone]) => put('record', id, tombstone)),
		...(['intent', 'memory'] as const).flatMap(kind => lostOf(sides[kind]).flatMap(([id, {local}]) => put(kind, id, local))),
		...[...refsOfKind(refs, 'publishedCode')].filter(([id]) => !refs.has(refName('sharedCode', id))).flatMap(([id, to]) =>
			[...put('sharedCode', id, to), {ref: refName('publishedCode', id), to, from: to}]),
	];
}

/** Opens every attempt, first putting back shared refs that have gone. `listed` has the code refs too, and is kept up to date. */
export async function openStore(repository: Repository, listed?: Map<string, string>): Promise<Store> {
	const refs = listed ?? await listStoreRefs(repository);
	const store = storeOf(repository, refs);
	if (!needsRestoring(store, refs)) {
		return store;
	}

	if (!listed) {
		return openStore(repository, await listStoreRefs(repository, codeKinds));
	}

	const updates = await planRestoring(store, refs);
	try {
		await updateRefs(repository, updates);
	} catch (error) {
		// Another command got there first, or the repository is read-only. Reading works from the local copies.
		if (error instanceof GitError) {
			return store;
		}

		throw error;
	}

	for (const {ref, to} of updates) {
		refs.set(ref, to!);
	}

	return storeOf(repository, refs);
}

/** The store with every attempt in it, as they are now. It still knows the secrets that this one has learned. */
export const reopenStore = async ({repository, redactor}: Store): Promise<Store> => ({...await openStore(repository), redactor});

export const wholeStore = async (store: Store) => store.isPartial ? reopenStore(store) : store;

/** Where each ref of these kinds points now, for one attempt. */
export async function readAttemptRefs<Kind extends RefKind>(repository: Repository, id: string, kinds: readonly Kind[]): Promise<Array<string | undefined>> {
	const objects = await readObjects(repository, kinds.map(kind => refName(kind, id)), 0);
	return objects.map(object => object?.oid);
}
