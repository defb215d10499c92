import {statePath} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {reloadAttempt} from '../store/lookup.js';
import {Failure} from '../system/failure.js';
import {withLock} from '../system/files/lock.js';
import {endRun} from './capture/save-work.js';
import type {Project} from './project.js';
import {findLocalFiles} from './run/prepare-workspace.js';

/** Nobody else changes the attempt during `work`. Take the landing lock, if it is needed too, before this one. */
export const withAttemptLock = async <T>(project: Project, id: string, work: (attempt: Attempt) => Promise<T>) =>
	withLock(statePath(project.repository, 'locks', `attempt-${id}`), async () => work(await reloadAttempt(project.store, id)));

/** Works on an attempt whose command has ended. If that crashed, what it left is saved first. */
export async function withFinishedAttempt<T>(project: Project, id: string, work: (attempt: Attempt) => Promise<T>): Promise<T> {
	return withAttemptLock(project, id, async attempt => {
		if (attempt.isLive || attempt.outcome === 'running') {
			const where = attempt.isLive ? `(process ${attempt.facts.owner?.pid})` : 'in another clone';
			throw new Failure(`${attempt.shortId} is still running ${where}; let it end first.`, {changedNothing: true});
		}

		await findLocalFiles(project);
		const {attempt: finished} = attempt.facts.owner ? await endRun(project, attempt, {status: 'crashed'}) : {attempt};
		return work(finished);
	});
}

export const decidedNow = (kind: 'applied' | 'discarded') => ({kind, time: new Date().toISOString()});
