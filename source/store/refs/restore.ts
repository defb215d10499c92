// A pruning fetch can delete a shared ref, and a forced one can replace a tombstone. This clone's copies under
// `refs/ait-local/` say what to put back.
import type {RefUpdate} from '../../git/commands/refs.js';
import {readObjects} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import {firstParentOf, type Tips} from '../records/record.js';
import {refsOfKind, type Listing, type StoreRefs} from './listing.js';
import {refName, sideKinds, type RefKind} from './names.js';

/** An update that deletes nothing. */
type Restoration = RefUpdate & {to: string};

/** The code that this clone published and whose shared ref has gone, as commits by attempt id. */
function findLostCode(refs: ReadonlyMap<string, string>): Array<[id: string, commit: string]> {
	return [...refsOfKind(refs, 'publishedCode')].filter(([id]) => !refs.has(refName('sharedCode', id)));
}

export function needsRestoring({sides, forgotten}: StoreRefs, {records, refs}: Listing): boolean {
	return records.lacksShared
		|| [...sides.intent.values(), ...sides.memory.values()].some(({shared}) => shared === undefined)
		|| [...forgotten].some(([id, tombstone]) => records.get(id)?.shared !== tombstone)
		|| findLostCode(refs).length > 0;
}

export async function planRestoring(
	repository: Repository,
	{records, sides, forgotten}: StoreRefs,
	refs: ReadonlyMap<string, string>,
): Promise<Restoration[]> {
	const findLost = (tipsById: Iterable<[string, Tips]>) => [...tipsById].flatMap(([id, {shared, local}]) => {
		const isLost = shared === undefined && local !== undefined && !forgotten.has(id);
		return isLost ? [{id, local}] : [];
	});

	const restore = (kind: RefKind, id: string, to: string | undefined): Restoration[] => {
		const ref = refName(kind, id);
		const from = refs.get(ref);
		return to === undefined || to === from ? [] : [{ref, to, from}];
	};

	// An attempt's local ref holds its facts, and has this clone's copy of the record as its first parent.
	const lostAttempts = findLost(records);
	const factsCommits = await readObjects(repository, lostAttempts.map(({local}) => local));
	return [
		...lostAttempts.flatMap(({id}, index) => restore('record', id, firstParentOf(factsCommits[index]))),
		...[...forgotten].flatMap(([id, tombstone]) => restore('record', id, tombstone)),
		...sideKinds.flatMap(kind => findLost(sides[kind]).flatMap(({id, local}) => restore(kind, id, local))),
		...findLostCode(refs).flatMap(([id, commit]) => [
			...restore('sharedCode', id, commit),
			// This moves nothing. It fails the transaction if another process has withdrawn the code meanwhile.
			{ref: refName('publishedCode', id), to: commit, from: commit},
		]),
	];
}
