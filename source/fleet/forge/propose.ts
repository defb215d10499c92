// Puts an attempt on a branch, pushes that, and opens a pull request.
import * as v from 'valibot';
import {saveWork} from '../../attempts/capture/save-work.js';
import {requireCode} from '../../attempts/diff-range.js';
import {landAttempt, type LandingOutcome} from '../../attempts/landing/land.js';
import type {LandingRequest} from '../../attempts/landing/plan.js';
import {withFinishedAttempt} from '../../attempts/locks.js';
import {failureOf} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import {shortBranch, currentBranch} from '../../git/commands/branches.js';
import {pushBranch} from '../../git/commands/push.js';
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
import {callForge} from './api.js';
import {pushesToFork, type Forge} from './forge.js';
import {describePullRequest} from './pull-request-text.js';
import {requireSafeToPush} from './safe-to-push.js';

const maxTitleLength = 200;
const maxWordsInBranchName = 6;

const repositorySchema = v.object({default_branch: v.string()});
const openedSchema = v.object({html_url: v.string()});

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

async function defaultBranch(repository: Repository, forge: Forge): Promise<string> {
	const answer = await callForge(repository, forge, {path: `repos/${forge.slug}`}, repositorySchema);
	return answer.default_branch;
}

/** The branch into which the pull request asks to be merged. */
async function chooseBase(project: Project, forge: Forge, attempt: Attempt): Promise<string> {
	const ofDependency = await dependencyBranch(project, forge, attempt);
	const tracked = await trackedBranch(project.repository);
	const known = ofDependency ?? tracked;
	return known === undefined || known === '' ? defaultBranch(project.repository, forge) : known;
}

function branchFor(attempt: Attempt): string {
	const {intent, shortId} = attempt;
	const words = withoutMasks(intent.title).toLowerCase().match(/[a-z\d]{1,20}/gu) ?? [];
	return proposedBranch(attempt) ?? `ait/${[...words.slice(0, maxWordsInBranchName), shortId].join('-')}`;
}

/** By how its run ended, even if it has been applied since. */
function shouldBeDraft(attempt: Attempt): boolean {
	return failureOf({...attempt, status: attempt.outcome}) !== undefined || attempt.outOfScope !== undefined;
}

function titleFields(forge: Forge, {intent}: Attempt, draft: boolean): Record<string, string | boolean> {
	const title = oneLine(withoutMasks(intent.title)).slice(0, maxTitleLength);
	if (forge.program === 'gh') {
		return {title, draft};
	}

	// Gitea knows a draft by its title.
	return {title: draft ? `WIP: ${title}` : title};
}

/** Resolves with the attempt, whose record then names the pull request. */
async function openPullRequest(
	{repository, store}: Project,
	forge: Forge,
	attempt: Attempt,
	{base, branch, draft}: {base: string; branch: string; draft: boolean},
): Promise<Attempt> {
	const body = {
		base,
		head: pushesToFork(forge) ? `${forge.pushOwner}:${branch}` : branch,
		body: describePullRequest(forge, attempt),
		...titleFields(forge, attempt, draft),
	};
	const {html_url: url} = await callForge(repository, forge, {path: `repos/${forge.slug}/pulls`, body}, openedSchema);
	return amendAttempt(store, attempt, {events: [{type: 'proposed', data: {url, branch, draft}}]});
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
	const branch = shortBranch(request.branch ?? branchFor(saved));
	if (branch === base) {
		throw usageFailure(`A pull request needs a branch of its own, not ${oneLine(base)}.`);
	}

	const outcome = await landAttempt(project, id, {...request, branch});
	const isOnBranch = outcome.kind === 'applied' || outcome.kind === 'present';
	if (request.dryRun === true || !isOnBranch) {
		return outcome;
	}

	const {attempt} = outcome;
	const draft = shouldBeDraft(saved);
	try {
		await pushBranch({repository: project.repository, remote: forge.remote}, branch);
		if (attempt.pullRequest?.branch === branch) {
			return outcome;
		}

		return {...outcome, attempt: await openPullRequest(project, forge, attempt, {base, branch, draft})};
	} catch (error) {
		throw failureAfterLanding(error, attempt, branch);
	}
}
