// Waiting for an attempt that another process runs, and having it stopped.
import fs from 'node:fs';
import {setTimeout} from 'node:timers/promises';
import type {Project} from '../../attempts/project.js';
import {stopRequestPath} from '../../attempts/run/stopping.js';
import type {Attempt} from '../../store/attempt.js';
import {loadAttemptsWhere} from '../../store/cache/summaries.js';
import {reloadAttempt} from '../../store/lookup.js';
import {Failure, hasCode} from '../../system/failure.js';
import {isLocked} from '../../system/files/lock.js';
import {endMarkedUsers} from '../../system/process/processes.js';
import {runMark} from '../../workspace/environment.js';
import {batchLock} from '../tasks/queue.js';
import {backgroundLock} from './detach.js';

/** Whether a process on this machine is running it, or has it in its queue. */
export function isUnderWay({repository}: Project, {id, isLive, status, task}: Attempt): boolean {
	return isLive || isLocked(backgroundLock(repository, id)) || (status === 'queued' && task !== undefined && isLocked(batchLock(repository, task.key)));
}

/** The attempt once it has ended, or as it is when the time is up. */
export async function waitFor(project: Project, {id}: Attempt, deadline = Number.POSITIVE_INFINITY): Promise<Attempt> {
	for (let pause = 50; ; pause = Math.min(pause * 1.3, 500)) {
		const attempt = await reloadAttempt(project.store, id);
		if (!isUnderWay(project, attempt) || Date.now() >= deadline) {
			// Its process may have recorded more, and gone, since the record was read.
			return reloadAttempt(project.store, id);
		}

		await setTimeout(Math.min(pause, deadline - Date.now()));
	}
}

/** This clone's attempts that are under way. */
export async function findUnderWay(project: Project): Promise<Attempt[]> {
	const {attempts} = await loadAttemptsWhere(project.store, ['status'], ({status}) => status === 'running' || status === 'queued');
	return attempts.filter(attempt => isUnderWay(project, attempt));
}

const patience = 60_000;

/** Ends the attempt's own processes and no others. Its work is saved by the process that runs it, or after a crash by `recover`. */
export async function stopAttempt(project: Project, attempt: Attempt): Promise<Attempt> {
	const {id, shortId, isLive, status, workspace} = attempt;
	if (!isLive && (status === 'running' || status === 'queued')) {
		throw new Failure(status === 'queued' ? `${shortId} has not started; git ait discard ${shortId} takes it out of its batch.` : `${shortId} is running in another clone.`);
	}

	if (!isLive) {
		await (status === 'crashed' && workspace ? endMarkedUsers(workspace, runMark(id), true) : undefined);
		return attempt;
	}

	try {
		fs.writeFileSync(stopRequestPath(project.repository, id), '');
	} catch (error) {
		// It has just ended.
		if (!hasCode(error, 'ENOENT')) {
			throw error;
		}
	}

	const stopped = await waitFor(project, attempt, Date.now() + patience);
	if (stopped.isLive) {
		throw new Failure(`${shortId} has not stopped yet. If its process (${stopped.facts.owner?.pid}) is suspended, it stops once that is continued.`);
	}

	return stopped;
}
