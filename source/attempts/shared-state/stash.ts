// Each of the user's entries gets a ref while the command runs, so that none can be lost.
// capture/stashed-lines.ts uses the same refs to tell whether an entry has got into the attempt's code.
import path from 'node:path';
import {listStash, stashRef, type StashEntry} from '../../git/commands/stash.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {SharedChange} from '../../store/records/facts.js';
import {dropRescued, listRescued, rescue} from '../../store/refs/rescued.js';
import {ifPossible} from '../../system/failure.js';
import {inspect} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import type {Project} from '../project.js';
import {readActivity} from './activity.js';
import {findMaker, wasMadeDetached, type Maker} from './stash-maker.js';

const pollIntervalMs = 100;

/** Differs whenever the stash may have changed, in either of git's ways to store refs. */
function stampOf({commonDirectory}: Repository): string {
	const files = [`logs/${stashRef}`, 'reftable/tables.list'].map(file => path.join(commonDirectory, file));
	const stats = files.map(file => ifPossible(() => inspect(file)));
	return stats.map(stat => `${stat?.ino} ${stat?.size} ${stat?.mtimeMs}`).join(' ');
}

export const restoreCommand = ({commit, message}: Pick<StashEntry, 'commit' | 'message'>) =>
	quoteCommand(['git', 'stash', 'store', '-m', oneLine(message), commit]);

/** An entry's number changes with each push and pop, so the command looks it up. */
const dropCommand = ({commit}: StashEntry) =>
	`git stash list --format='%gd %H' | awk '/${commit}/ {print $1; exit}' | xargs -r git stash drop`;

const removal = (entry: StashEntry): SharedChange => ({
	kind: 'stash',
	name: entry.message,
	action: 'removed',
	isByCommand: false,
	commit: entry.commit,
	undo: restoreCommand(entry),
});

const addition = (entry: StashEntry, maker: Maker): SharedChange => ({
	kind: 'stash',
	name: entry.message,
	action: 'added',
	isByCommand: maker === 'command',
	commit: entry.commit,
	undo: dropCommand(entry),
});

const commitsOf = (entries: readonly StashEntry[]) => entries.map(({commit}) => commit);

/** Attempts at one task often write the same lines, so another attempt's entry must not pass for the user's. */
async function entriesOfUser(repository: Repository, workspace: Checkout, entries: StashEntry[]) {
	if (!entries.some(entry => wasMadeDetached(entry))) {
		return entries;
	}

	const activity = await readActivity(repository, workspace);
	return entries.filter(entry => findMaker(entry, activity) !== 'otherAttempt');
}

/** Calls `look` whenever the stash differs from `firstStamp` or the last look. The result stops that. */
function pollStash(repository: Repository, firstStamp: string, look: () => Promise<unknown>): () => Promise<unknown> {
	let stamp = firstStamp;
	let looking: Promise<unknown> = Promise.resolve();
	const timer = setInterval(() => {
		const newStamp = stampOf(repository);
		if (newStamp !== stamp) {
			stamp = newStamp;
			// The last look, after the command, reports any trouble that lasts.
			looking = looking.then(look).catch(() => undefined);
		}
	}, pollIntervalMs);
	return async () => {
		clearInterval(timer);
		return looking;
	};
}

/** The user may stash while the command runs, and the command may pop that. So this also looks in between. */
export async function watchStash({repository}: Project, {id, facts}: Attempt, workspace: Checkout) {
	const stamp = stampOf(repository);
	const before = await listStash(repository);
	const leftByEarlierRuns = facts.sharedChanges?.filter(({action}) => action === 'added').map(({commit}) => commit);
	const ofOthers = before.filter(({commit}) => !leftByEarlierRuns?.includes(commit));
	await rescue(repository, 'stash', id, commitsOf(await entriesOfUser(repository, workspace, ofOthers)));

	// Traces fade as the checkouts work on, so the first clear answer for an entry stands.
	const makers = new Map<string, Maker>(before.map(({commit}) => [commit, 'user']));
	const makerOf = ({commit}: StashEntry) => makers.get(commit) ?? 'unknown';
	async function look(): Promise<StashEntry[]> {
		const entries = await listStash(repository);
		const unclear = entries.filter(entry => makerOf(entry) === 'unknown');
		if (unclear.length > 0) {
			const activity = await readActivity(repository, workspace);
			const ofUser = unclear.filter(entry => findMaker(entry, activity) === 'user');
			await rescue(repository, 'stash', id, commitsOf(ofUser));
			for (const entry of unclear) {
				makers.set(entry.commit, findMaker(entry, activity));
			}
		}

		return entries;
	}

	const stopPolling = pollStash(repository, stamp, look);
	return async (): Promise<SharedChange[]> => {
		await stopPolling();
		if (stampOf(repository) === stamp) {
			return [];
		}

		const after = await look();
		const remaining = new Set(commitsOf(after));
		// Oldest first, so that putting them back in turn restores their order.
		const removed = ofOthers.filter(({commit}) => !remaining.has(commit)).toReversed();
		const added = after.filter(entry => ['command', 'unknown'].includes(makerOf(entry)));
		return [...removed.map(entry => removal(entry)), ...added.map(entry => addition(entry, makerOf(entry)))];
	};
}

/** Once a run is saved, only the entries that it removed, or whose lines are in its code, still need their refs. */
export async function releaseStashEntries({repository}: Project, {id, facts}: Attempt): Promise<void> {
	const needed = new Set([...facts.sharedChanges ?? [], ...facts.stashed ?? []].map(({commit}) => commit));
	const rescued = await listRescued(repository, 'stash', id);
	await dropRescued(repository, 'stash', id, rescued.filter(commit => !needed.has(commit)));
}
