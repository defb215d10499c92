// Carries out a planned landing. All that can refuse it comes first, while the user's branch and files are untouched.
import {treeOf} from '../../git/commands/revision-range.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {attributedEvents} from '../../provenance/attribution.js';
import {awaitCommits} from '../../provenance/hook-hints.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {amendAttempt} from '../../store/records/append.js';
import type {MovePoint, Transition} from '../../store/refs/undo-points.js';
import type {Interruption} from '../../system/process/interruption.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import type {Project} from '../project.js';
import {withAssistedBy} from './assisted-by.js';
import {planCheckout, type CheckoutPlan} from './checkout-plan.js';
import {runPostCommitHook} from './commit-hooks.js';
import {makeCommits, type Committed} from './commit.js';
import {dropHookChanges, takeInHookChanges} from './hook-changes.js';
import {checkoutName, makeMove} from './journal.js';
import {held, type Held} from './obstacles.js';
import type {Part} from './part.js';
import {mergingOf, type LandingRequest, type ReadyPlan} from './plan.js';
import {capturedHead} from './replay.js';
import type {Target} from './target.js';

export type Landing = {
	attempt: Attempt;
	target: Target;
	request: LandingRequest;
	interruption: Interruption;
	/** Present if less than the whole attempt lands. */
	part?: Part;
};

type Applied = {kind: 'applied'; commits: string[]; attempt: Attempt};

/** Nothing if the plan has no commits, as with `--no-commit`. */
async function commitPlan(project: Project, landing: Landing, plan: ReadyPlan): Promise<Committed | Held | undefined> {
	if (plan.steps.length === 0) {
		return undefined;
	}

	return makeCommits(project, {
		ref: landing.target.ref,
		onto: plan.onto,
		steps: await withAssistedBy(project, landing.attempt, plan.steps),
		checkout: landing.target.checkout ?? userCheckout(project.repository),
		runsHooks: !landing.request.noVerify,
	});
}

/** Hooks and signing take time, in which the user may edit; and a hook may have changed other files. */
async function replanCheckout(
	repository: Repository,
	{attempt, target: {checkout}, request}: Landing,
	plan: ReadyPlan,
	committed: Committed | undefined,
): Promise<CheckoutPlan | ReadyPlan> {
	if (!committed || !checkout) {
		return plan;
	}

	const change = {from: await treeOf(repository, plan.onto), to: committed.tree};
	return planCheckout(repository, checkout, change, mergingOf(attempt, request));
}

function describeMove(
	repository: Repository,
	{attempt, target, request, part}: Landing,
	commits: string[],
	{transition, withHookChanges}: {transition: Transition | undefined; withHookChanges: Attempt | undefined},
): MovePoint {
	const {checkout, ref, tip} = target;
	const point = {
		id: newId(),
		attempt: attempt.id,
		time: new Date().toISOString(),
		commits,
		move: {
			ref,
			from: tip,
			to: commits.at(-1) ?? tip,
			checkout: checkout && transition
				? {gitDirectory: checkoutName(repository, checkout), transition}
				: undefined,
		},
	};
	if (part) {
		return {
			...point, kind: 'apply-part', head: attempt.head ?? attempt.base, taken: capturedHead(part.code),
		};
	}

	return {
		...point,
		kind: request.branch === undefined ? 'apply' : 'promote',
		head: capturedHead(withHookChanges ?? attempt),
		beforeHooks: withHookChanges ? {base: attempt.base, head: capturedHead(attempt)} : undefined,
	};
}

/** Records which lines of the commits are the attempt's, since those that a commit hook wrote are not. */
async function recordOwnLines(
	{repository, store}: Project,
	beforeLanding: Attempt,
	landed: Attempt,
	commits: readonly string[],
): Promise<Attempt> {
	const [{linksOfLanding}, {recordLinks}] = await Promise.all([
		import('../../provenance/find-links.js'),
		import('../../provenance/save-links.js'),
	]);
	return recordLinks(store, landed, await linksOfLanding(repository, beforeLanding, commits));
}

/** Records which turn wrote each line of the commits, since a colleague may get them without the attempt's own. */
async function recordTurns({repository, store}: Project, attempt: Attempt, commits: readonly string[]) {
	const events = await attributedEvents(repository, attempt, commits);
	return events.length > 0 ? amendAttempt(store, attempt, {events}) : attempt;
}

async function tellHooks(project: Project, checkout: Checkout, commits: readonly string[], request: LandingRequest) {
	if (commits.length === 0) {
		// The user will commit the change. Our post-commit hook has to look at those commits, to link them to it.
		awaitCommits(checkout);
	} else if (!request.noVerify) {
		// Git did not run the user's post-commit hook for the commits that we made.
		await runPostCommitHook(project, checkout);
	}
}

export async function carryOut(project: Project, landing: Landing, plan: ReadyPlan): Promise<Applied | Held> {
	const {repository} = project;
	const {attempt, target: {checkout}, request, interruption, part} = landing;

	// No ref points to these commits yet, so a hook or a signer can refuse them at no cost.
	const committed = await commitPlan(project, landing, plan);
	// Ctrl-C also makes a running hook fail, so it is looked for before the hook is blamed.
	if (interruption.signal) {
		return held({kind: 'interrupted'});
	}

	if (committed?.kind === 'held') {
		return committed;
	}

	const checkoutPlan = await replanCheckout(repository, landing, plan, committed);
	if (checkoutPlan.kind === 'held') {
		return checkoutPlan;
	}

	const commits = committed?.commits ?? [];
	// The attempt changes first, so that a landing which is cut off and finished later names the right head.
	const withHookChanges = part ? undefined : await takeInHookChanges(project, attempt, plan, committed?.tree);
	const point = describeMove(repository, landing, commits, {transition: checkoutPlan.transition, withHookChanges});
	const moved = await makeMove(project, point, checkout);
	if (moved.kind === 'held') {
		await dropHookChanges(project, withHookChanges ?? attempt, point);
		return moved;
	}

	// The change has landed and can be undone. Nothing below takes it back.
	const isAllItsOwn = committed?.tree === plan.steps.at(-1)?.tree && !part?.isEdited;
	const writer = part && !part.isEdited ? part.code : attempt;
	const linked = isAllItsOwn ? moved.attempt : await recordOwnLines(project, writer, moved.attempt, commits);
	// The turns of a run are known only once it has ended.
	const landed = attempt.isLive ? linked : await recordTurns(project, linked, commits);
	if (checkout) {
		await tellHooks(project, checkout, commits, request);
	}

	return {kind: 'applied', commits, attempt: landed};
}
