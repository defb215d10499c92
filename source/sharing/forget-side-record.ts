// Removes the text of an intent or a memory note from this clone. A tombstone stays, so that no sync brings it back.
import {retryOnConflict} from '../git/commands/refs.js';
import {ObjectBatch} from '../git/objects/batch.js';
import {statePath} from '../git/repository.js';
import {entomb, reloadSideRecord} from '../store/records/side-records.js';
import {isUnreadable} from '../store/records/record.js';
import type {SideKind} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {remove} from '../system/files/write.js';
import {clearStaged} from './send.js';
import {withSharingLock} from './sync.js';
import {commitTombstone} from './tombstones.js';

async function replaceRefs(store: Store, kind: SideKind, id: string): Promise<void> {
	const {repository} = store;
	const record = await reloadSideRecord(store, kind, id);
	const batch = new ObjectBatch(repository);
	const knownTombstone = isUnreadable(record) ? undefined : record.tombstone;
	const tombstone = knownTombstone ?? commitTombstone(repository, batch, kind, id);
	await batch.write();
	await entomb(store, kind, id, tombstone);
}

export async function forgetSideRecord(store: Store, kind: SideKind, id: string): Promise<void> {
	const {repository} = store;
	await withSharingLock(repository, async () => {
		await retryOnConflict(async () => replaceRefs(store, kind, id));
		await clearStaged(repository);
		remove(statePath(repository, 'cache'));
	});
}
