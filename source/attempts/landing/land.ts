// Landing puts an attempt's change on a branch. `apply` lands on what is checked out, and `promote` on a named branch.
//
//   target.ts          the branch and the checkout that it goes to
//   unlanded.ts        what is left to land, and part.ts how much of that goes now
//   plan.ts            what would happen, from replay.ts (the commits) and checkout-plan.ts (the files)
//   carry-out.ts       makes the commits (commit.ts), then moves the branch and its checkout together (journal.ts)
//   commit-hooks.ts    runs the user's hooks on each commit; hook-changes.ts gives the attempt what they changed
//   obstacles.ts       the reasons for which a landing is held
//   dependencies.ts    attempts that have to land first
//   automatic.ts       applying at the end of a run
//   undo.ts            taking a decision back
//   rebase.ts          moving an attempt onto another commit
import {shortBranch} from '../../git/commands/branches.js';
import {changedFiles, type FileChange} from '../../git/commands/diff.js';
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import {noteLandings} from '../../store/refs/notes.js';
import {withInterruption} from '../../system/process/interruption.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {shareWhatIsReady} from '../capture/code-sharing.js';
import {saveWork} from '../capture/save-work.js';
import {releaseWorkspace} from '../cleanup/release.js';
import {requireCode} from '../diff-range.js';
import {decidedNow, withAttemptLock, withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {carryOut, type Landing} from './carry-out.js';
import {unlandedDependencies} from './dependencies.js';
import {withLandingLock} from './journal.js';
import {held, type Held} from './obstacles.js';
import {choosePart} from './part.js';
import {
	planLanding, type LandingRequest, type Plan, type ReadyPlan,
} from './plan.js';
import {capturedHead} from './replay.js';
import {
	branchNameOf, branchTarget, targetIn, type Target,
} from './target.js';

/** `files` are what lands. If that is only a part, `left` is what does not. */
type Size = {files: FileChange[]; left?: FileChange[]};

type Result
	= | ({kind: 'applied'; commits: string[]} & Size)
	/** A dry run found nothing in the way. */
		| ({kind: 'ready'; commitCount: number} & Size)
		| {kind: 'present'}
		| {kind: 'empty'}
		| Held;

export type LandingOutcome = Result & {attempt: Attempt; target: Target; isPart?: boolean};

/** Records as applied an attempt whose change the target has already, from an earlier apply or some other way. */
async function recordAlreadyPresent(project: Project, {attempt, target}: Landing, commits: string[]): Promise<Attempt> {
	const {decision} = attempt.facts;
	const data = {head: capturedHead(attempt), branch: branchNameOf(target.ref), commits};
	const recorded = await amendAttempt(project.store, attempt, {
		events: attempt.status === 'applied' ? [] : [{type: 'applied', data}],
		facts: {decision: decision?.kind === 'applied' ? decision : decidedNow('applied')},
	});
	await noteLandings(project.repository, [recorded]);
	return recorded;
}

function wasLeftUncommitted({attempt, target}: Landing): boolean {
	const last = attempt.landings.at(-1);
	const isOnTarget = (last?.branch ?? 'HEAD') === shortBranch(target.ref);
	return attempt.status === 'applied' && last?.commits.length === 0 && isOnTarget;
}

/** After `apply --no-commit`, the attempt's own change is what stands in the way of applying it again. */
async function planUnlessRepeated({repository}: Project, landing: Landing): Promise<Plan> {
	const {attempt, target, request, part} = landing;
	if (part !== undefined || !wasLeftUncommitted(landing)) {
		return planLanding(repository, part?.code ?? attempt, target, {...request, since: part?.since});
	}

	const plan = await planLanding(repository, attempt, target, {...request, mergesEdits: false});
	const isInTheWay = plan.kind === 'held' && (plan.obstacle.kind === 'overlap' || plan.obstacle.kind === 'conflict');
	return isInTheWay ? {kind: 'present', commits: []} : plan;
}

async function sizeOf({repository}: Project, {part}: Landing, {change}: ReadyPlan): Promise<Size> {
	return {
		files: await changedFiles(repository, change.from, change.to),
		left: part && await changedFiles(repository, capturedHead(part.code), part.whole),
	};
}

/** The result has an `attempt` only if the target holds the change afterwards. */
async function land(project: Project, landing: Landing): Promise<Result & {attempt?: Attempt}> {
	const {attempt, target, request, part} = landing;
	if (!hasChanges(part?.code ?? attempt) && !attempt.facts.rebase) {
		return {kind: 'empty'};
	}

	await requireCode(project, attempt);
	if (request.expectedTip !== undefined && request.expectedTip !== target.tip) {
		return held({kind: 'moved'});
	}

	const dependencies = attempt.status === 'applied' ? [] : await unlandedDependencies(project, attempt, target.tip);
	if (dependencies.length > 0) {
		return held({kind: 'dependencies', attempts: dependencies.map(({id}) => id)});
	}

	const plan = await planUnlessRepeated(project, landing);
	if (plan.kind === 'present') {
		const isRecorded = !request.dryRun && !part;
		const recorded = isRecorded ? await recordAlreadyPresent(project, landing, plan.commits) : attempt;
		return {kind: 'present', attempt: recorded};
	}

	if (plan.kind === 'held') {
		return plan;
	}

	const size = await sizeOf(project, landing, plan);
	if (request.dryRun) {
		return {kind: 'ready', commitCount: plan.steps.length, ...size};
	}

	const result = await carryOut(project, landing, plan);
	return result.kind === 'held' ? result : {...result, ...size};
}

async function saveLandAndRelease(
	project: Project,
	found: Attempt,
	{request, interruption}: Pick<Landing, 'request' | 'interruption'>,
): Promise<LandingOutcome> {
	const {repository, store, notify} = project;
	// The target is read first, so that a bad one fails before the record has changed.
	const target = request.branch === undefined
		? await targetIn(userCheckout(repository))
		: await branchTarget(repository, request.branch);

	// Edits in the workspace are saved before planning, so that they land with the rest.
	const {attempt, workspace} = found.isLive
		? {attempt: found, workspace: undefined}
		: await saveWork(project, found, 'edits');
	if (found.head !== undefined && attempt.head !== found.head) {
		notify(`Edits made in the workspace since the run are now part of ${attempt.shortId}.`);
	}

	const part = await choosePart(project, attempt, target, request);
	const result = await land(project, {
		attempt, target, request, interruption, part,
	});
	if (request.dryRun === true || part !== undefined || !result.attempt) {
		return {
			attempt, ...result, target, isPart: part !== undefined,
		};
	}

	// The workspace goes last, once the change is on the branch and the record says so.
	const [landed = result.attempt] = await shareWhatIsReady(store, [result.attempt]);
	return {...result, target, attempt: await releaseWorkspace(project, {attempt: landed, workspace})};
}

/** Lands an attempt on a branch, and releases its workspace if all of it has landed. Or holds it, changing nothing. */
export async function landAttempt(project: Project, id: string, request: LandingRequest = {}): Promise<LandingOutcome> {
	const work = async (found: Attempt) =>
		withInterruption(async interruption => saveLandAndRelease(project, found, {request, interruption}));
	const landIfLive = async () => withAttemptLock(project, id, async found => found.isLive ? work(found) : undefined);

	// Every command takes the landing lock before an attempt's, so that no two wait for each other.
	return withLandingLock(project, async () => {
		const whileRunning = request.now ? await landIfLive() : undefined;
		return whileRunning ?? withFinishedAttempt(project, id, work);
	});
}
