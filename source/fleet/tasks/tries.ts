// One try at a task: the first, which starts its queued attempt, or a further one, which is told what went wrong.
import {replaceCode} from '../../attempts/capture/replace-code.js';
import {saveWork} from '../../attempts/capture/save-work.js';
import {stopBackgroundProcesses, releaseWorkspace} from '../../attempts/cleanup/release.js';
import {withAttemptLock, withFinishedAttempt} from '../../attempts/locks.js';
import {failureOf} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import {resolveInvocation, describeInvocation, type Invocation} from '../../attempts/run/invocation.js';
import {findLocalFiles} from '../../attempts/local-files.js';
import {resumeAttempt} from '../../attempts/run/resume.js';
import {runFirst} from '../../attempts/run/first-run.js';
import type {RunOptions} from '../../attempts/run/plan.js';
import type {StartingPoint} from '../../attempts/run/starting-point.js';
import type {RunResult} from '../../attempts/run/supervise.js';
import {anything} from '../../git/commands/refs.js';
import {blockQuote} from '../../memory/brief.js';
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt, combine, type Amendment} from '../../store/records/append.js';
import {refName} from '../../store/refs/names.js';
import {readOutput} from '../../store/refs/transcript.js';
import {Failure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import type {Report} from '../progress.js';
import type {RunnableTask} from './queue.js';

export type TryOptions = Pick<RunOptions, 'timeout' | 'noContext'>;

export type TryRequest = {
	task: RunnableTask;
	options: TryOptions;
	/** Its base has the results of the tasks that this one comes after. */
	start: StartingPoint;
	signal: AbortSignal;
	report: Report;
};

const feedbackOutputLines = 40;
const feedbackOutputLength = 3000;
const checkpointReason = 'before another try';

const runOptionsOf = ({task, options, signal, report}: TryRequest, detail?: string): RunOptions => ({
	...task.runner,
	prompt: task.prompt,
	checks: task.checks,
	stdout: undefined,
	timeout: options.timeout,
	noContext: options.noContext,
	signal,
	onStart(attempt) {
		report({state: 'running', attempt, detail});
	},
});

/** Moves an attempt that has not started from the base on which it was queued to another. */
function moveToBase(id: string, base: string): Amendment {
	const noChange = {
		base, head: base, commits: [], files: [],
	};
	return {
		events: [{type: 'captured', data: noChange}],
		facts: {code: {base, head: base}, foundations: [base]},
		refs: [{ref: refName('code', id), to: base, from: anything}],
	};
}

async function recordStart(
	project: Project,
	attempt: Attempt,
	started: Amendment,
	{invocation, base}: {invocation: Invocation; base: string},
): Promise<Attempt> {
	if (attempt.startedAt !== undefined || attempt.status === 'discarded') {
		throw new Failure(`${attempt.shortId} is ${attempt.status} by now.`);
	}

	// The list may be run again with another agent than the one for which the attempt was queued.
	const described = await describeInvocation(project, invocation);
	const hasNewAgent = described.agent !== attempt.agent;
	const events = started.events?.map(event =>
		hasNewAgent && event.type === 'started' ? {...event, data: {...described, prompt: undefined}} : event);
	const move = base === attempt.base ? undefined : moveToBase(attempt.id, base);
	return amendAttempt(project.store, attempt, combine(move, {...started, events}));
}

export async function startQueued(project: Project, {id}: Attempt, request: TryRequest): Promise<RunResult> {
	const {start} = request;
	const options = runOptionsOf(request);
	const [invocation, localFiles, {intent}] = await Promise.all([
		resolveInvocation(project, options),
		findLocalFiles(project),
		reloadAttempt(project.store, id),
	]);
	const record = async (started: Amendment) => withAttemptLock(project, id, async attempt =>
		recordStart(project, attempt, started, {invocation, base: start.base}));
	return runFirst(project, options, {
		id, invocation, start, localFiles, record, task: {intent, prompt: options.prompt},
	});
}

/** Takes the attempt's files back to its base. Its edits stay as a checkpoint. */
async function resetToBase(project: Project, id: string): Promise<void> {
	await withFinishedAttempt(project, id, async found => {
		const saved = await saveWork(project, found, checkpointReason);
		const {base} = saved.attempt;
		if (hasChanges(saved.attempt)) {
			await replaceCode(project, saved, {
				base, head: base, commits: [], foreign: [],
			});
		}
	});
}

async function dropWorkspace(project: Project, id: string): Promise<void> {
	await withFinishedAttempt(project, id, async found => {
		await releaseWorkspace(project, await saveWork(project, found, checkpointReason));
	});
}

async function describeLastTry({store}: Project, attempt: Attempt): Promise<string> {
	const output = await readOutput(store, attempt) ?? '';
	const lastLines = output.trimEnd().split('\n').slice(-feedbackOutputLines);
	const tail = lastLines.join('\n').slice(-feedbackOutputLength);
	const summary = `## The last try\n\nIt did not succeed: ${oneLine(failureOf(attempt) ?? '')}.\n`;
	return tail === '' ? summary : `${summary}\nThe end of its output:\n\n${blockQuote(tail, feedbackOutputLength)}\n`;
}

export async function tryAgain(project: Project, attempt: Attempt, request: TryRequest): Promise<RunResult> {
	// A batch that was killed leaves its agents running.
	await stopBackgroundProcesses(attempt);
	const options = runOptionsOf(request, 'again');
	const [feedback, {adapter}] = await Promise.all([
		describeLastTry(project, attempt),
		resolveInvocation(project, options),
	]);

	// Unlike an agent, a plain command is not told of its earlier edits, and might make them twice.
	if (!adapter) {
		await resetToBase(project, attempt.id);
	}

	// The command never exited and changed nothing, so the workspace's setup may have failed or been cut off.
	if (attempt.exitCode === undefined && !hasChanges(attempt)) {
		await dropWorkspace(project, attempt.id);
	}

	const prompt = adapter ? `${options.prompt}\n\n${feedback}` : options.prompt;
	return resumeAttempt(project, attempt.id, {...options, feedback, prompt});
}
