// Puts an attempt on a branch, pushes that, and opens a pull request.
import * as v from 'valibot';
import {scanCode} from '../../attempts/capture/code-sharing.js';
import {saveWork} from '../../attempts/capture/save-work.js';
import {requireCode} from '../../attempts/diff-range.js';
import {landAttempt, type LandingRequest, type LandingOutcome} from '../../attempts/landing/land.js';
import {withFinishedAttempt} from '../../attempts/locks.js';
import {failureOf} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import {unpushedCommits, unnamedCommits} from '../../git/commands/history.js';
import {shortBranch, currentBranch} from '../../git/commands/refs.js';
import {pushBranch} from '../../git/commands/transport.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import {reviewSummary, type Attempt} from '../../store/attempt.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt} from '../../store/records/append.js';
import {idPattern} from '../../store/refs/names.js';
import {Failure, usageFailure, messageOf} from '../../system/failure.js';
import {printable, oneLine} from '../../system/text/printable.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {count, someOf} from '../../system/text/wording.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {callForge, type Forge} from './forge.js';
import {issueName} from './issues.js';

/** Pushing a branch publishes all that it rests on. Results of other tasks may go along; the user's own unpushed commits may not. */
export async function requirePushed(repository: Repository, base: string): Promise<void> {
	const [unpushed, unnamed] = await Promise.all([unpushedCommits(repository, [base]), unnamedCommits(repository, [base], ['HEAD'])]);
	const own = [...unpushed].filter(commit => !unnamed.has(commit));
	if (own.length > 0) {
		throw new Failure(`A pull request would also publish ${count(own.length, 'commit')} that you have not pushed.`, {changedNothing: true, hint: 'Push your branch first.'});
	}
}

async function requireFitToPublish({repository, store}: Project, attempt: Attempt): Promise<void> {
	await requirePushed(repository, attempt.base);
	const {base, head = base, dirty, shortId} = attempt;
	const unpushed = await unpushedCommits(repository, [base]);
	// The scan starts from a commit that is pushed, so that it covers the tasks before this one too.
	const commits = await readCommits(repository, [...unpushed]);
	const floor = commits.flatMap(({parents}) => parents).find(commit => !unpushed.has(commit));
	const {secrets, isComplete, hasSnapshot} = await scanCode(store, floor ?? base, head);
	const reason = secrets.length > 0 ? `a secret seems to be in ${someOf(secrets)}` : ((dirty ?? hasSnapshot) ? 'it started from uncommitted work' : !isComplete && 'it is too large to scan for secrets');
	if (reason) {
		throw new Failure(`${shortId} is not pushed for you, since ${reason}.`, {changedNothing: true, hint: 'Promote it without --pr, look, and push it yourself.'});
	}
}

/** The pull request of the one task that this builds on, or else the branch that the user's own tracks, or else the forge's default. */
async function targetBranch({repository, store}: Project, forge: Forge, {task}: Attempt): Promise<string> {
	const [only, ...more] = task?.after ?? [];
	const before = only !== undefined && more.length === 0 && idPattern.test(only) && forge.slug.startsWith(`${forge.pushOwner}/`) ? await reloadAttempt(store, only) : undefined;
	const tracked = repository.config.get(`branch.${shortBranch(await currentBranch(userCheckout(repository)) ?? '')}.merge`);
	const known = before?.pullRequest?.branch ?? (tracked && shortBranch(tracked));
	const {default_branch: branch} = known ? {default_branch: known} : await callForge(repository, forge, {path: `repos/${forge.slug}`}, v.object({default_branch: v.string()}));
	return branch;
}

/** In a fence, a text can mention nobody and close nothing. */
export function fenced(text: string): string {
	const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/gu) ?? []).map(({length}) => length)) + 1);
	return `${fence}text\n${printable(text)}\n${fence}`;
}

function describe(forge: Forge, attempt: Attempt): string {
	const {intent, prompt = intent.title, checks, issue, agent, model, id} = attempt;
	const closes = issue && issueName(forge, issue);
	return [
		`### Intent\n\n${fenced(prompt.startsWith(intent.title) ? prompt.slice(0, 10_000) : `${intent.title}\n\n${prompt.slice(0, 10_000)}`)}`,
		checks.length > 0 && `### Checks\n\n${fenced(checks.map(({command, passed}) => `${passed ? 'passed' : 'FAILED'}: ${command}`).join('\n'))}`,
		attempt.review && `### Review\n\n${fenced(reviewSummary(attempt)!.slice(0, 10_000))}`,
		`Attempt \`${id}\`, by \`${oneLine([agent, model].filter(Boolean).join(', ')).replaceAll('`', '')}\`.`,
		closes && `Closes ${closes}`,
	].filter(Boolean).join('\n\n');
}

const branchFor = ({intent, shortId, pullRequest}: Attempt) =>
	pullRequest?.branch ?? `ait/${[...intent.title.toLowerCase().match(/[a-z\d]{1,20}/gu)?.slice(0, 6) ?? [], shortId].join('-')}`;

/** Run again, it pushes what is new and opens no second pull request. */
export async function propose(project: Project, id: string, {forge, ...request}: LandingRequest & {forge: Forge}): Promise<LandingOutcome> {
	const {repository, store} = project;
	const {attempt: found} = await withFinishedAttempt(project, id, async current => saveWork(project, current, 'edits'));
	await requireCode(project, found);
	await requireFitToPublish(project, found);
	const [base, branch] = [await targetBranch(project, forge, found), shortBranch(request.branch ?? branchFor(found))];
	if (branch === base) {
		throw usageFailure(`A pull request needs a branch of its own, not ${oneLine(base)}.`);
	}

	const outcome = await landAttempt(project, id, {...request, branch});
	if (request.dryRun === true || (outcome.kind !== 'applied' && outcome.kind !== 'present')) {
		return outcome;
	}

	const {attempt} = outcome;
	const draft = failureOf({...found, status: found.outcome}) !== undefined || found.outOfScope !== undefined;
	const title = oneLine(attempt.intent.title).slice(0, 200);
	try {
		await pushBranch({repository, remote: forge.remote}, branch);
		if (attempt.pullRequest?.branch === branch) {
			return outcome;
		}

		const body = {
			base,
			head: forge.slug.startsWith(`${forge.pushOwner}/`) ? branch : `${forge.pushOwner}:${branch}`,
			body: describe(forge, attempt),
			// Gitea knows a draft by its title.
			...(forge.program === 'gh' ? {title, draft} : {title: draft ? `WIP: ${title}` : title}),
		};
		const {html_url: url} = await callForge(repository, forge, {path: `repos/${forge.slug}/pulls`, body}, v.object({html_url: v.string()}));
		return {...outcome, attempt: await amendAttempt(store, attempt, {events: [{type: 'proposed', data: {url, branch, draft}}]})};
	} catch (error) {
		throw new Failure(messageOf(error), {hint: `${attempt.shortId} is safe on the branch ${branch}. To try again: git ait promote ${attempt.shortId} --to ${quoteCommand([branch])} --pr`, cause: error});
	}
}
