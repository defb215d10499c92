import {statePath} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {reloadAttempt} from '../store/lookup.js';
import {Failure} from '../system/failure.js';
import {withLock} from '../system/files/lock.js';
import {endRun} from './capture/save-work.js';
import type {Project} from './project.js';

type Work<T> = (attempt: Attempt) => Promise<T>;

/** Nobody else changes the attempt during `work`. Take the landing lock, if it is needed too, before this one. */
export async function withAttemptLock<T>({repository, store}: Project, id: string, work: Work<T>): Promise<T> {
	const lock = statePath(repository, 'locks', `attempt-${id}`);
	return withLock(lock, async () => work(await reloadAttempt(store, id)));
}

function refuseIfRunning({isLive, outcome, facts, shortId}: Attempt): void {
	if (isLive || outcome === 'running') {
		const where = isLive ? `(process ${facts.owner?.pid})` : 'in another clone';
		throw new Failure(`${shortId} is still running ${where}; let it end first.`, {changedNothing: true});
	}
}

/** A conversation in place has no workspace, and nothing to land. */
function refuseIfInPlace({facts: {inPlace}, shortId, agent}: Attempt): void {
	if (inPlace) {
		throw new Failure(`${shortId} is a conversation in ${inPlace.root}, and its edits are in the files there.`, {
			changedNothing: true,
			hint: `Go on with it in ${agent} itself, and commit it. To take turns back: git ait checkpoints ${shortId}`,
		});
	}
}

/** Works on an attempt whose command has ended. If that crashed, what it left is saved first. */
export async function withFinishedAttempt<T>(
	project: Project,
	id: string,
	work: Work<T>,
	{takesInPlace = false} = {},
): Promise<T> {
	return withAttemptLock(project, id, async attempt => {
		refuseIfRunning(attempt);
		if (!takesInPlace) {
			refuseIfInPlace(attempt);
		}

		// Broken settings stop the work before it has changed anything.
		await project.settings();
		// A run that ends removes its owner, so an owner that is no longer alive has crashed.
		if (attempt.facts.owner) {
			const recovered = await endRun(project, attempt, {status: 'crashed'});
			return work(recovered.attempt);
		}

		return work(attempt);
	});
}

/** The `decision` fact for an attempt that is being applied or discarded. */
export const decidedNow = (kind: 'applied' | 'discarded') => ({kind, time: new Date().toISOString()});
