// A cache of the record refs, since listing every ref would make each command slower as history grows. Git replaces its
// file of packed refs whenever one of them changes. Until it does, only the loose refs have to be looked up again.
import {looseRefs, packedStamp} from '../../git/commands/ref-packing.js';
import {resolveNames} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import {codeKinds, recordKinds, type Listing} from '../refs/listing.js';
import {prefixes, refName, type RefKind} from '../refs/names.js';
import {readColumns, saveColumns} from './column-file.js';
import {Records} from './record-table.js';

const cacheName = 'refs-1';

/** With more loose refs of one kind, looking up each takes longer than listing them all. */
export const maxLooseRefs = 400;

type WatchedKind = 'record' | 'localRecord' | 'sharedCode' | 'publishedCode';

/** How the refs lay on disk just before git was asked for them. */
export type RefLayout = {
	/** Changes whenever git replaces its file of packed refs. */
	stamp: string;
	/** The ids that have a loose ref, by kind. */
	loose: Record<WatchedKind, string[]>;
};

type CacheColumns = {layout: RefLayout; records: string};

const idsByKind = (idsOf: (kind: WatchedKind) => string[]): RefLayout['loose'] => ({
	record: idsOf('record'),
	localRecord: idsOf('localRecord'),
	sharedCode: idsOf('sharedCode'),
	publishedCode: idsOf('publishedCode'),
});

/** Gives nothing where the cache is of no use: refs are few, mostly loose, or not kept in files. */
export function readRefLayout(repository: Repository): RefLayout | undefined {
	// Loose refs are read first, since git packs a ref before it deletes the loose one.
	const loose = idsByKind(kind => looseRefs(repository, prefixes[kind]));
	const stamp = packedStamp(repository);
	const hasTooManyLoose = Object.values(loose).some(ids => ids.length > maxLooseRefs);
	return stamp === undefined || hasTooManyLoose ? undefined : {stamp, loose};
}

/** `records` must have been listed after `before` was read, and with no ref missing. */
export function saveListing(repository: Repository, before: RefLayout, records: Records): void {
	const after = readRefLayout(repository);
	if (after?.stamp === before.stamp) {
		const loose = idsByKind(kind => [...before.loose[kind], ...after.loose[kind]]);
		const columns: CacheColumns = {layout: {stamp: after.stamp, loose}, records: records.text};
		saveColumns(repository, cacheName, Object.entries(columns));
	}
}

function refNames(ids: readonly string[], kinds: readonly RefKind[]): string[] {
	return [...new Set(ids)].flatMap(id => kinds.map(kind => refName(kind, id)));
}

/**
Every attempt's record refs as they are now, and the code refs of the attempts that may have lost their shared one.
Gives nothing if the packed refs have changed since the cache was saved.
*/
export async function readCachedListing(repository: Repository, layout: RefLayout): Promise<Listing | undefined> {
	const cached = readColumns<CacheColumns>(repository, cacheName, ['layout', 'records']);
	if (cached?.layout.stamp !== layout.stamp) {
		return undefined;
	}

	// A ref that was loose when the cache was saved can be deleted without a trace in the packed ones.
	const looseThen = cached.layout.loose;
	const looseNow = layout.loose;
	const mayHaveMoved = [...looseNow.record, ...looseNow.localRecord, ...looseThen.record, ...looseThen.localRecord];
	const mayHaveLostCode = [...looseNow.publishedCode, ...looseThen.sharedCode]
		.filter(id => !looseNow.sharedCode.includes(id));
	const refs = await resolveNames(repository, [
		...refNames(mayHaveMoved, recordKinds),
		...refNames(mayHaveLostCode, codeKinds),
	]);

	const tipsOf = (id: string) => ({
		shared: refs.get(refName('record', id)),
		local: refs.get(refName('localRecord', id)),
	});
	const records = new Records(cached.records);
	records.update(mayHaveMoved.map(id => [id, tipsOf(id)]));
	return {records, refs};
}
