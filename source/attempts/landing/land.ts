import {treeOf, isAncestor} from '../../git/commands/history.js';
import {shortBranch} from '../../git/commands/refs.js';
import type {Checkout} from '../../git/repository.js';
import {awaitCommits} from '../../provenance/hook-hints.js';
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt} from '../../store/records/append.js';
import {idPattern} from '../../store/refs/names.js';
import {noteLandings} from '../../store/refs/notes.js';
import {withInterruption, type Interruption} from '../../system/process/interruption.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {shareWhatIsReady} from '../capture/code-sharing.js';
import {saveWork} from '../capture/save-work.js';
import {releaseWorkspace} from '../cleanup/release.js';
import {requireCode} from '../diff-range.js';
import {decidedNow, withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {planCheckout} from './checkout-plan.js';
import {announceCommits, makeCommits} from './commit.js';
import {checkoutName, makeMove, withLandingLock} from './journal.js';
import {held, type Held} from './obstacles.js';
import {
	planLanding, type LandingOptions, type Plan, type Ready,
} from './plan.js';
import {branchTarget, targetIn, type Target} from './target.js';

export type LandingRequest = LandingOptions & {
	/** The branch to promote to. Without one, the attempt is applied to what is checked out. */
	branch?: string;
	/** Hold it unless the target is still at this commit. */
	expectedTip?: string;
};

type Result
	= | {kind: 'applied'; commits: string[]}
	/** A dry run found nothing in the way. */
		| {kind: 'ready'; commitCount: number}
		| {kind: 'present'}
		| {kind: 'empty'}
		| Held;

export type LandingOutcome = Result & {attempt: Attempt; target: Target};

type Landing = {attempt: Attempt; target: Target; request: LandingRequest; interruption: Interruption};

/** The change got there some other way, or by an earlier apply. The record comes to say so. */
async function recordPresence({repository, store}: Project, {attempt, target}: Landing, commits: string[]): Promise<Attempt> {
	const branch = target.ref === 'HEAD' ? undefined : shortBranch(target.ref);
	const recorded = await amendAttempt(store, attempt, {
		events: attempt.status === 'applied' ? [] : [{type: 'applied', data: {head: attempt.head!, branch, commits}}],
		facts: {decision: attempt.facts.decision?.kind === 'applied' ? attempt.facts.decision : decidedNow('applied')},
	});
	await noteLandings(repository, [recorded]);
	return recorded;
}

/** The lines that a commit hook wrote are not the attempt's. */
async function recordAlteredLines({repository, store}: Project, before: Attempt, landed: Attempt, commits: readonly string[]): Promise<Attempt> {
	const [{linksOfLanding}, {recordLinks}] = await Promise.all([import('../../provenance/find-links.js'), import('../../provenance/save-links.js')]);
	return recordLinks(store, landed, await linksOfLanding(repository, before, commits));
}

/** Ours is to look at the commits that the user makes of an uncommitted change, and theirs to hear of those that we made. */
async function tellHooks(project: Project, checkout: Checkout | undefined, commits: readonly string[], {noVerify}: LandingRequest): Promise<void> {
	if (checkout && commits.length === 0) {
		awaitCommits(checkout);
	} else if (checkout && !noVerify) {
		await announceCommits(project, checkout);
	}
}

async function carryOut(project: Project, {attempt, target, request, interruption}: Landing, plan: Ready): Promise<{kind: 'applied'; commits: string[]; attempt: Attempt} | Held> {
	const {repository} = project;
	const {checkout, ref, tip} = target;
	const made = plan.steps.length === 0 ? undefined : await makeCommits(project, {...plan, checkout: checkout ?? userCheckout(repository), verify: !request.noVerify});
	if (interruption.signal) {
		return held({kind: 'interrupted'});
	}

	if (made?.kind === 'held') {
		return made;
	}

	// Hooks and signing take time, in which the user may edit; and a hook may have changed other files.
	const isStale = made && checkout && made.commits.at(-1) !== attempt.head;
	const final = isStale ? await planCheckout(repository, attempt, checkout, {from: await treeOf(repository, plan.onto), to: made.tree}) : plan;
	if (final.kind === 'held') {
		return final;
	}

	const {commits = [], tree} = made ?? {};
	const moved = await makeMove(project, {
		kind: request.branch === undefined ? 'apply' : 'promote',
		id: newId(),
		attempt: attempt.id,
		time: new Date().toISOString(),
		head: attempt.head!,
		commits,
		move: {
			ref, from: tip, to: commits.at(-1) ?? tip, checkout: checkout && final.transition && {gitDirectory: checkoutName(repository, checkout), transition: final.transition},
		},
	}, checkout);
	if (moved.kind === 'held') {
		return moved;
	}

	const landed = tree === plan.steps.at(-1)?.tree ? moved.attempt : await recordAlteredLines(project, attempt, moved.attempt, commits);
	await tellHooks(project, checkout, commits, request);

	return {kind: 'applied', commits, attempt: landed};
}

/** After `apply --no-commit`, the attempt's own change is what stands in the way of applying it again. */
function isUncommittedRepeat({attempt: {status, landings}, target}: Landing, plan: Plan): boolean {
	const last = landings.at(-1);
	const isInTheWay = plan.kind === 'held' && (plan.obstacle.kind === 'overlap' || plan.obstacle.kind === 'conflict');
	return isInTheWay && status === 'applied' && last?.commits.length === 0 && (last.branch ?? 'HEAD') === shortBranch(target.ref);
}

/** The attempts whose results this one was built on, and which `tip` lacks. */
export async function unlandedDependencies(project: Project, {id: own, task, base}: Attempt, tip: string | undefined): Promise<Attempt[]> {
	const {repository, store} = project;
	if (!task?.after.length || tip === undefined || await isAncestor(repository, base, tip)) {
		return [];
	}

	const earlier = await Promise.all(task.after.filter(id => idPattern.test(id)).map(async id => reloadAttempt(store, id).catch(() => undefined)));
	// One that changed nothing stands for what it was built on. A fetched record could name a circle, so only older ones are followed.
	const lacking = await Promise.all(earlier.filter(attempt => attempt !== undefined).filter(({status}) => status !== 'applied').map(async attempt =>
		hasChanges(attempt) ? [attempt] : (attempt.id < own ? unlandedDependencies(project, attempt, tip) : [])));
	return lacking.flat();
}

async function land(project: Project, landing: Landing): Promise<Result & {attempt?: Attempt}> {
	const {attempt, target, request} = landing;
	if (!hasChanges(attempt) && !attempt.facts.rebase) {
		return {kind: 'empty'};
	}

	await requireCode(project, attempt);
	if (request.expectedTip !== undefined && request.expectedTip !== target.tip) {
		return held({kind: 'moved'});
	}

	const lacking = attempt.status === 'applied' ? [] : await unlandedDependencies(project, attempt, target.tip);
	if (lacking.length > 0) {
		return held({kind: 'dependencies', attempts: lacking.map(({id}) => id)});
	}

	const planned = await planLanding(project.repository, attempt, target, request);
	const plan: Plan = isUncommittedRepeat(landing, planned) ? {kind: 'present', commits: []} : planned;
	if (plan.kind === 'present') {
		return {kind: 'present', attempt: request.dryRun ? attempt : await recordPresence(project, landing, plan.commits)};
	}

	if (plan.kind === 'held') {
		return plan;
	}

	return request.dryRun ? {kind: 'ready', commitCount: plan.steps.length} : carryOut(project, landing, plan);
}

/** Lands an attempt on a branch and releases its workspace, or holds it and changes nothing. */
export async function landAttempt(project: Project, id: string, request: LandingRequest = {}): Promise<LandingOutcome> {
	const {repository, store, notify} = project;
	return withLandingLock(project, async () => withFinishedAttempt(project, id, async found => withInterruption(async interruption => {
		const target = request.branch === undefined ? await targetIn(userCheckout(repository)) : await branchTarget(repository, request.branch);
		const {attempt, workspace} = await saveWork(project, found, 'edits');
		if (found.head !== undefined && attempt.head !== found.head) {
			notify(`Edits made in the workspace since the run are now part of ${attempt.shortId}.`);
		}

		const result = await land(project, {
			attempt, target, request, interruption,
		});
		if (request.dryRun === true || !result.attempt) {
			return {...result, attempt, target};
		}

		const [shared] = await shareWhatIsReady(store, [result.attempt]);
		return {...result, target, attempt: await releaseWorkspace(project, {attempt: shared!, workspace})};
	})));
}
