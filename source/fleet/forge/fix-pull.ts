// Takes what reviewers and checks have found in a pull request to an agent, and pushes its answer to the same branch.
import {landAttempt, type LandingOutcome} from '../../attempts/landing/land.js';
import {objectionTo} from '../../attempts/objections.js';
import type {Project} from '../../attempts/project.js';
import {knownChecks} from '../../attempts/run/checks.js';
import type {RunOptions} from '../../attempts/run/plan.js';
import {resumeAttempt} from '../../attempts/run/resume.js';
import {runAttempt} from '../../attempts/run/run.js';
import {pushBranch} from '../../git/commands/push.js';
import {resolveCommit} from '../../git/commands/revision-range.js';
import {blockQuote} from '../../memory/brief.js';
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {Failure, messageOf, usageFailure} from '../../system/failure.js';
import {oneLine, printable} from '../../system/text/printable.js';
import {verifyRunner, type Runner} from '../runner.js';
import {remoteFor} from './forge.js';
import {findProposers} from './open-pulls.js';
import {fetchPullToRun, startFrom} from './pulls.js';
import {reasonNotToPush} from './safe-to-push.js';
import type {
	Connected, ForgeCheck, Pull, ReviewComment,
} from './service.js';
import {connect} from './services/connect.js';
import {fromWriters, type CommentChoice} from './writers.js';

export type FixOptions = CommentChoice & Pick<RunOptions, 'timeout' | 'checks' | 'onStart'> & {
	number: number;
	trustsFork: boolean;
	fixer: Runner | undefined;
};

type Findings = {comments: ReviewComment[]; failedChecks: ForgeCheck[]};

export type PullFix = Findings & {
	pull: Pull;
	/** Absent if there was nothing to fix. */
	attempt?: Attempt;
	/** Why its work was not pushed. */
	problem?: string;
	/** The landing, if that was held. */
	held?: LandingOutcome;
};

const maxFindingLength = 4000;

/** A prompt is one word of a command line, and Linux allows a word 128 KB. */
const maxPromptLength = 30_000;

async function gatherFindings({notify}: Project, {forge, service}: Connected, pull: Pull, choice: CommentChoice) {
	const verdicts = await service.verdicts(pull.number);
	const objections = verdicts.filter(({verdict}) => verdict === 'changes-requested');
	const unresolved = await service.unresolvedComments(pull.number);
	const all = [...objections, ...unresolved].filter(({text}) => text.trim() !== '');
	const comments = await fromWriters<ReviewComment>(all, {
		...choice, service, slug: forge.slug, notify,
	});
	const checks = await service.checks(pull.head.commit);
	return {comments, failedChecks: checks.filter(({state}) => state === 'failed')};
}

const quoted = (text: string) => blockQuote(printable(text.replaceAll('\r\n', '\n')).trim(), maxFindingLength);

function promptFor({number}: Pull, {comments, failedChecks}: Findings): string {
	const commentParts = comments.map(({author, text, path, line}) => {
		const place = path ? ` on ${[path, line].filter(Boolean).join(':')}` : '';
		return `${oneLine(author.name + place)}:\n${quoted(text)}`;
	});
	const checkParts = failedChecks.map(({name, details, url}) =>
		`The check "${oneLine(name)}" failed:\n${quoted([details, url].filter(Boolean).join('\n'))}`);
	const prompt = [
		`Address the review of pull request ${number}`,
		'Mend what is right among these comments and failed checks. Do not push; that is done for you.',
		...checkParts,
		...commentParts,
	].join('\n\n');
	return prompt.length > maxPromptLength ? `${prompt.slice(0, maxPromptLength)}\n[The rest is left out.]` : prompt;
}

/** For a fix that has no branch yet. The user's own copy of the pull request's may have commits that must stay here. */
const branchForFix = ({number}: Pull, {shortId}: Attempt) => `ait/pr-${number}-${shortId}`;

/** The commit at which the attempt left the pull request, or found it. Nothing if it has since landed elsewhere. */
async function lastSeenHead({repository}: Project, pull: Pull, attempt: Attempt): Promise<string | undefined> {
	const landing = attempt.landings.at(-1);
	if (!landing) {
		return attempt.base;
	}

	const isOnOwnBranch = [pull.head.branch, branchForFix(pull, attempt)].includes(landing.branch ?? '');
	return isOnOwnBranch ? resolveCommit(repository, `refs/heads/${landing.branch}`) : undefined;
}

/** An attempt can go on only if nobody has pushed since. */
async function findAuthor(project: Project, pull: Pull): Promise<Attempt | undefined> {
	const proposers = await findProposers(project, [pull.url]);
	for (const attempt of proposers.filter(({status}) => status !== 'discarded')) {
		if (await lastSeenHead(project, pull, attempt) === pull.head.commit) {
			return attempt;
		}
	}

	return undefined;
}

async function runFixer(project: Project, {forge}: Connected, fix: PullFix, options: FixOptions) {
	const {fixer, timeout, onStart} = options;
	const {pull} = fix;
	const author = await findAuthor(project, pull);
	const prompt = promptFor(pull, fix);
	if (fixer) {
		await verifyRunner(project, fixer, prompt);
	} else if (!author) {
		const reason = `No attempt here made pull request ${pull.number} as it is now`;
		throw usageFailure(`${reason}, so say who fixes it: --agent NAME, or a command after --.`);
	}

	const checks = options.checks ?? await knownChecks(project, author);
	const run = {
		words: [], ...fixer, prompt, checks, timeout, onStart, stdout: undefined,
	};
	return author ? resumeAttempt(project, author.id, run) : runAttempt(project, {...run, ...startFrom(forge, pull)});
}

async function reasonToHold(project: Project, attempt: Attempt, {head}: Pull): Promise<string | undefined> {
	if (attempt.outcome === 'succeeded' && (attempt.status === 'applied' || !hasChanges(attempt))) {
		return 'it changed nothing';
	}

	const pushed = attempt.base === head.commit ? head.commit : undefined;
	return objectionTo({...attempt, status: attempt.outcome}) ?? reasonNotToPush(project, attempt, pushed);
}

async function pushFix(project: Project, {forge}: Connected, pull: Pull, attempt: Attempt) {
	const {repository} = project;
	const {head} = pull;
	const branch = attempt.landings.at(-1)?.branch ?? branchForFix(pull, attempt);
	const landing = await landAttempt(project, attempt.id, {
		branch,
		expectedTip: attempt.landings.length > 0 ? head.commit : undefined,
		// Commit hooks run with the user's ignored files.
		noVerify: attempt.facts.isFromFork,
	});
	if (landing.kind !== 'applied') {
		const held = landing.kind === 'held' ? landing : undefined;
		return {attempt: landing.attempt, held, problem: held ? 'it could not be committed' : 'it changed nothing'};
	}

	try {
		const remote = remoteFor(repository, forge, head.slug ?? forge.pushSlug);
		await pushBranch({repository, remote}, branch, head.branch);
		return {attempt: landing.attempt};
	} catch (error) {
		throw new Failure(messageOf(error), {
			hint: `The fix is safe on the branch ${branch}. If the pull request has moved on, run this again.`,
			cause: error,
		});
	}
}

export async function fixPullRequest(project: Project, options: FixOptions): Promise<PullFix> {
	const connected = connect(project.repository);
	const pull = await fetchPullToRun(project.repository, connected, options);
	if (!pull.isOpen || pull.head.slug === undefined) {
		const state = pull.isOpen ? 'comes from a repository that is gone' : 'is closed';
		throw new Failure(`Pull request ${pull.number} ${state}, so no fix could be pushed.`);
	}

	const {takesAllComments} = options;
	const fix = {pull, ...await gatherFindings(project, connected, pull, {takesAllComments})};
	if (fix.comments.length + fix.failedChecks.length === 0) {
		return fix;
	}

	const {attempt, isInterrupted} = await runFixer(project, connected, fix, options);
	const problem = isInterrupted ? 'it was interrupted' : await reasonToHold(project, attempt, pull);
	return {...fix, ...(problem === undefined ? await pushFix(project, connected, pull, attempt) : {attempt, problem})};
}
