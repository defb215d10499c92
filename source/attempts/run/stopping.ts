// A run is stopped by whoever supervises it, so that its work is saved. Others ask through a file.
import type {Repository} from '../../git/repository.js';
import {livePath} from '../../store/live.js';
import {exists} from '../../system/files/read.js';
import type {Project} from '../project.js';
import type {Session} from './session.js';

export type Limits = {
	/** Stops the run when it aborts. */
	signal?: AbortSignal;
	/** In milliseconds. */
	timeout?: number;
};

export const stopRequestPath = (repository: Repository, id: string) => livePath(repository, id, 'stop');

export const timedOut = 'timed out';

const pollIntervalMs = 100;

export type StopWatcher = {
	/** Why the session was stopped, if it was. */
	reason: () => string | undefined;
	end: () => void;
};

/** Interrupts a session when it is asked to stop or its time is up. */
export function watchForStop(
	{repository}: Project,
	id: string,
	{interruption}: Session,
	{signal, timeout}: Limits,
): StopWatcher {
	let reason: string | undefined;
	const stop = (why: string) => {
		if (reason === undefined) {
			reason = why;
			interruption.raise('SIGTERM');
		}
	};

	const abort = () => {
		stop('interrupted');
	};

	const deadline = timeout === undefined ? undefined : setTimeout(stop, timeout, timedOut);
	const poll = setInterval(() => {
		if (exists(stopRequestPath(repository, id))) {
			stop('stopped on request');
		}
	}, pollIntervalMs);
	signal?.addEventListener('abort', abort);
	if (signal?.aborted) {
		abort();
	}

	return {
		reason: () => reason,
		end() {
			clearTimeout(deadline);
			clearInterval(poll);
			signal?.removeEventListener('abort', abort);
		},
	};
}
