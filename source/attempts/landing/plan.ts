import {isAncestor, treeOf} from '../../git/commands/history.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Transition} from '../../store/refs/undo-points.js';
import {planCheckout, planOnTopOfEdits} from './checkout-plan.js';
import {held, type Held} from './obstacles.js';
import {planReplay, unlandedSince, type Step} from './replay.js';
import {checkoutObstacle, type Target} from './target.js';

export type LandingOptions = {
	squash?: boolean;
	/** For the squashed commit. */
	message?: string;
	/** Change the checkout's files and index, and leave committing to the user. */
	noCommit?: boolean;
	/** Skip the user's commit hooks. */
	noVerify?: boolean;
	dryRun?: boolean;
};

export type Ready = {kind: 'ready'; onto: string; steps: Step[]; transition: Transition | undefined};

export type Plan
	= | Ready
	/** The target has the change already. `commits` are those of the attempt's own that it has. */
		| {kind: 'present'; commits: string[]}
		| Held;

async function planChange(repository: Repository, attempt: Attempt, {tip, checkout}: Target, options: LandingOptions): Promise<Plan> {
	// A new branch starts where the attempt did, which for a dirty one is the commit under the snapshot.
	const onto = tip ?? await startingCommit(repository, attempt);
	const head = attempt.head!;
	const since = await unlandedSince(repository, attempt, onto);
	if (since === head || await isAncestor(repository, head, onto)) {
		return {kind: 'present', commits: since === head ? [] : attempt.commits};
	}

	const obstacle = checkout && await checkoutObstacle(checkout);
	if (obstacle) {
		return held(obstacle);
	}

	const replay = await planReplay(repository, attempt, {
		since, onto, squash: options.squash === true || options.noCommit === true || options.message !== undefined, message: options.message,
	});
	if (replay.kind === 'conflict') {
		const plan = checkout && attempt.dirty && options.noCommit ? await planOnTopOfEdits(repository, attempt, checkout) : held(replay);
		return plan.kind === 'held'
			? plan
			: {
				kind: 'ready', onto, steps: [], transition: plan.transition,
			};
	}

	const last = replay.steps.at(-1);
	if (!last) {
		return {kind: 'present', commits: []};
	}

	const plan = checkout && await planCheckout(repository, attempt, checkout, {from: await treeOf(repository, onto), to: last.tree});
	return plan?.kind === 'held'
		? plan
		: {
			kind: 'ready', onto, steps: options.noCommit ? [] : replay.steps, transition: plan?.transition,
		};
}

async function startingCommit(repository: Repository, {base, dirty, events}: Attempt): Promise<string> {
	const isSnapshot = dirty && events.some(event => event.type === 'created' && event.data.base === base);
	const {parents: [parent]} = isSnapshot ? await readCommit(repository, base) : {parents: []};
	return parent ?? base;
}

/** What landing an attempt would do. Nothing is changed, and no hook runs. */
export async function planLanding(repository: Repository, attempt: Attempt, target: Target, options: LandingOptions): Promise<Plan> {
	if (attempt.facts.rebase) {
		return held({kind: 'rebasing'});
	}

	const plan = await planChange(repository, attempt, target, options);
	// Merged into edits that hold it already, a change changes nothing.
	const {index, files} = (plan.kind === 'ready' && plan.steps.length === 0 ? plan.transition : undefined) ?? {};
	return index && files && index.from === index.to && files.from === files.to ? {kind: 'present', commits: []} : plan;
}
