import {GitError} from '../git/run.js';
import type {Attempt} from '../store/attempt.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';
import {hasCode} from '../system/failure.js';
import {
	claimsOf, ownsLine, ownsWholeCommit, wasAppliedAs, type LineOwner,
} from './claims.js';
import {attemptsLinkedTo} from './link-index.js';
import {relink} from './relink.js';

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

type Ownership = {
	/** It has an entry for each of the commits that holds some attempt's work. */
	owners: Map<string, LineOwner[]>;
	unreadable: Unreadable[];
};

async function readOwnership(store: Store, commits: readonly string[]): Promise<Ownership> {
	const wanted = new Set(commits);
	const {attempts, unreadable} = await attemptsLinkedTo(store, commits);
	return {owners: new Map([...claimsOf(attempts)].filter(([commit]) => wanted.has(commit))), unreadable};
}

export async function lineOwners(store: Store, commits: readonly string[]): Promise<Ownership> {
	const [commit] = commits;
	if (commit !== undefined && commits.length === 1) {
		const known = await readOwnership(store, commits);
		// A commit that an attempt was applied as, whole, has nothing left to be found.
		if (known.owners.get(commit)?.some(owner => ownsWholeCommit(owner) && wasAppliedAs(owner.attempt, commit))) {
			return known;
		}
	}

	await catchUp(store, commits);
	return readOwnership(store, commits);
}

/** Who wrote a line that `git blame` gives to a commit, by its path and number there. Nobody, if a person did. */
export function ownerOfLine(owners: readonly LineOwner[] | undefined, path: string, line: number): Attempt | undefined {
	return owners?.find(owner => ownsLine(owner, path, line))?.attempt;
}
