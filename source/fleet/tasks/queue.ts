// A task's attempt exists from the start of its batch, so that all of a batch's state is in the records.
import type {Project} from '../../attempts/project.js';
import {resolveInvocation, describeInvocation} from '../../attempts/run/invocation.js';
import {intentOf, creationOf} from '../../attempts/run/creation.js';
import {statePath, type Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {readSummaries} from '../../store/cache/summaries.js';
import {newId} from '../../store/ids.js';
import {loadAttempts} from '../../store/lookup.js';
import {amendAttempt, createAttempt} from '../../store/records/append.js';
import {reopenStore} from '../../store/store.js';
import type {Runner} from '../runner.js';
import {listKeyLength, type Task} from './plan.js';

/** A task with all that it takes to run it. */
export type RunnableTask = Task & {runner: Runner; prompt: string; issue?: string};

/** `earlier` is the task's attempt from an earlier run of the list. */
export type TaskToQueue = {task: RunnableTask; earlier: Attempt | undefined};

export type QueuedTask = {task: RunnableTask; attempt: Attempt};

/** Held while a list is being run. `key` is the list's, or that of one of its tasks, as a record gives it. */
export function batchLock(repository: Repository, key: string): string {
	const listPart = key.replace(/-.*/su, '');
	const safeName = listPart.replaceAll(/\W/gu, '').slice(0, listKeyLength);
	return statePath(repository, 'locks', `batch-${safeName}`);
}

/** This clone's newest attempt at each task of a list, by the task's key. */
export async function attemptsOfList(project: Project, listKey: string): Promise<Map<string, Attempt>> {
	const store = await reopenStore(project.store);
	const {summaries} = await readSummaries(store, ['task', 'isOwn']);
	const oldestFirst = summaries.filter(({task, isOwn}) => isOwn && task?.startsWith(`${listKey}-`)).toReversed();
	const newestIds = new Map(oldestFirst.map(({task, id}) => [task, id]));
	const {attempts} = await loadAttempts(store, [...newestIds.values()]);
	return new Map(attempts.flatMap(attempt => attempt.task ? [[attempt.task.key, attempt]] : []));
}

/** `after` holds the ids of the attempts that this task waits for. */
async function queueTask(
	project: Project,
	{task, earlier}: TaskToQueue,
	{base, after}: {base: string; after: string[]},
): Promise<Attempt> {
	if (earlier && earlier.status !== 'discarded') {
		const needsReplanning = earlier.startedAt === undefined && String(earlier.task?.after) !== String(after);
		return needsReplanning
			? amendAttempt(project.store, earlier, {events: [{type: 'replanned', data: {after}}]})
			: earlier;
	}

	const invocation = await resolveInvocation(project, {...task.runner, prompt: task.prompt});
	const {intent} = await intentOf(project, earlier?.intent, invocation);
	const id = newId();
	return createAttempt(project.store, id, creationOf(project, id, {
		intent,
		...await describeInvocation(project, invocation),
		base,
		scope: task.scope,
		issue: task.issue,
		task: {key: task.key, number: task.number, after},
	}));
}

/** Gives each task an attempt: its earlier one, unless that was discarded. The tasks must be in dependency order. */
export async function queueTasks(project: Project, tasks: readonly TaskToQueue[], base: string): Promise<QueuedTask[]> {
	const queuedByKey = new Map<string, QueuedTask>();
	function attemptIdOf({key, name}: Task): string {
		const queued = queuedByKey.get(key);
		if (!queued) {
			throw new Error(`Task #${name} was not queued before the tasks that wait for it.`);
		}

		return queued.attempt.id;
	}

	for (const {task, earlier} of tasks) {
		const after = task.after.map(dependency => attemptIdOf(dependency));
		const attempt = await queueTask(project, {task, earlier}, {base, after});
		queuedByKey.set(task.key, {task, attempt});
	}

	return [...queuedByKey.values()];
}

/** Records why a task cannot start, unless its record says so already. */
export async function blockTask({store}: Project, attempt: Attempt, reason: string): Promise<Attempt> {
	if (attempt.startedAt !== undefined || attempt.endReason === reason) {
		return attempt;
	}

	return amendAttempt(store, attempt, {events: [{type: 'ended', data: {status: 'blocked', reason}}]});
}
