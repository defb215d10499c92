// A local merge queue. Each attempt is replayed on the branch as it is by then, checked there, and applied.
import {doubtFromReaches} from '../attempts/landing/check-doubts.js';
import {landAttempt, type LandingOutcome} from '../attempts/landing/land.js';
import {held, type Obstacle} from '../attempts/landing/obstacles.js';
import type {LandingOptions} from '../attempts/landing/plan.js';
import {rebaseAttempt} from '../attempts/landing/rebase.js';
import {targetIn} from '../attempts/landing/target.js';
import {objectionTo} from '../attempts/objections.js';
import type {Project} from '../attempts/project.js';
import {checkAttempt, knownChecks} from '../attempts/run/checks.js';
import type {Attempt} from '../store/attempt.js';
import {Failure} from '../system/failure.js';
import {mapConcurrently} from '../system/lists.js';
import {withAbortOnSignal} from '../system/process/interruption.js';
import {userCheckout} from '../workspace/user-checkout.js';
import {inDependencyOrder} from './dependency-order.js';

type QueueRequest = LandingOptions & {
	checks: string[];
	onOutcome: (outcome: LandingOutcome) => void;
};

/** How often an attempt is tried while the branch keeps moving under it. */
const maxTries = 3;

/** Replays the attempt on the target and runs its checks there. Resolves with an outcome only if that holds it. */
async function checkOnTarget(
	project: Project,
	{attempt: {id}, target}: LandingOutcome,
	commands: string[],
	signal: AbortSignal,
): Promise<LandingOutcome | undefined> {
	if (target.tip === undefined) {
		throw new Error(`${target.ref} has no commit on which to replay an attempt.`);
	}

	await rebaseAttempt(project, id, target.tip);
	const {attempt, isComplete} = await checkAttempt(project, id, commands, {signal});
	if (!isComplete) {
		return {...held({kind: 'interrupted'}), attempt, target};
	}

	const failed = attempt.checks.find(({passed}) => !passed);
	if (failed) {
		return {...held({kind: 'check', command: failed.command}), attempt, target};
	}

	// The plan has looked for flaws, in only the part that is left to land.
	const reason = objectionTo({...attempt, flaws: undefined}) ?? doubtFromReaches(project.repository, attempt);
	return reason === undefined ? undefined : {...held({kind: 'objection', reason}), attempt, target};
}

async function checkAndLand(
	project: Project,
	id: string,
	{checks: givenChecks, ...request}: QueueRequest,
	signal: AbortSignal,
): Promise<LandingOutcome> {
	const planned = await landAttempt(project, id, {...request, dryRun: true});
	if (planned.kind === 'held' && planned.obstacle.kind === 'unfinished') {
		return planned;
	}

	const {attempt, target} = planned;
	const commands = givenChecks.length > 0 ? givenChecks : await knownChecks(project, attempt);

	// Checks given to `land` replace all earlier ones, and a check that is about to run again may pass this time.
	const asRecorded = await project.store.redactor.redactAll(commands);
	const standingChecks = givenChecks.length > 0
		? []
		: attempt.checks.filter(({command}) => !commands.includes(command) && !asRecorded.includes(command));
	const objection = objectionTo({...attempt, checks: standingChecks, flaws: undefined});
	if (objection !== undefined && planned.kind !== 'present') {
		return {...held({kind: 'objection', reason: objection}), attempt, target};
	}

	if (request.dryRun === true || planned.kind === 'held') {
		return planned;
	}

	const needsChecking = planned.kind === 'ready' && commands.length > 0;
	const heldByChecks = needsChecking ? await checkOnTarget(project, planned, commands, signal) : undefined;
	return heldByChecks ?? landAttempt(project, id, {...request, expectedTip: target.tip});
}

async function hold({repository}: Project, attempt: Attempt, obstacle: Obstacle): Promise<LandingOutcome> {
	return {...held(obstacle), attempt, target: await targetIn(userCheckout(repository))};
}

/** A `Failure` holds this attempt, and does not end the queue. */
async function landOrHold(
	project: Project,
	attempt: Attempt,
	request: QueueRequest,
	signal: AbortSignal,
): Promise<LandingOutcome> {
	if (signal.aborted) {
		return hold(project, attempt, {kind: 'interrupted'});
	}

	try {
		return await checkAndLand(project, attempt.id, request, signal);
	} catch (error) {
		if (error instanceof Failure) {
			return hold(project, attempt, {kind: 'objection', reason: error.bare.message});
		}

		throw error;
	}
}

const hasBranchMoved = (outcome: LandingOutcome) => outcome.kind === 'held' && outcome.obstacle.kind === 'moved';

/** Each after the attempts that it builds on. Any that are caught in a cycle come last. */
function landingOrder(attempts: readonly Attempt[]): Attempt[] {
	const ordered = inDependencyOrder(attempts, ({task}) => attempts.filter(({id}) => task?.after.includes(id)));
	return [...new Set([...ordered, ...attempts])];
}

/** An attempt that is held does not stop the others, except those that build on it. */
export async function landInTurn(
	project: Project,
	attempts: readonly Attempt[],
	request: QueueRequest,
): Promise<LandingOutcome[]> {
	const queue = landingOrder(attempts);
	return withAbortOnSignal(async signal => mapConcurrently(queue, 1, async attempt => {
		let outcome = await landOrHold(project, attempt, request, signal);
		for (let tries = 1; tries < maxTries && hasBranchMoved(outcome); tries++) {
			outcome = await landOrHold(project, attempt, request, signal);
		}

		request.onOutcome(outcome);
		return outcome;
	}));
}
