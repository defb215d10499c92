// Works out what a landing would do: which commits to make, and how the checkout has to change.
import {detailedChanges} from '../../git/commands/diff.js';
import {isAncestor} from '../../git/commands/merge-base.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Transition} from '../../store/refs/undo-points.js';
import {findFlaws, recordedUnfinished} from '../capture/flaws.js';
import {snapshotMessage} from '../capture/scan-code.js';
import {planCheckout, planOnTopOfEdits, type CheckoutPlan} from './checkout-plan.js';
import {held, type Held, type Obstacle} from './obstacles.js';
import {capturedHead, planReplay, type Step} from './replay.js';
import {checkoutObstacle, type Target} from './target.js';
import {unlandedSince} from './unlanded.js';

export type LandingOptions = {
	squash?: boolean;
	/** For the squashed commit. */
	message?: string;
	/** Change the checkout's files and index, and leave committing to the user. */
	noCommit?: boolean;
	/** Skip the user's commit hooks. */
	noVerify?: boolean;
	/** Land it although it looks unfinished. */
	force?: boolean;
	dryRun?: boolean;
	/** Uncommitted edits to its files do not hold it, if the two merge cleanly. */
	mergesEdits?: boolean;
};

export type LandingRequest = LandingOptions & {
	/** The branch to promote to. Without one, the attempt is applied to what is checked out. */
	branch?: string;
	/** Hold it unless the target is still at this commit. */
	expectedTip?: string;
	/** Land only this much of it: the change between two trees, or commits, that a person has picked. */
	pick?: {from: string; to: string};
	/** It may still be running. What it has so far lands. */
	now?: boolean;
};

export type ReadyPlan = {
	kind: 'ready';
	onto: string;
	/** Empty if committing is left to the user. */
	steps: Step[];
	/** Absent if the branch is not checked out. */
	transition: Transition | undefined;
	/** What lands, as two trees or commits. */
	change: {from: string; to: string};
};

export type Plan
	= | ReadyPlan
	/** The target has the change already. `commits` are those of the attempt's own that it has. */
		| {kind: 'present'; commits: string[]}
		| Held;

/** A new branch starts where the attempt did. If that was a snapshot of uncommitted edits, it starts just under it. */
async function startOfNewBranch(repository: Repository, {base, dirty}: Attempt): Promise<string> {
	if (!dirty) {
		return base;
	}

	const {parents: [parent = base], message} = await readCommit(repository, base);
	return message.trim() === snapshotMessage ? parent : base;
}

/** The commits are read again, since a record by an older version names no flaws, and a part may have landed before. */
async function flawObstacle(repository: Repository, attempt: Attempt, since: string): Promise<Obstacle | undefined> {
	const head = capturedHead(attempt);
	const changes = await detailedChanges(repository, since, head);
	const [first, ...others] = await findFlaws(repository, {head, unfinished: recordedUnfinished(attempt)}, changes);
	return first ? {kind: 'unfinished', flaws: [first, ...others]} : undefined;
}

function readyUnlessHeld(plan: Pick<ReadyPlan, 'onto' | 'steps' | 'change'>, checkoutPlan?: CheckoutPlan): Plan {
	if (checkoutPlan?.kind === 'held') {
		return checkoutPlan;
	}

	return {kind: 'ready', ...plan, transition: checkoutPlan?.transition};
}

/** An attempt that was started from uncommitted edits is always merged into them. */
export const mergingOf = ({dirty, facts}: Attempt, {mergesEdits}: LandingOptions) =>
	({mergesEdits: mergesEdits === true || (dirty === true && facts.isOwn === true)});

/** `since` is the commit after which the change begins, where the caller knows it. */
type PlanOptions = LandingOptions & {since?: string};

async function planChange(
	repository: Repository,
	attempt: Attempt,
	{tip, checkout}: Target,
	options: PlanOptions,
): Promise<Plan> {
	const onto = tip ?? await startOfNewBranch(repository, attempt);
	const head = capturedHead(attempt);
	const since = options.since ?? await unlandedSince(repository, attempt, onto);
	if (since === head) {
		return {kind: 'present', commits: []};
	}

	if (await isAncestor(repository, head, onto)) {
		return {kind: 'present', commits: attempt.commits};
	}

	const ofAttempt = options.force ? undefined : await flawObstacle(repository, attempt, since);
	const obstacle = ofAttempt ?? (checkout ? await checkoutObstacle(checkout) : undefined);
	if (obstacle) {
		return held(obstacle);
	}

	const {message, noCommit} = options;
	const squash = options.squash === true || noCommit === true || message !== undefined;
	const replay = await planReplay(repository, attempt, {
		since, onto, squash, message,
	});
	if (replay.kind === 'conflict') {
		// A change that conflicts with the branch may still fit the uncommitted edits that it was started from.
		const change = {from: since, to: head};
		return checkout && attempt.dirty && noCommit
			? readyUnlessHeld({onto, steps: [], change}, await planOnTopOfEdits(repository, attempt, checkout))
			: held(replay);
	}

	const last = replay.steps.at(-1);
	if (!last) {
		return {kind: 'present', commits: []};
	}

	const change = {from: await treeOf(repository, onto), to: last.tree};
	const checkoutPlan = checkout && await planCheckout(repository, checkout, change, mergingOf(attempt, options));
	return readyUnlessHeld({onto, steps: noCommit ? [] : replay.steps, change}, checkoutPlan);
}

/** True of a change that is merged into uncommitted edits which hold it already. */
function changesNothing(plan: Plan): boolean {
	if (plan.kind !== 'ready' || plan.steps.length > 0 || !plan.transition) {
		return false;
	}

	const {index, files} = plan.transition;
	return index.from === index.to && files.from === files.to;
}

/** What landing an attempt would do. Nothing is changed, and no hook runs. */
export async function planLanding(
	repository: Repository,
	attempt: Attempt,
	target: Target,
	options: PlanOptions,
): Promise<Plan> {
	if (attempt.facts.rebase) {
		return held({kind: 'rebasing'});
	}

	const plan = await planChange(repository, attempt, target, options);
	return changesNothing(plan) ? {kind: 'present', commits: []} : plan;
}
