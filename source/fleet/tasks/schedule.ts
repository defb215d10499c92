// Starts each task of a batch as soon as those before it have ended, and no task whose scope overlaps is running.
import {failureOf} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import type {StartingPoint} from '../../attempts/run/starting-point.js';
import {scopesOverlap} from '../../query/paths.js';
import type {Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {messageOf} from '../../system/failure.js';
import {firstLine} from '../../system/text/printable.js';
import {someOf} from '../../system/text/wording.js';
import {reportEnd, type Report} from '../progress.js';
import {combineResults} from './combine-results.js';
import {isFinished, performTask, type TaskOptions} from './perform.js';
import type {Task} from './plan.js';
import {blockTask, type QueuedTask} from './queue.js';

/** `failure` is absent for a task that succeeded. */
type Outcome = {attempt: Attempt; failure: string | undefined};

export type TaskResult = Outcome & {task: Task};

type ScheduledTask = QueuedTask & {report: Report};

type Batch = {
	options: TaskOptions & {jobs: number};
	start: StartingPoint;
	signal: AbortSignal;
};

type Base = {kind: 'found'; commit: string} | {kind: 'blocked'; reason: string};

/** A task that has not started yet starts from the batch's base, with the results of its dependencies merged in. */
async function findBase(
	project: Project,
	attempt: Attempt,
	batchBase: string,
	dependencies: readonly TaskResult[],
): Promise<Base> {
	if (attempt.startedAt !== undefined) {
		return {kind: 'found', commit: attempt.base};
	}

	const failed = dependencies.filter(({failure}) => failure !== undefined).map(({task}) => `#${task.name}`);
	if (failed.length > 0) {
		return {kind: 'blocked', reason: `${someOf(failed)} did not succeed`};
	}

	const combined = await combineResults(project, batchBase, dependencies.map(result => result.attempt));
	return combined.kind === 'conflict'
		? {kind: 'blocked', reason: `what it starts from conflicts in ${someOf(combined.paths)}`}
		: {kind: 'found', commit: combined.commit};
}

async function runTask(
	project: Project,
	{task, attempt: {id}, report}: ScheduledTask,
	{options, start, signal}: Batch,
	dependencies: readonly TaskResult[],
): Promise<Outcome> {
	const attempt = await reloadAttempt(project.store, id);
	const base = await findBase(project, attempt, start.base, dependencies);
	if (attempt.status === 'discarded' || attempt.isLive) {
		return {attempt, failure: failureOf(attempt)};
	}

	if (base.kind === 'blocked') {
		return {attempt: await blockTask(project, attempt, base.reason), failure: base.reason};
	}

	const ended = await performTask(project, attempt, {
		task, options, start: {...start, base: base.commit}, signal, report,
	});
	const failure = isFinished(ended, task) ? undefined : failureOf(ended) ?? 'its checks did not finish';
	return {attempt: ended, failure};
}

async function outcomeOfError({store}: Project, attempt: Attempt, error: unknown): Promise<Outcome> {
	const latest = await reloadAttempt(store, attempt.id).catch(() => attempt);
	return {attempt: latest, failure: firstLine(messageOf(error))};
}

function resultOfUnstarted({task, attempt}: ScheduledTask): TaskResult {
	return {task, attempt, failure: isFinished(attempt, task) ? undefined : 'the batch was interrupted'};
}

/** Resolves with a result for each task, in the order given. Whatever goes wrong with one task, the others go on. */
export async function runSchedule(
	project: Project,
	tasks: readonly ScheduledTask[],
	batch: Batch,
): Promise<TaskResult[]> {
	const running = new Map<Task, Promise<void>>();
	const resultsByKey = new Map<string, TaskResult>();

	function canStart(task: Task): boolean {
		const isWaiting = !resultsByKey.has(task.key) && !running.has(task);
		return isWaiting
			&& !batch.signal.aborted
			&& running.size < batch.options.jobs
			&& task.after.every(({key}) => resultsByKey.has(key))
			&& ![...running.keys()].some(other => scopesOverlap(other.scope ?? [], task.scope ?? []));
	}

	async function runAndReport(scheduled: ScheduledTask): Promise<void> {
		const {task, report} = scheduled;
		const dependencies = task.after.flatMap(({key}) => resultsByKey.get(key) ?? []);
		const {attempt, failure} = await runTask(project, scheduled, batch, dependencies)
			.catch(async (error: unknown) => outcomeOfError(project, scheduled.attempt, error));
		resultsByKey.set(task.key, {task, attempt, failure});
		reportEnd(report, attempt, failure);
	}

	function startWhatCanStart(): void {
		for (const scheduled of tasks) {
			if (canStart(scheduled.task)) {
				running.set(scheduled.task, runAndReport(scheduled).finally(() => running.delete(scheduled.task)));
			}
		}
	}

	startWhatCanStart();
	while (running.size > 0) {
		await Promise.race(running.values());
		startWhatCanStart();
	}

	return tasks.map(scheduled => resultsByKey.get(scheduled.task.key) ?? resultOfUnstarted(scheduled));
}
