import {packRefsIfDue} from '../git/commands/ref-packing.js';
import {listRefs, updateRefs, type RefUpdate} from '../git/commands/refs.js';
import {readObjects, serverOf} from '../git/objects/cat-file.js';
import type {Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {createRedactor, type Redactor} from '../redaction/redactor.js';
import {
	saveListing, readListing, readLayout, mostLoose, type Layout,
} from './cache/packed-listing.js';
import {Records} from './cache/record-table.js';
import {parentOf, type Tips} from './records/record.js';
import {
	prefixes, idPattern, refName, type RefKind,
} from './refs/names.js';

/** The attempts of a repository, as its refs stood when it was opened. Open it again to see newer ones. */
export type Store = {
	repository: Repository;
	redactor: Redactor;
	records: Records;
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

function pairTips(shared: ReadonlyMap<string, string>, local: ReadonlyMap<string, string>): Map<string, Tips> {
	const ids = [...new Set([...shared.keys(), ...local.keys()])].toSorted().toReversed();
	return new Map(ids.map(id => [id, {shared: shared.get(id), local: local.get(id)}]));
}

const recordKinds: RefKind[] = ['record', 'localRecord'];
const codeKinds: RefKind[] = ['sharedCode', 'publishedCode'];

/** Unlike the others, these do not grow with every attempt. */
const rareKinds: RefKind[] = ['forgotten', 'pending', 'intent', 'localIntent', 'memory', 'localMemory'];

/** The refs that a store is opened from, and any others wanted along with them. */
export const listStoreRefs = async (repository: Repository, others: readonly string[] = []) =>
	listRefs(repository, [...[...recordKinds, ...codeKinds, ...rareKinds].map(kind => prefixes[kind]), ...others]);

/** `refs` need not have those that are in `records`. */
type Listing = {records: Records; refs: ReadonlyMap<string, string>};

function listingOf(refs: ReadonlyMap<string, string>): Listing {
	const of = sortRefs(refs, recordKinds);
	return {refs, records: Records.of(pairTips(of('record'), of('localRecord')))};
}

function storeOf(repository: Repository, {records, refs}: Listing): Store {
	const of = sortRefs(refs, rareKinds);
	const side = (kind: SideKind) => pairTips(of(kind), of(localKinds[kind]));
	const shown = new Records(records.text);
	shown.update([...of('forgotten').keys()].filter(id => !records.get(id)?.local).map(id => [id, {}]));
	return {
		repository,
		redactor: createRedactor(repository),
		records: shown,
		pending: of('pending'),
		forgotten: of('forgotten'),
		sides: {intent: side('intent'), memory: side('memory')},
	};
}

/** Whether a pruning fetch has deleted a shared ref, or a forced one replaced a tombstone. */
function needsRestoring({sides, forgotten}: Store, {records, refs}: Listing): boolean {
	return records.lacksShared
		|| [...sides.intent.values(), ...sides.memory.values()].some(({shared}) => shared === undefined)
		|| [...forgotten].some(([id, tombstone]) => records.get(id)?.shared !== tombstone)
		|| [...refsOfKind(refs, 'publishedCode').keys()].some(id => !refs.has(refName('sharedCode', id)));
}

async function planRestoring({repository, records, sides, forgotten}: Store, refs: ReadonlyMap<string, string>): Promise<RefUpdate[]> {
	const lostOf = (tips: Iterable<[string, Tips]>) => [...tips].filter(([id, {shared}]) => shared === undefined && !forgotten.has(id));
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

/** Opens the store from what `listStoreRefs` gave, first putting back shared refs that have gone. `refs` is kept up to date. */
export async function openListedStore(repository: Repository, refs: Map<string, string>, layout?: Layout): Promise<Store> {
	const listing = listingOf(refs);
	const store = storeOf(repository, listing);
	if (!needsRestoring(store, listing)) {
		if (layout) {
			saveListing(repository, layout, listing.records);
		}

		return store;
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

	return storeOf(repository, listingOf(refs));
}

/** Records are read next, so the git that reads them starts while the other lists refs. */
async function whileStarting<T>(repository: Repository, listing: Promise<T>): Promise<T> {
	serverOf(repository);
	return listing;
}

/** Nothing, if only a look at every ref can tell. */
async function openFromCache(repository: Repository, layout: Layout): Promise<Store | undefined> {
	const [rare, cached] = await Promise.all([whileStarting(repository, listRefs(repository, rareKinds.map(kind => prefixes[kind]))), readListing(repository, layout)]);
	const listing = cached && {records: cached.records, refs: new Map([...rare, ...cached.codeRefs])};
	const store = listing && storeOf(repository, listing);
	return store && !needsRestoring(store, listing) ? store : undefined;
}

export async function openStore(repository: Repository): Promise<Store> {
	const layout = readLayout(repository);
	const cached = layout && await openFromCache(repository, layout);
	if (cached) {
		return cached;
	}

	const store = await openListedStore(repository, await whileStarting(repository, listStoreRefs(repository)), layout);
	// A plain fetch leaves every ref that it brings loose.
	packRefsIfDue(repository, prefixes.record, mostLoose);
	return store;
}

/** The store as it is now. It still knows the secrets that this one has learned. */
export const reopenStore = async ({repository, redactor}: Store): Promise<Store> => ({...await openStore(repository), redactor});

/** Where each ref of these kinds points now, for one attempt. */
export async function readAttemptRefs<Kind extends RefKind>(repository: Repository, id: string, kinds: readonly Kind[]): Promise<Array<string | undefined>> {
	const objects = await readObjects(repository, kinds.map(kind => refName(kind, id)), 0);
	return objects.map(object => object?.oid);
}
