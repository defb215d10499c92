// Works out in which checkout a stash entry was made, from its branch, its commit and its time.
import type {StashEntry} from '../../git/commands/stash.js';
import {hasCheckedOut, type Activity, type Traces} from './activity.js';

/** `unknown` is an entry that may have been made in this workspace, or in another checkout at the same commit. */
export type Maker = 'command' | 'otherAttempt' | 'user' | 'unknown';

const branchOf = ({message}: StashEntry) => /^(?:WIP on|On) ([^:]+):/u.exec(message)?.[1] ?? '';

export const wasMadeDetached = (entry: StashEntry) => branchOf(entry) === '(no branch)';

/** A workspace starts detached, and is on a branch only if its command checks one out. */
function fitsWorkspace(workspace: Traces, entry: StashEntry): boolean {
	const wasAtBase = workspace.moves.some(({oid, time}) => oid === entry.base && time <= entry.time);
	return wasAtBase && (wasMadeDetached(entry) || hasCheckedOut(workspace, branchOf(entry)));
}

function fitsUser({moves, isDetached}: Traces, entry: StashEntry): boolean {
	const hasSwitchedSince = moves.some(({action, time}) => time >= entry.time && /^(?:checkout|rebase)/u.test(action));
	return !wasMadeDetached(entry) || isDetached || hasSwitchedSince;
}

export function findMaker(entry: StashEntry, {here, otherAttempts, user}: Activity): Maker {
	const fitsHere = fitsWorkspace(here, entry);
	// Once it has made the entry, `git stash` resets the index.
	const hasReset = ({indexTime}: Traces) => indexTime >= entry.time;
	const mayBeUser = user.some(checkout => fitsUser(checkout, entry) && hasReset(checkout));
	const rivals = otherAttempts.filter(workspace => fitsWorkspace(workspace, entry));
	const mayBeOtherAttempt = rivals.some(workspace => hasReset(workspace));
	if (fitsHere && hasReset(here)) {
		return mayBeUser || mayBeOtherAttempt ? 'unknown' : 'command';
	}

	if (mayBeUser || (!fitsHere && rivals.length === 0)) {
		return 'user';
	}

	return fitsHere && !mayBeOtherAttempt ? 'unknown' : 'otherAttempt';
}
