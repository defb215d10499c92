import {changedFiles, type FileChange} from '../git/diff.js';
import type {Attempt} from '../store/attempt.js';
import {listCheckpoints, type Checkpoint} from '../store/checkpoints.js';
import {loadNewest} from '../store/lookup.js';
import {shareWhatIsReady} from './code-sharing.js';
import {warnOfUnreadable, type Project} from './project.js';

/** The newest attempts, and how many older ones there are. */
export async function listAttempts(project: Project, limit: number): Promise<{attempts: Attempt[]; older: number}> {
	const {attempts, unreadable} = await loadNewest(project.store, limit);
	warnOfUnreadable(project, unreadable);
	return {attempts: await shareWhatIsReady(project.store, attempts), older: project.store.records.size - attempts.length - unreadable.length};
}

/** An attempt's checkpoints, oldest first, each with what changed since the one before. */
export async function describeCheckpoints({repository}: Project, attempt: Attempt): Promise<Array<Checkpoint & {files: FileChange[]}>> {
	const described: Array<Checkpoint & {files: FileChange[]}> = [];
	for (const checkpoint of await listCheckpoints(repository, attempt.id)) {
		described.push({...checkpoint, files: await changedFiles(repository, described.at(-1)?.commit ?? checkpoint.base, checkpoint.commit)});
	}

	return described;
}
