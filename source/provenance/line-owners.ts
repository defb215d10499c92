import {GitError} from '../git/run.js';
import type {Attempt} from '../store/attempt.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';
import {hasCode} from '../system/failure.js';
import {
	claimsOf, ownsLine, wasAppliedAs, type LineOwner,
} from './claims.js';
import {attemptsLinkedTo} from './link-index.js';
import {relink} from './relink.js';

export type {LineOwner, LineRange} from './claims.js';

/** Answers must not depend on hooks having run. A repository that cannot be written to answers from what it has. */
async function catchUp(store: Store, tips: readonly string[]): Promise<void> {
	try {
		await relink(store, {tips});
	} catch (error) {
		if (!(error instanceof GitError) && !hasCode(error, 'EACCES', 'EPERM', 'EROFS', 'ENOSPC')) {
			throw error;
		}
	}
}

/** `owners` has an entry for each of the commits that holds some attempt's work. */
export async function lineOwners(store: Store, commits: readonly string[]): Promise<{owners: Map<string, LineOwner[]>; unreadable: Unreadable[]}> {
	const wanted = new Set(commits);
	const read = async () => {
		const {attempts, unreadable} = await attemptsLinkedTo(store, commits);
		return {owners: new Map([...claimsOf(attempts)].filter(([commit]) => wanted.has(commit))), unreadable};
	};

	// One commit that an attempt was applied as, whole, has nothing left to be found.
	const known = commits.length === 1 ? await read() : undefined;
	if (known?.owners.get(commits[0]!)?.some(({attempt, lines}) => !lines && wasAppliedAs(attempt, commits[0]!))) {
		return known;
	}

	await catchUp(store, commits);
	return read();
}

/** Who wrote a line that `git blame` gives to a commit, by its path and number in that commit. Nobody, if a person did. */
export const ownerOfLine = (owners: readonly LineOwner[] | undefined, path: string, line: number): Attempt | undefined =>
	owners?.find(owner => ownsLine(owner, path, line))?.attempt;
