// The store keeps attempts, intents and memory notes in git refs, as docs/storage.md describes. This file opens it.
//
//   attempt.ts              an attempt as commands see it; lookup.ts loads one by id, and find.ts by any name
//   records/                events: their format, reading and appending them, and folding them into state
//   refs/                   ref names, restoring lost refs, checkpoints, transcripts, undo points and git notes
//   cache/                  disposable files that keep commands quick in a long history
//   live.ts, spool.ts       what a running command is doing, and its output
//   last-command.ts         the command line that `resume` repeats
import {packRefsIfDue} from '../git/commands/ref-packing.js';
import {listRefs, updateRefs} from '../git/commands/refs.js';
import {readObjects, serverOf} from '../git/objects/cat-file.js';
import type {Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {createRedactor, type Redactor} from '../redaction/redactor.js';
import {
	maxLooseRefs, readCachedListing, readRefLayout, saveListing, type RefLayout,
} from './cache/packed-listing.js';
import type {Tips} from './records/record.js';
import {
	addPrivateRecords,
	codeKinds,
	listingOf,
	privateRefKinds,
	privateTips,
	rareKinds,
	recordKinds,
	storeRefsOf,
	type Listing,
	type StoreRefs,
} from './refs/listing.js';
import {prefixes, refName, type RefKind} from './refs/names.js';
import {needsRestoring, planRestoring} from './refs/restore.js';

/** The attempts of a repository, as its refs stood when it was opened. Open it again to see newer ones. */
export type Store = StoreRefs & {
	repository: Repository;
	redactor: Redactor;
};

const prefixesOf = (kinds: readonly RefKind[]) => kinds.map(kind => prefixes[kind]);

/** The refs that a store is opened from, and those that match `otherPatterns`. */
export async function listStoreRefs(
	repository: Repository,
	otherPatterns: readonly string[] = [],
): Promise<Map<string, string>> {
	return listRefs(repository, [...prefixesOf([...recordKinds, ...codeKinds, ...rareKinds]), ...otherPatterns]);
}

function storeOf(repository: Repository, listing: Listing): Store {
	return {repository, redactor: createRedactor(repository), ...storeRefsOf(listing)};
}

/**
Opens the store, without its private records, from what `listStoreRefs` gave, first putting back shared refs that have
gone. `refs` is kept up to date. With `layout`, read before the refs were listed, the listing is cached for later
commands.
*/
export async function openListedStore(
	repository: Repository,
	refs: Map<string, string>,
	layout?: RefLayout,
): Promise<Store> {
	const listing = listingOf(refs);
	const store = storeOf(repository, listing);
	if (!needsRestoring(store, listing)) {
		if (layout) {
			saveListing(repository, layout, listing.records);
		}

		return store;
	}

	const updates = await planRestoring(repository, store, refs);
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
		refs.set(ref, to);
	}

	return storeOf(repository, listingOf(refs));
}

/** Records are read next, so the `git cat-file` that reads them starts while git is still listing refs. */
async function startObjectServerDuring<T>(repository: Repository, listing: Promise<T>): Promise<T> {
	serverOf(repository);
	return listing;
}

function withPrivateRecords(store: Store, refs: ReadonlyMap<string, string>): Store {
	addPrivateRecords(store, refs);
	return store;
}

/** Gives nothing if the cache is out of date or a ref has to be restored. Both call for a listing of every ref. */
async function openFromCache(repository: Repository, layout: RefLayout): Promise<Store | undefined> {
	const [rareRefs, cached] = await Promise.all([
		startObjectServerDuring(repository, listRefs(repository, prefixesOf([...rareKinds, ...privateRefKinds]))),
		readCachedListing(repository, layout),
	]);
	if (!cached) {
		return undefined;
	}

	const listing = {records: cached.records, refs: new Map([...rareRefs, ...cached.refs])};
	const store = storeOf(repository, listing);
	return needsRestoring(store, listing) ? undefined : withPrivateRecords(store, rareRefs);
}

export async function openStore(repository: Repository): Promise<Store> {
	const layout = readRefLayout(repository);
	const cached = layout ? await openFromCache(repository, layout) : undefined;
	if (cached) {
		return cached;
	}

	const refs = await startObjectServerDuring(repository, listStoreRefs(repository, prefixesOf(privateRefKinds)));
	const store = await openListedStore(repository, refs, layout);
	// A plain fetch leaves every ref that it brings loose.
	packRefsIfDue(repository, prefixes.record, maxLooseRefs);
	return withPrivateRecords(store, refs);
}

/** The store as it is now. It still knows the secrets that this one has learned. */
export async function reopenStore({repository, redactor}: Store): Promise<Store> {
	return {...await openStore(repository), redactor};
}

/** Where each ref of these kinds points now, for one attempt. */
export async function readAttemptRefs(
	repository: Repository,
	id: string,
	kinds: readonly RefKind[],
): Promise<Array<string | undefined>> {
	const objects = await readObjects(repository, kinds.map(kind => refName(kind, id)), 0);
	return objects.map(object => object?.oid);
}

/** Where an attempt's record is now. Another process may have moved it since the store was opened. */
export async function refreshTips({repository, records}: Store, id: string): Promise<Tips> {
	const [shared, local, hidden] = await readAttemptRefs(repository, id, ['record', 'localRecord', 'privateRecord']);
	const tips = hidden ? privateTips(hidden) : {shared, local};
	records.set(id, tips);
	return tips;
}
