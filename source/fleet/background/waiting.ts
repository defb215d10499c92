// Waiting for an attempt that another process runs, and having it stopped.
import fs from 'node:fs';
import {setTimeout} from 'node:timers/promises';
import {stopServing} from '../../attempts/evidence/stop.js';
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

const firstPauseMs = 50;
const longestPauseMs = 500;
const pauseGrowth = 1.3;
const stopTimeoutMs = 60_000;

const isRunningOrQueued = ({status}: {status: string}) => status === 'running' || status === 'queued';

/** Whether a process on this machine is running the attempt, or has it in its batch's queue. */
export function isUnderWay({repository}: Project, {id, isLive, status, task}: Attempt): boolean {
	if (isLive || isLocked(backgroundLock(repository, id))) {
		return true;
	}

	return status === 'queued' && task !== undefined && isLocked(batchLock(repository, task.key));
}

type Until = {
	/** A value of `Date.now()`. */
	deadline?: number;
	/** It is enough that the attempt waits for a person. */
	isIdleEnough?: boolean;
};

/** The attempt once it has ended, or as it is at the deadline. */
export async function waitFor(project: Project, {id}: Attempt, until: Until = {}): Promise<Attempt> {
	const {deadline = Number.POSITIVE_INFINITY, isIdleEnough} = until;
	for (let pauseMs = firstPauseMs; ; pauseMs = Math.min(pauseMs * pauseGrowth, longestPauseMs)) {
		const attempt = await reloadAttempt(project.store, id);
		if (isIdleEnough && attempt.waiting) {
			return attempt;
		}

		if (!isUnderWay(project, attempt) || Date.now() >= deadline) {
			// Its process may have recorded more, and exited, since the record was read.
			return reloadAttempt(project.store, id);
		}

		await setTimeout(Math.min(pauseMs, deadline - Date.now()));
	}
}

/** This clone's attempts that are under way. */
export async function findUnderWay(project: Project): Promise<Attempt[]> {
	const {attempts} = await loadAttemptsWhere(project.store, ['status'], isRunningOrQueued);
	return attempts.filter(attempt => isUnderWay(project, attempt));
}

async function stopLiveAttempt(project: Project, attempt: Attempt): Promise<Attempt> {
	try {
		fs.writeFileSync(stopRequestPath(project.repository, attempt.id), '');
	} catch (error) {
		// The folder is missing if the run has just ended.
		if (!hasCode(error, 'ENOENT')) {
			throw error;
		}
	}

	const stopped = await waitFor(project, attempt, {deadline: Date.now() + stopTimeoutMs});
	if (stopped.isLive) {
		const advice = `If its process (${stopped.facts.owner?.pid}) is suspended, it stops once that is continued.`;
		throw new Failure(`${attempt.shortId} has not stopped yet. ${advice}`);
	}

	return stopped;
}

/**
 Ends the attempt's own processes and no others.
 Its work is saved by the process that runs it, or after a crash by `git ait recover`.
 */
export async function stopAttempt(project: Project, attempt: Attempt): Promise<Attempt> {
	const {id, shortId, isLive, status, workspace} = attempt;
	await stopServing(project.repository, attempt);
	if (isLive) {
		return stopLiveAttempt(project, attempt);
	}

	if (status === 'queued') {
		throw new Failure(`${shortId} has not started; git ait discard ${shortId} takes it out of its batch.`);
	}

	if (status === 'running') {
		throw new Failure(`${shortId} is running in another clone.`);
	}

	if (status === 'crashed' && workspace) {
		await endMarkedUsers(workspace, runMark(id), true);
	}

	return {...attempt, url: undefined};
}
