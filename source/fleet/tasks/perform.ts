// Sees one task through, from wherever its attempt stands: its run, further tries, its review and its pull request.
import {failureOf} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import {checkAttempt} from '../../attempts/run/checks.js';
import {timedOut} from '../../attempts/run/stopping.js';
import {hasChanges, currentReview, type Attempt} from '../../store/attempt.js';
import {Failure} from '../../system/failure.js';
import type {Forge} from '../forge/forge.js';
import {propose} from '../forge/propose.js';
import {reportingTo} from '../progress.js';
import {reviewAndFix, type ReviewOptions} from '../review/loop.js';
import type {Task} from './plan.js';
import {
	startQueued, tryAgain, type TryOptions, type TryRequest,
} from './tries.js';

export type TaskOptions = TryOptions & {
	retries: number;
	review?: Omit<ReviewOptions, 'signal'>;
	/** Open a pull request for each task that has a result. */
	forge?: Forge;
};

type TaskRequest = TryRequest & {options: TaskOptions};

const withoutReview = (attempt: Attempt): Attempt => ({...attempt, review: undefined});

/** A review's findings are no reason for another try: the review loop meets them. Nor is what is left for a person. */
const needsRun = (attempt: Attempt) =>
	attempt.status !== 'applied'
	&& attempt.needsPerson === undefined
	&& failureOf(withoutReview(attempt)) !== undefined;

const lacksChecks = (attempt: Attempt, {checks = []}: Task) =>
	attempt.status === 'succeeded' && attempt.checks.length < checks.length;

/** Whether a task's attempt has succeeded, and has nothing left to do. */
export const isFinished = (attempt: Attempt, task: Task) =>
	failureOf(attempt) === undefined && !lacksChecks(attempt, task);

function needsReview(attempt: Attempt, task: Task, {shouldFix}: Pick<ReviewOptions, 'shouldFix'>): boolean {
	const review = currentReview(attempt);
	const isDue = review === undefined || (shouldFix && review.verdict !== 'approved');
	return isDue && attempt.status === 'succeeded' && !attempt.needsPerson && isFinished(withoutReview(attempt), task);
}

const needsPullRequest = (attempt: Attempt, task: Task) =>
	attempt.outcome === 'succeeded' && hasChanges(attempt) && !lacksChecks(attempt, task) && !attempt.pullRequest;

async function runUntilSuccess(project: Project, found: Attempt, request: TaskRequest): Promise<Attempt> {
	const {task, options: {retries, timeout}, signal} = request;
	let attempt = found;
	if (task.checks && lacksChecks(attempt, task)) {
		const checked = await checkAttempt(project, attempt.id, task.checks, {signal, timeout});
		attempt = checked.attempt;
	}

	for (let tries = 0; tries <= retries && needsRun(attempt) && !signal.aborted; tries++) {
		const result = attempt.startedAt === undefined
			? await startQueued(project, attempt, request)
			: await tryAgain(project, attempt, request);
		attempt = result.attempt;
		if (result.isInterrupted && result.stopReason !== timedOut) {
			break;
		}
	}

	return attempt;
}

async function openPullRequest(project: Project, {id, shortId}: Attempt, forge: Forge): Promise<Attempt> {
	const outcome = await propose(project, id, {forge});
	if (outcome.kind === 'held') {
		throw new Failure(`No pull request was opened; git ait promote ${shortId} --pr says why.`);
	}

	return outcome.attempt;
}

export async function performTask(batchProject: Project, found: Attempt, request: TaskRequest): Promise<Attempt> {
	const {task, options: {review, forge}, signal, report} = request;
	const project = reportingTo(batchProject, report);
	let attempt = await runUntilSuccess(project, found, request);
	if (review && !signal.aborted && needsReview(attempt, task, review)) {
		attempt = await reviewAndFix(project, attempt.id, {...review, signal, report});
	}

	if (forge && !signal.aborted && needsPullRequest(attempt, task)) {
		report({state: 'proposing'});
		attempt = await openPullRequest(project, attempt, forge);
	}

	return attempt;
}
