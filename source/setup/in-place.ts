// Begins and ends the recording of conversations in this clone's checkouts.
import {
	beginningOf, beginningPath, inboxPath, isTurnedOff,
} from '../attempts/in-place/switch.js';
import type {Repository} from '../git/repository.js';
import {makeDirectory, remove, writeAtomically} from '../system/files/write.js';

/** `begun` if this call began it. */
export type InPlaceState = 'begun' | 'on' | 'off';

export function beginInPlace(repository: Repository): InPlaceState {
	if (isTurnedOff(repository)) {
		return 'off';
	}

	makeDirectory(inboxPath(repository));
	if (beginningOf(repository) !== undefined) {
		return 'on';
	}

	writeAtomically(beginningPath(repository), `${new Date().toISOString()}\n`);
	return 'begun';
}

/** What has been recorded stays. */
export function endInPlace(repository: Repository): void {
	remove(beginningPath(repository));
	remove(inboxPath(repository));
}
