import {resolveCommit} from '../git/refs.js';
import {attemptsLinkedTo} from '../store/link-index.js';
import type {Loaded} from '../store/lookup.js';
import type {Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {oneLine} from '../system/text.js';

/** The attempts behind a commit. Records name commits in full, so a full id is answered even before it is fetched. */
export async function explainCommit(store: Store, name: string): Promise<Loaded & {commit: string}> {
	const resolved = await resolveCommit(store.repository, name);
	const commit = resolved ?? (/^(?:[\da-f]{40}|[\da-f]{64})$/u.test(name) ? name : undefined);
	const found = commit === undefined ? undefined : {commit, ...await attemptsLinkedTo(store, commit)};
	if (!found || (!resolved && found.attempts.length === 0)) {
		throw new Failure(name === 'HEAD' ? 'This repository has no commits yet.' : `"${oneLine(name)}" is not a commit in this repository.`);
	}

	// Two runs in one second can make the very same commit. The one that was applied is the answer.
	const landed = found.attempts.filter(attempt => attempt.landings.some(landing => landing.commits.includes(found.commit)));
	return landed.length > 0 ? {...found, attempts: landed} : found;
}
