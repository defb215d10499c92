import type {RefUpdate} from '../git/commands/refs.js';
import type {Connection} from '../git/commands/connection.js';
import type {RefPush} from '../git/commands/push.js';
import type {ObjectBatch} from '../git/objects/batch.js';
import type {Store} from '../store/store.js';

/** A ref that was left as it is, and why. */
export type Problem = {ref: string; reason: string};

/** One look at both sides, and what is to be done about their differences. No ref moves until all is decided. */
export type Round = {
	store: Store;
	connection: Connection;
	isReceiving: boolean;
	isSending: boolean;
	/** Refs by name, here and on the remote. */
	ours: Map<string, string>;
	theirs: Map<string, string>;
	/** New objects that the updates and pushes need. */
	batch: ObjectBatch;
	updates: RefUpdate[];
	pushes: RefPush[];
	skipped: Problem[];
};

export function setOurs({ours, updates}: Round, ref: string, to: string | undefined): void {
	if (ours.get(ref) !== to) {
		updates.push({ref, to, from: ours.get(ref)});
	}
}

/** A push that `replaces` what the remote has goes under a lease. Any other only moves the ref forward. */
export function setTheirs({theirs, pushes, isSending}: Round, ref: string, to: string | undefined, {replaces = false} = {}): void {
	if (isSending && theirs.get(ref) !== to) {
		pushes.push({ref, to, lease: replaces ? theirs.get(ref) : undefined});
	}
}

export const idOf = (ref: string) => ref.slice(ref.lastIndexOf('/') + 1);
