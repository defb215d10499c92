import {changedFiles, type FileChange} from '../git/commands/diff.js';
import type {Filter} from '../query/filter.js';
import type {Attempt} from '../store/attempt.js';
import {waitingFirst, waitingIds} from '../store/live.js';
import {loadAttempts} from '../store/lookup.js';
import type {Checkpoint} from '../store/refs/checkpoints.js';
import {shareWhatIsReady} from './capture/code-sharing.js';
import {warnOfUnreadable, type Project} from './project.js';

/** `limit` is 0 for all. */
export type Selection = {filter?: Filter; limit: number; offset: number; putsWaitingFirst?: boolean};

/** Ids fetched beyond those shown, to tell whether there are more and to stand in for records that cannot be read. */
const spareIdCount = 500;
const recordsPerRead = 128;

async function matchingIds(project: Project, filter: Filter, limit: number | undefined): Promise<string[]> {
	const {matchAttempts} = await import('../query/search.js');
	const {ids, unreadable} = await matchAttempts(project.store, filter, limit);
	warnOfUnreadable(project, unreadable);
	return ids;
}

/**
The selected attempts, newest first. `keep` picks what is needed of each, since the whole records of a long history
would fill the memory.
*/
export async function listAttempts<Kept>(
	project: Project,
	{filter, limit, offset, putsWaitingFirst}: Selection,
	keep: (attempt: Attempt) => Kept,
): Promise<{attempts: Kept[]; hasMore: boolean}> {
	const idLimit = limit === 0 ? undefined : offset + limit + spareIdCount;
	const found = filter ? await matchingIds(project, filter, idLimit) : project.store.records.ids(idLimit);
	const unread = waitingFirst(found, putsWaitingFirst ? waitingIds(project.repository) : []).slice(offset);
	const wanted = limit === 0 ? unread.length : limit;
	const kept: Kept[] = [];
	while (kept.length < wanted && unread.length > 0) {
		const ids = unread.splice(0, Math.min(wanted - kept.length, recordsPerRead));
		const {attempts, unreadable} = await loadAttempts(project.store, ids);
		warnOfUnreadable(project, unreadable);
		const shared = await shareWhatIsReady(project.store, attempts);
		kept.push(...shared.map(attempt => keep(attempt)));
	}

	return {attempts: kept, hasMore: unread.length > 0};
}

type DescribedCheckpoint = Checkpoint & {files: FileChange[]};

/** An attempt's checkpoints, oldest first, each with what changed since the one before. */
export async function describeCheckpoints(project: Project, attempt: Attempt): Promise<DescribedCheckpoint[]> {
	const {repository} = project;
	const {checkpointsOf} = await import('./diff-range.js');
	const described: DescribedCheckpoint[] = [];
	for (const checkpoint of await checkpointsOf(project, attempt)) {
		const previous = described.at(-1)?.commit ?? checkpoint.base;
		described.push({...checkpoint, files: await changedFiles(repository, previous, checkpoint.commit)});
	}

	return described;
}
