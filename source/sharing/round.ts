// The state of one round of a sync. The other files of this folder write their plans into it.
import type {Connection} from '../git/commands/connection.js';
import type {RefPush} from '../git/commands/push.js';
import type {RefUpdate} from '../git/commands/refs.js';
import type {ObjectBatch} from '../git/objects/batch.js';
import {Records} from '../store/cache/record-table.js';
import {refName} from '../store/refs/names.js';
import type {Store} from '../store/store.js';

/** A ref that was left as it is, and why. */
export type Problem = {ref: string; reason: string};

/** One look at this clone and the remote, and what to do about their differences. No ref moves until all is planned. */
export type Round = {
	store: Store;
	connection: Connection;
	isReceiving: boolean;
	isSending: boolean;
	/** This clone's refs, by name. */
	ours: Map<string, string>;
	/** The remote's refs, by name. */
	theirs: Map<string, string>;
	/** New objects that the updates and pushes need. */
	batch: ObjectBatch;
	/** Planned changes to this clone's refs. */
	updates: RefUpdate[];
	/** Planned changes to the remote's refs. */
	pushes: RefPush[];
	skipped: Problem[];
	/** The commits that stand for something forgotten, of those that refs are planned to point at. */
	tombstones: Set<string>;
	/** The attempts that are forgotten, here or on the remote. */
	forgottenIds: Set<string>;
};

/** Plans to move a ref in this clone, or to delete it if `to` is undefined. */
export function planUpdate({ours, updates}: Round, ref: string, to: string | undefined): void {
	const from = ours.get(ref);
	if (from !== to) {
		updates.push({ref, to, from});
	}
}

/** A push that `replaces` what the remote has uses `--force-with-lease`. Any other only moves the ref forward. */
export function planPush(round: Round, ref: string, to: string | undefined, {replaces = false} = {}): void {
	const from = round.theirs.get(ref);
	if (round.isSending && from !== to) {
		round.pushes.push({ref, to, lease: replaces ? from : undefined});
	}
}

/** A store of the attempts among `ids`, with their records where `ours` has them. */
export function plannedStore({store, ours}: Round, ids: readonly string[]): Store {
	const attemptIds = [...new Set(ids)].filter(id => ours.has(refName('record', id)));
	const tipsOf = (id: string) => ({
		shared: ours.get(refName('record', id)),
		local: ours.get(refName('localRecord', id)),
	});
	return {...store, records: Records.of(attemptIds.map(id => [id, tipsOf(id)]))};
}

/** The last part of a ref's name. */
export const idOf = (ref: string) => ref.slice(ref.lastIndexOf('/') + 1);
