// Sees one task through, from wherever its attempt stands: its run, further tries, its review and its pull request.
import {replaceCode} from '../../attempts/capture/replace-code.js';
import {saveWork} from '../../attempts/capture/save-work.js';
import {stopBackgroundProcesses, releaseWorkspace} from '../../attempts/cleanup/release.js';
import {withAttemptLock, withFinishedAttempt} from '../../attempts/locks.js';
import {failureOf} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import {checkAttempt} from '../../attempts/run/checks.js';
import {resolveInvocation, describeInvocation} from '../../attempts/run/invocation.js';
import {findLocalFiles} from '../../attempts/run/prepare-workspace.js';
import {resumeAttempt} from '../../attempts/run/resume.js';
import {runFirst, type RunOptions} from '../../attempts/run/run.js';
import type {StartingPoint} from '../../attempts/run/starting-point.js';
import {timedOut} from '../../attempts/run/stopping.js';
import type {RunResult} from '../../attempts/run/supervise.js';
import {anything} from '../../git/commands/refs.js';
import {blockQuote} from '../../memory/brief.js';
import {hasChanges, currentReview, type Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt, combine, type Amendment} from '../../store/records/append.js';
import {refName} from '../../store/refs/names.js';
import {readOutput} from '../../store/refs/transcript.js';
import {Failure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import type {Forge} from '../forge/forge.js';
import {propose} from '../forge/propose.js';
import {reportingTo, type Report} from '../progress.js';
import {reviewAndFix, type ReviewOptions} from '../review/loop.js';
import type {Task} from './plan.js';
import type {Assignment} from './queue.js';

export type TaskOptions = Pick<RunOptions, 'timeout' | 'noContext'> & {
	retries: number;
	review?: Omit<ReviewOptions, 'signal'>;
	/** Open a pull request for each task that has a result. */
	forge?: Forge;
};

export type Undertaking = {
	task: Assignment;
	options: TaskOptions;
	/** Its base has the results of the tasks before. */
	start: StartingPoint;
	signal: AbortSignal;
	report: Report;
};

const runOptionsOf = ({task, options: {timeout, noContext}, signal, report}: Undertaking, detail?: string): RunOptions => ({
	...task.runner,
	prompt: task.prompt,
	checks: task.checks,
	stdout: undefined,
	timeout,
	noContext,
	signal,
	onStart(attempt) {
		report({state: 'running', attempt, detail});
	},
});

async function startQueued(project: Project, {id}: Attempt, undertaking: Undertaking): Promise<RunResult> {
	const {start} = undertaking;
	const options = runOptionsOf(undertaking);
	const [invocation, localFiles, {intent}] = await Promise.all([resolveInvocation(project, options), findLocalFiles(project), reloadAttempt(project.store, id)]);
	const record = async (started: Amendment) => withAttemptLock(project, id, async attempt => {
		if (attempt.startedAt !== undefined || attempt.status === 'discarded') {
			throw new Failure(`${attempt.shortId} is ${attempt.status} by now.`);
		}

		const asked = await describeInvocation(project, invocation);
		const change = {
			base: start.base, head: start.base, commits: [], files: [],
		};
		const moved: Amendment = {events: [{type: 'captured', data: change}], facts: {code: {base: start.base, head: start.base}, foundations: [start.base]}, refs: [{ref: refName('code', id), to: start.base, from: anything}]};
		// The list may be run again with another agent.
		const events = started.events!.map(event => event.type === 'started' && asked.agent !== attempt.agent ? {...event, data: {...asked, prompt: undefined}} : event);
		return amendAttempt(project.store, attempt, combine(start.base === attempt.base ? undefined : moved, {...started, events}));
	});
	return runFirst(project, options, {
		id, invocation, start, localFiles, record, errand: {intent, prompt: options.prompt},
	});
}

/** A script is not told of its earlier edits, and might make them twice. They stay as a checkpoint. */
async function startOver(project: Project, id: string): Promise<void> {
	await withFinishedAttempt(project, id, async found => {
		const saved = await saveWork(project, found, 'before another try');
		const {base} = saved.attempt;
		if (hasChanges(saved.attempt)) {
			await replaceCode(project, saved, {
				base, head: base, commits: [], foreign: [],
			});
		}
	});
}

async function feedbackOn({store}: Project, attempt: Attempt): Promise<string> {
	const output = await readOutput(store, attempt) ?? '';
	const tail = output.trimEnd().split('\n').slice(-40).join('\n').slice(-3000);
	return `## The last try\n\nIt did not succeed: ${oneLine(failureOf(attempt) ?? '')}.\n${tail === '' ? '' : `\nThe end of its output:\n\n${blockQuote(tail, 3000)}\n`}`;
}

async function tryAgain(project: Project, attempt: Attempt, undertaking: Undertaking): Promise<RunResult> {
	// A batch that was killed leaves its agents running.
	await stopBackgroundProcesses(attempt);
	const options = runOptionsOf(undertaking, 'again');
	const [feedback, {adapter}] = await Promise.all([feedbackOn(project, attempt), resolveInvocation(project, options)]);
	if (!adapter) {
		await startOver(project, attempt.id);
	}

	// Its workspace may be one whose setup failed or was cut off.
	if (attempt.exitCode === undefined && !hasChanges(attempt)) {
		await withFinishedAttempt(project, attempt.id, async found => releaseWorkspace(project, await saveWork(project, found, 'before another try')));
	}

	return resumeAttempt(project, attempt.id, {...options, feedback, ...(adapter && {prompt: `${options.prompt}\n\n${feedback}`})});
}

/** A review's objections are the review loop's to meet, and what is left for a person stays left. */
const needsRun = (attempt: Attempt) => attempt.status !== 'applied' && attempt.needsPerson === undefined && failureOf({...attempt, review: undefined}) !== undefined;

const lacksChecks = (attempt: Attempt, {checks = []}: Task) => attempt.status === 'succeeded' && attempt.checks.length < checks.length;

/** Whether a task's attempt has nothing left to do, and has succeeded. */
export const isFinished = (attempt: Attempt, task: Task) => failureOf(attempt) === undefined && !lacksChecks(attempt, task);

async function runUntilSuccess(project: Project, found: Attempt, undertaking: Undertaking): Promise<Attempt> {
	const {task, options: {retries, timeout}, signal} = undertaking;
	let attempt = found;
	if (lacksChecks(attempt, task)) {
		({attempt} = await checkAttempt(project, attempt.id, task.checks!, {signal, timeout}));
	}

	for (let tries = 0; tries <= retries && needsRun(attempt) && !signal.aborted; tries++) {
		const result = await (attempt.startedAt === undefined ? startQueued : tryAgain)(project, attempt, undertaking);
		({attempt} = result);
		if (result.isInterrupted && result.stopReason !== timedOut) {
			break;
		}
	}

	return attempt;
}

export async function performTask(opened: Project, found: Attempt, undertaking: Undertaking): Promise<Attempt> {
	const {task, options: {review, forge}, signal, report} = undertaking;
	const project = reportingTo(opened, report);
	let attempt = await runUntilSuccess(project, found, undertaking);
	const isReviewDue = currentReview(attempt) === undefined || (review?.shouldFix === true && currentReview(attempt)?.verdict !== 'approved');
	if (review && isReviewDue && !signal.aborted && attempt.status === 'succeeded' && !attempt.needsPerson && isFinished({...attempt, review: undefined}, task)) {
		attempt = await reviewAndFix(project, attempt.id, {...review, signal, report});
	}

	if (forge && !signal.aborted && attempt.outcome === 'succeeded' && hasChanges(attempt) && !lacksChecks(attempt, task) && !attempt.pullRequest) {
		report({state: 'proposing'});
		const outcome = await propose(project, attempt.id, {forge});
		if (outcome.kind === 'held') {
			throw new Failure(`No pull request was opened; git ait promote ${attempt.shortId} --pr says why.`);
		}

		({attempt} = outcome);
	}

	return attempt;
}
