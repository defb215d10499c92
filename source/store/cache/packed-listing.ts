// Listing every ref would make each command slower as history grows. Git replaces its file of packed refs whenever one
// of them changes, so what git said of those is kept until then, and it is asked again only about the loose ones.
import {looseRefs, packedStamp} from '../../git/commands/ref-packing.js';
import {resolveNames} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import {prefixes, refName, type RefKind} from '../refs/names.js';
import {readColumns, saveColumns} from './column-file.js';
import {Records} from './record-table.js';

const cacheName = 'refs-1';
const watchedKinds = ['record', 'localRecord', 'sharedCode', 'publishedCode'] as const;

/** Past this, asking about each takes longer than listing them all. */
export const mostLoose = 400;

/** The ids that have a loose ref, by kind. */
type Loose = Record<typeof watchedKinds[number], string[]>;

/** How the refs lay on disk just before git was asked. */
export type Layout = {stamp: string; loose: Loose};

/** Nothing where refs are few, mostly loose, or not kept in files. */
export function readLayout(repository: Repository): Layout | undefined {
	// In this order, since git packs a ref before it deletes the loose one.
	const [record = [], localRecord = [], sharedCode = [], publishedCode = []] = watchedKinds.map(kind => looseRefs(repository, prefixes[kind]));
	const stamp = packedStamp(repository);
	const loose = {
		record, localRecord, sharedCode, publishedCode,
	};
	return stamp === undefined || Object.values(loose).some(({length}) => length > mostLoose) ? undefined : {stamp, loose};
}

/** `records` must have been listed after `before` was read, and with no ref missing. */
export function saveListing(repository: Repository, before: Layout, records: Records): void {
	const after = readLayout(repository);
	if (after?.stamp === before.stamp) {
		const loose = Object.fromEntries(watchedKinds.map(kind => [kind, [...before.loose[kind], ...after.loose[kind]]]));
		saveColumns(repository, cacheName, [['layout', {...after, loose}], ['records', records.text]]);
	}
}

/** Every attempt's refs as they are now, and the code refs of those that may have lost their shared one. */
export async function readListing(repository: Repository, {stamp, loose}: Layout): Promise<{records: Records; codeRefs: Map<string, string>} | undefined> {
	const columns = readColumns(repository, cacheName, ['layout', 'records']);
	// The checksums vouch for the shape.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	const then = columns?.get('layout') as Layout | undefined;
	if (then?.stamp !== stamp) {
		return undefined;
	}

	const records = new Records(String(columns!.get('records')));
	const namesOf = (ids: readonly string[], kinds: readonly RefKind[]) => [...new Set(ids)].flatMap(id => kinds.map(kind => refName(kind, id)));
	const changed = [...loose.record, ...loose.localRecord, ...then.loose.record, ...then.loose.localRecord];
	const doubtful = [...loose.publishedCode, ...then.loose.sharedCode].filter(id => !loose.sharedCode.includes(id));
	const refs = await resolveNames(repository, [...namesOf(changed, ['record', 'localRecord']), ...namesOf(doubtful, ['sharedCode', 'publishedCode'])]);
	records.update(changed.map(id => [id, {shared: refs.get(refName('record', id)), local: refs.get(refName('localRecord', id))}]));
	return {records, codeRefs: refs};
}
