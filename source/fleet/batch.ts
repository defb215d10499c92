// Runs a list of tasks as attempts. Run again, it takes the list up where it was left.
//
//   tasks/plan.ts       reads a task file (markdown.ts, yaml.ts), checks it and puts it in order
//   tasks/queue.ts      gives each task its attempt
//   tasks/schedule.ts   decides when each task starts, and from which commit
//   tasks/perform.ts    runs one task: its tries, its review and its pull request
import type {Project} from '../attempts/project.js';
import {chooseAdapter} from '../attempts/run/invocation.js';
import {findCommittedStart} from '../attempts/run/starting-point.js';
import type {Attempt} from '../store/attempt.js';
import {usageFailure, Failure} from '../system/failure.js';
import {tryLock} from '../system/files/lock.js';
import {mapConcurrently} from '../system/lists.js';
import {withAbortOnSignal} from '../system/process/interruption.js';
import {oneLine} from '../system/text/printable.js';
import {expandIssue} from './forge/issues.js';
import {requirePushed} from './forge/safe-to-push.js';
import type {CommentChoice} from './forge/writers.js';
import {withReports, type Report} from './progress.js';
import {parseRunner, verifyRunner, type Runner} from './runner.js';
import {isFinished, type TaskOptions} from './tasks/perform.js';
import {readTasks, listKey, type Task} from './tasks/plan.js';
import {
	attemptsOfList, batchLock, queueTasks, type RunnableTask, type TaskToQueue,
} from './tasks/queue.js';
import {runSchedule, type TaskResult} from './tasks/schedule.js';

export type BatchRequest = TaskOptions & CommentChoice & Pick<Task, 'checks' | 'scope'> & {
	file: string;
	/** For tasks that name no agent. */
	runner: Runner | undefined;
	jobs: number;
	/** Take no notice of earlier runs of the list. */
	isAfresh: boolean;
};

export type PlannedTask = {
	task: Task;
	runner: Runner | undefined;
	/** The task's attempt from an earlier run of the list. */
	earlier: Attempt | undefined;
	isDone: boolean;
};

const tasksPreparedAtOnce = 4;

/** Reads the list and what earlier runs made of it. Nothing is changed. */
export async function planBatch(project: Project, request: BatchRequest): Promise<PlannedTask[]> {
	const {repository} = project;
	const [tasks, settings] = await Promise.all([
		readTasks(repository, request.file, project.notify),
		project.settings(),
	]);
	const attempts = request.isAfresh ? undefined : await attemptsOfList(project, listKey(repository, request.file));
	const plan = tasks.map(task => {
		task.checks ??= request.checks ?? settings.check;
		task.scope ??= request.scope;
		const earlier = attempts?.get(task.key);
		return {
			task,
			runner: task.agent === undefined ? request.runner : parseRunner(task.agent),
			earlier,
			isDone: earlier !== undefined && isFinished(earlier, task),
		};
	});

	// A mistyped agent is a fault of the plan. Whether the agent is installed matters only to a run.
	const runnersNeeded = plan.filter(({isDone}) => !isDone).flatMap(({runner}) => runner ?? []);
	await Promise.all(runnersNeeded.map(async runner => chooseAdapter(project, runner)));
	return plan;
}

async function makeRunnable(project: Project, planned: PlannedTask, choice: CommentChoice): Promise<RunnableTask> {
	const {task, runner, earlier, isDone} = planned;
	if (earlier && isDone) {
		return {...task, runner: runner ?? {words: []}, prompt: earlier.prompt ?? task.text};
	}

	if (!runner) {
		throw usageFailure(`Task #${oneLine(task.name)} has no agent; give --agent NAME, or a command after --.`);
	}

	await verifyRunner(project, runner, task.text);
	return {...task, runner, ...await expandIssue(project, task.text, choice)};
}

/** Does all that can refuse the batch, before any attempt is made. */
async function prepareBatch(project: Project, request: BatchRequest) {
	const [plan, start] = await Promise.all([planBatch(project, request), findCommittedStart(project)]);
	const tasks = await mapConcurrently(plan, tasksPreparedAtOnce, async (planned): Promise<TaskToQueue> => ({
		task: await makeRunnable(project, planned, request),
		earlier: planned.earlier,
	}));
	if (request.review) {
		await verifyRunner(project, request.review.reviewer, 'Review');
	}

	if (request.forge) {
		await requirePushed(project.repository, start.base);
	}

	return {tasks, start};
}

/** `onReady` is called once every task has its attempt, and returns where each reports its progress. */
export async function runBatch(
	project: Project,
	request: BatchRequest,
	onReady: (tasks: Array<{task: Task; attempt: Attempt}>) => Report[],
): Promise<TaskResult[]> {
	const release = tryLock(batchLock(project.repository, listKey(project.repository, request.file)));
	if (!release) {
		const file = oneLine(request.file);
		throw new Failure(`The tasks of ${file} are being run already; git ait list shows how far they are.`);
	}

	try {
		const {tasks, start} = await prepareBatch(project, request);
		return await withAbortOnSignal(async signal => {
			const queued = await queueTasks(project, tasks, start.base);
			return runSchedule(project, withReports(queued, onReady(queued)), {options: request, start, signal});
		});
	} finally {
		release();
	}
}
