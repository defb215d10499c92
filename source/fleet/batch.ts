// Runs a list of tasks, each as soon as those before it have succeeded and none that owns the same files is running.
import {failureOf} from '../attempts/objections.js';
import type {Project} from '../attempts/project.js';
import {chooseAdapter} from '../attempts/run/invocation.js';
import {findLocalFiles} from '../attempts/run/prepare-workspace.js';
import {findStartingPoint, type StartingPoint} from '../attempts/run/starting-point.js';
import {scopesOverlap} from '../query/paths.js';
import type {Attempt} from '../store/attempt.js';
import {reloadAttempt} from '../store/lookup.js';
import {usageFailure, messageOf, Failure} from '../system/failure.js';
import {tryLock} from '../system/files/lock.js';
import {mapConcurrently} from '../system/lists.js';
import {withAbortOnSignal} from '../system/process/interruption.js';
import {oneLine, firstLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';
import {expandIssue} from './forge/issues.js';
import {requirePushed} from './forge/propose.js';
import {reportEnd, type Report} from './progress.js';
import {parseRunner, verifyRunner, type Runner} from './runner.js';
import {isFinished, performTask, type TaskOptions} from './tasks/perform.js';
import {readTasks, listKey, type Task} from './tasks/plan.js';
import {
	attemptsOfList, combineResults, blockTask, batchLock, queueTask, type Assignment,
} from './tasks/queue.js';

export type BatchRequest = TaskOptions & Pick<Task, 'checks' | 'scope'> & {
	file: string;
	/** For tasks that name no agent. */
	runner: Runner | undefined;
	jobs: number;
	/** Take no notice of earlier runs of the list. */
	isAfresh: boolean;
};

export type PlannedTask = {task: Task; runner: Runner | undefined; earlier: Attempt | undefined; isDone: boolean};

/** Reads the list and what earlier runs made of it. Nothing is changed. */
export async function planBatch(project: Project, request: BatchRequest): Promise<PlannedTask[]> {
	const [tasks, {check}] = await Promise.all([readTasks(project.repository, request.file), project.settings()]);
	const attempts = request.isAfresh ? undefined : await attemptsOfList(project, listKey(project.repository, request.file));
	const plan = tasks.map(task => {
		const earlier = attempts?.get(task.key);
		task.checks ??= request.checks ?? check;
		task.scope ??= request.scope;
		return {
			task, runner: task.agent === undefined ? request.runner : parseRunner(task.agent), earlier, isDone: earlier !== undefined && isFinished(earlier, task),
		};
	});
	// A mistyped name is a fault of the plan. Whether the agent is installed matters only to a run.
	await Promise.all(plan.flatMap(async ({runner, isDone}) => runner && !isDone ? chooseAdapter(project, runner) : []));
	return plan;
}

async function assign(project: Project, {task, runner, earlier, isDone}: PlannedTask): Promise<Assignment> {
	if (isDone) {
		return {...task, runner: runner ?? {words: []}, prompt: earlier!.prompt ?? task.text};
	}

	if (!runner) {
		throw usageFailure(`Task #${oneLine(task.name)} has no agent; give --agent NAME, or a command after --.`);
	}

	await verifyRunner(project, runner, task.text);
	return {...task, runner, ...await expandIssue(project, task.text)};
}

/** `failure` is absent for a task that succeeded. */
export type TaskResult = {task: Task; attempt: Attempt; failure: string | undefined};

type Entry = {task: Assignment; attempt: Attempt; report: Report; result?: TaskResult};

class Schedule {
	readonly #running = new Map<Entry, Promise<void>>();

	constructor(private readonly project: Project, private readonly entries: Map<string, Entry>, private readonly setting: {request: BatchRequest; start: StartingPoint; signal: AbortSignal}) {}

	async run(): Promise<TaskResult[]> {
		const entries = [...this.entries.values()];
		do {
			for (const entry of entries.filter(entry => !entry.result && !this.#running.has(entry))) {
				if (this.#isReady(entry)) {
					this.#running.set(entry, this.#settle(entry).finally(() => this.#running.delete(entry)));
				}
			}
		} while (this.#running.size > 0 && await Promise.race(this.#running.values()).then(() => true));

		return entries.map(({task, attempt, result}) => result ?? {task, attempt, failure: isFinished(attempt, task) ? undefined : 'the batch was interrupted'});
	}

	#before({task}: Entry): Entry[] {
		return task.after.map(({key}) => this.entries.get(key)!);
	}

	#isReady(entry: Entry): boolean {
		const {request, signal} = this.setting;
		const isCrowded = [...this.#running.keys()].some(other => scopesOverlap(other.task.scope ?? [], entry.task.scope ?? []));
		return !signal.aborted && this.#running.size < request.jobs && !isCrowded && this.#before(entry).every(({result}) => result);
	}

	async #perform(entry: Entry): Promise<{attempt: Attempt; failure?: string}> {
		const {project} = this;
		const {request, start, signal} = this.setting;
		const {task, report} = entry;
		const attempt = await reloadAttempt(project.store, entry.attempt.id);
		const before = this.#before(entry);
		const failed = before.filter(({result}) => result!.failure !== undefined).map(other => `#${other.task.name}`);
		const base = attempt.startedAt === undefined && failed.length === 0 ? await combineResults(project, start.base, before.map(({result}) => result!.attempt)) : attempt.base;
		if (attempt.status === 'discarded' || attempt.isLive) {
			return {attempt, failure: failureOf(attempt)};
		}

		if (typeof base === 'object' || (failed.length > 0 && attempt.startedAt === undefined)) {
			const failure = typeof base === 'object' ? `what it starts from conflicts in ${someOf(base.conflicts)}` : `${someOf(failed)} did not succeed`;
			return {attempt: await blockTask(project, attempt, failure), failure};
		}

		const done = await performTask(project, attempt, {
			task, options: request, start: {...start, base}, signal, report,
		});
		return {attempt: done, failure: isFinished(done, task) ? undefined : failureOf(done) ?? 'its checks did not finish'};
	}

	/** Whatever goes wrong with one task, the others go on. */
	async #settle(entry: Entry): Promise<void> {
		const {attempt, failure} = await this.#perform(entry).catch(async (error: unknown) =>
			({attempt: await reloadAttempt(this.project.store, entry.attempt.id).catch(() => entry.attempt), failure: firstLine(messageOf(error))}));
		entry.result = {task: entry.task, attempt, failure};
		reportEnd(entry.report, attempt, failure);
	}
}

/** `onReady` is called once every task has its attempt, and returns where each reports. */
export async function runBatch(project: Project, request: BatchRequest, onReady: (tasks: Array<{task: Task; attempt: Attempt}>) => Report[]): Promise<TaskResult[]> {
	const release = tryLock(batchLock(project.repository, listKey(project.repository, request.file)));
	if (!release) {
		throw new Failure(`The tasks of ${oneLine(request.file)} are being run already; git ait list shows how far they are.`);
	}

	try {
		const [plan, start] = await Promise.all([planBatch(project, request), findStartingPoint(project, {}), findLocalFiles(project)]);
		const tasks = await mapConcurrently(plan, 4, async planned => assign(project, planned));
		await (request.review && verifyRunner(project, request.review.reviewer, 'Review'));
		await (request.forge && requirePushed(project.repository, start.base));
		return await withAbortOnSignal(async signal => {
			const queued = new Map<string, {task: Assignment; attempt: Attempt}>();
			for (const [index, task] of tasks.entries()) {
				const after = task.after.map(({key}) => queued.get(key)!.attempt.id);
				queued.set(task.key, {task, attempt: await queueTask(project, task, {base: start.base, after, earlier: plan[index]!.earlier})});
			}

			const reports = onReady([...queued.values()]);
			const entries = new Map([...queued].map(([key, entry], index) => [key, {...entry, report: reports[index]!}]));
			return new Schedule(project, entries, {request, start, signal}).run();
		});
	} finally {
		release();
	}
}
