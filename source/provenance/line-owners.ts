import type {Attempt} from '../store/attempt.js';
import {attemptsLinkedTo} from '../store/link-index.js';
import type {Unreadable} from '../store/record.js';
import type {Store} from '../store/store.js';
import {claimsOf, ownsLine, type LineOwner} from './claims.js';

export type {LineOwner, LineRange} from './claims.js';

/** `owners` has an entry for each of the commits that holds some attempt's work. */
export async function lineOwners(store: Store, commits: readonly string[]): Promise<{owners: Map<string, LineOwner[]>; unreadable: Unreadable[]}> {
	const {attempts, unreadable} = await attemptsLinkedTo(store, commits);
	const wanted = new Set(commits);
	return {owners: new Map([...claimsOf(attempts)].filter(([commit]) => wanted.has(commit))), unreadable};
}

/** Who wrote a line that `git blame` gives to a commit, by its path and number in that commit. Nobody, if a person did. */
export const ownerOfLine = (owners: readonly LineOwner[] | undefined, path: string, line: number): Attempt | undefined =>
	owners?.find(owner => ownsLine(owner, path, line))?.attempt;
