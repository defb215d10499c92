// Puts an attempt on a branch, pushes that, and opens a pull request.
import {saveWork} from '../../attempts/capture/save-work.js';
import {requireCode} from '../../attempts/diff-range.js';
import {landAttempt, type LandingOutcome} from '../../attempts/landing/land.js';
import type {LandingRequest} from '../../attempts/landing/plan.js';
import {withFinishedAttempt} from '../../attempts/locks.js';
import {failureOf} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import {shortBranch, currentBranch} from '../../git/commands/branches.js';
import {pushBranch} from '../../git/commands/push.js';
import {requireCommit, resolveCommit} from '../../git/commands/revision-range.js';
import type {Repository} from '../../git/repository.js';
import {mask, withoutMasks} from '../../redaction/mask.js';
import type {Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt} from '../../store/records/append.js';
import {idPattern} from '../../store/refs/names.js';
import {Failure, usageFailure, messageOf} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {pushesToFork, type Forge} from './forge.js';
import {describePullRequest} from './pull-request-text.js';
import {requirePushed, requireSafeToPush} from './safe-to-push.js';
import type {NewPull} from './service.js';
import {serviceOf} from './services/connect.js';

const maxTitleLength = 200;
const maxWordsInBranchName = 6;

/** An older record may have a mask in the name, and no branch is called that. */
const proposedBranch = ({pullRequest}: Attempt) => pullRequest?.branch.includes(mask) ? undefined : pullRequest?.branch;

/** The branch of the pull request of the one task that this attempt builds on. A fork's branch cannot be a base. */
async function dependencyBranch({store}: Project, forge: Forge, {task}: Attempt): Promise<string | undefined> {
	const [id, ...others] = task?.after ?? [];
	if (id === undefined || others.length > 0 || !idPattern.test(id) || pushesToFork(forge)) {
		return undefined;
	}

	const dependency = await reloadAttempt(store, id);
	return proposedBranch(dependency);
}

/** The remote branch that the user's own branch tracks. */
async function trackedBranch(repository: Repository): Promise<string | undefined> {
	const current = await currentBranch(userCheckout(repository));
	const tracked = repository.config.get(`branch.${shortBranch(current ?? '')}.merge`);
	return tracked ? shortBranch(tracked) : undefined;
}

/** The branch into which the pull request asks to be merged. */
async function chooseBase(project: Project, forge: Forge, attempt: Attempt): Promise<string> {
	const ofDependency = await dependencyBranch(project, forge, attempt);
	const tracked = await trackedBranch(project.repository);
	const known = ofDependency ?? tracked;
	return known === undefined || known === '' ? serviceOf(forge).defaultBranch() : known;
}

function branchFor(attempt: Attempt, title: string): string {
	const {shortId} = attempt;
	const words = title.toLowerCase().match(/[a-z\d]{1,20}/gu) ?? [];
	return proposedBranch(attempt) ?? `ait/${[...words.slice(0, maxWordsInBranchName), shortId].join('-')}`;
}

/** By how its run ended, even if it has been applied since. */
function shouldBeDraft(attempt: Attempt): boolean {
	return failureOf({...attempt, status: attempt.outcome}) !== undefined || attempt.outOfScope !== undefined;
}

/** The rules may know of more secrets by now than when the title was recorded. */
async function publicTitle({store}: Project, {intent, shortId}: Attempt): Promise<string> {
	const title = oneLine(withoutMasks(await store.redactor.redact(intent.title))).slice(0, maxTitleLength);
	return title.trim() || `Attempt ${shortId}`;
}

/** Resolves with the attempt, whose record then names the pull request. */
async function openPullRequest(project: Project, forge: Forge, attempt: Attempt, pull: Omit<NewPull, 'body'>) {
	const {branch, isDraft: draft} = pull;
	const range = {from: attempt.base, to: await requireCommit(project.repository, `refs/heads/${branch}`)};
	const body = await describePullRequest(project, forge, attempt, range);
	const url = await serviceOf(forge).createPull({...pull, body});
	return amendAttempt(project.store, attempt, {events: [{type: 'proposed', data: {url, branch, draft}}]});
}

/** An attempt that started from a pull request may find the user's own copy of its branch here. */
async function requireBranchPushed({repository}: Project, {pullRequest, landings}: Attempt, branch: string) {
	const tip = pullRequest && landings.length === 0 && await resolveCommit(repository, `refs/heads/${branch}`);
	if (tip) {
		await requirePushed(repository, tip);
	}
}

function failureAfterLanding(error: unknown, {shortId}: Attempt, branch: string): Failure {
	const retry = `git ait promote ${shortId} --to ${quoteCommand([branch])} --pr`;
	const hint = `${shortId} is safe on the branch ${branch}. To try again: ${retry}`;
	return new Failure(messageOf(error), {hint, cause: error});
}

/** Run again, it pushes what is new and opens no second pull request. */
export async function propose(
	project: Project,
	id: string,
	{forge, ...request}: LandingRequest & {forge: Forge},
): Promise<LandingOutcome> {
	const {attempt: saved} = await withFinishedAttempt(project, id, async found => saveWork(project, found, 'edits'));
	await requireCode(project, saved);
	await requireSafeToPush(project, saved);
	const base = await chooseBase(project, forge, saved);
	const title = await publicTitle(project, saved);
	const branch = shortBranch(request.branch ?? branchFor(saved, title));
	if (branch === base && branch !== saved.pullRequest?.branch) {
		throw usageFailure(`A pull request needs a branch of its own, not ${oneLine(base)}.`);
	}

	await requireBranchPushed(project, saved, branch);
	const outcome = await landAttempt(project, id, {...request, branch});
	const isOnBranch = outcome.kind === 'applied' || outcome.kind === 'present';
	if (request.dryRun === true || !isOnBranch) {
		return outcome;
	}

	const {attempt} = outcome;
	const pull = {
		base, branch, title, isDraft: shouldBeDraft(saved),
	};
	try {
		await pushBranch({repository: project.repository, remote: forge.remote}, branch);
		if (attempt.pullRequest?.branch === branch) {
			return outcome;
		}

		return {...outcome, attempt: await openPullRequest(project, forge, attempt, pull)};
	} catch (error) {
		throw failureAfterLanding(error, attempt, branch);
	}
}
