// A local merge queue. Each attempt is replayed on the branch as it is by then, checked there, and applied.
import {landAttempt, type LandingOutcome} from '../attempts/landing/land.js';
import {held, type Obstacle} from '../attempts/landing/obstacles.js';
import type {LandingOptions} from '../attempts/landing/plan.js';
import {rebaseAttempt} from '../attempts/landing/rebase.js';
import {targetIn} from '../attempts/landing/target.js';
import {objectionTo} from '../attempts/objections.js';
import type {Project} from '../attempts/project.js';
import {checkAttempt} from '../attempts/run/checks.js';
import type {Attempt} from '../store/attempt.js';
import {readLastCommand} from '../store/last-command.js';
import {Failure} from '../system/failure.js';
import {mapConcurrently} from '../system/lists.js';
import {withAbortOnSignal} from '../system/process/interruption.js';
import {userCheckout} from '../workspace/user-checkout.js';
import {inDependencyOrder} from './tasks/plan.js';

export type QueueRequest = LandingOptions & {checks: string[]; onOutcome: (outcome: LandingOutcome) => void};

const maxRounds = 3;

/** A record's own check commands are never run: only those given now, set for the project, or given to its run in this clone. */
async function checksFor(project: Project, {id, agent}: Attempt, given: string[]): Promise<string[]> {
	const {check, untrusted} = await project.settings();
	const commands = given.length > 0 ? given : [...new Set([...readLastCommand(project.repository, id, agent)?.checks ?? [], ...check])];
	if (commands.length === 0 && untrusted.includes('check')) {
		throw new Failure('the check in the settings is not trusted, so it cannot run');
	}

	return commands;
}

async function landOne(project: Project, id: string, {checks, ...request}: QueueRequest, signal: AbortSignal): Promise<LandingOutcome> {
	const planned = await landAttempt(project, id, {...request, dryRun: true});
	const {attempt, target} = planned;
	const commands = await checksFor(project, attempt, checks);
	// A check that is about to run again may pass now.
	const objection = objectionTo({...attempt, checks: attempt.checks.filter(({command}) => !commands.includes(command) && checks.length === 0)});
	if (objection !== undefined && planned.kind !== 'present') {
		return {...held({kind: 'objection', reason: objection}), attempt, target};
	}

	if (request.dryRun === true || planned.kind === 'held') {
		return planned;
	}

	if (planned.kind === 'ready' && commands.length > 0) {
		await rebaseAttempt(project, id, target.tip!);
		const checked = await checkAttempt(project, id, commands, {signal});
		const failed = checked.attempt.checks.find(({passed}) => !passed);
		if (failed ?? !checked.isComplete) {
			return {...held(checked.isComplete ? {kind: 'check', command: failed!.command} : {kind: 'interrupted'}), attempt: checked.attempt, target};
		}
	}

	return landAttempt(project, id, {...request, expectedTip: target.tip});
}

/** One that is held does not stop the others, except those that build on it. */
export async function landInTurn(project: Project, attempts: readonly Attempt[], request: QueueRequest): Promise<LandingOutcome[]> {
	const ordered = inDependencyOrder(attempts, ({task}) => attempts.filter(({id}) => task?.after.includes(id)));
	return withAbortOnSignal(async signal => mapConcurrently([...new Set([...ordered, ...attempts])], 1, async attempt => {
		const hold = async (obstacle: Obstacle) => ({...held(obstacle), attempt, target: await targetIn(userCheckout(project.repository))});
		let outcome: LandingOutcome;
		let rounds = 0;
		do {
			outcome = await (signal.aborted
				? hold({kind: 'interrupted'})
				: landOne(project, attempt.id, request, signal).catch(async (error: unknown) => {
					if (error instanceof Failure) {
						return hold({kind: 'objection', reason: error.bare.message});
					}

					throw error;
				}));
		} while (outcome.kind === 'held' && outcome.obstacle.kind === 'moved' && ++rounds < maxRounds);

		request.onOutcome(outcome);
		return outcome;
	}));
}
