import type {Project} from '../../attempts/project.js';
import {reportingTo, type Report} from '../../fleet/progress.js';
import {reviewAndFix, type ReviewOptions} from '../../fleet/review/loop.js';
import {verifyRunner, runnerOf} from '../../fleet/runner.js';
import {attemptJson} from '../../report/attempt-json.js';
import {verdictLines} from '../../report/fleet.js';
import type {Output} from '../../report/output.js';
import type {Style} from '../../report/style.js';
import {currentReview, type Attempt} from '../../store/attempt.js';
import {findAttempts} from '../../store/find.js';
import {messageOf, usageFailure} from '../../system/failure.js';
import {mapConcurrently} from '../../system/lists.js';
import {withAbortOnSignal} from '../../system/process/interruption.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';
import {parseTimeout} from '../duration-flags.js';
import {allCommentsFlag, parsePullNumber, trustForkFlag} from '../pull-flags.js';
import {agentRunFlags} from '../run/run-flags.js';
import {parseJobs} from './jobs-flag.js';
import {withBoard} from './progress-board.js';
import {fixPull, reviewPull} from './review-pull.js';

type ReviewResult = {
	attempt: Attempt;
	/** Why the review did not finish. */
	failure: string | undefined;
};

/** An error becomes the result's `failure`, so that the other reviews go on. */
async function tryReview(
	project: Project,
	attempt: Attempt,
	options: ReviewOptions & {signal: AbortSignal; report: Report},
): Promise<ReviewResult> {
	const {signal, report} = options;
	try {
		const reviewed = signal.aborted
			? attempt
			: await reviewAndFix(reportingTo(project, report), attempt.id, options);
		return {attempt: reviewed, failure: signal.aborted ? 'interrupted' : undefined};
	} catch (error) {
		return {attempt, failure: messageOf(error)};
	}
}

type ManyReviewOptions = ReviewOptions & {jobs: number};

async function reviewOnBoard(names: readonly string[], options: ManyReviewOptions): Promise<ReviewResult[]> {
	return withBoard(async (project, board) => {
		const attempts = await findAttempts(project.store, names);
		await verifyRunner(project, options.reviewer, 'Review');
		const reports = board.open(attempts.map(attempt => ({label: '', title: attempt.intent.title, attempt})));
		const rows = [...attempts.entries()];
		return withAbortOnSignal(async signal => mapConcurrently(rows, options.jobs, async ([index, attempt]) => {
			const report = reports[index];
			if (!report) {
				throw new Error(`The board has no row for ${attempt.shortId}.`);
			}

			const result = await tryReview(project, attempt, {...options, signal, report});
			report({state: result.failure ? 'failed' : 'reviewed', isOver: true});
			return result;
		}));
	});
}

function resultLines({attempt, failure}: ReviewResult, style: Style): string[] {
	const {shortId, review, needsPerson} = attempt;
	const verdict = review && !failure ? verdictLines(style('yellow', shortId), review, style) : [];
	return needsPerson ? [...verdict, `  It needs a person: ${oneLine(needsPerson)}.`] : verdict;
}

const failureLines = ({attempt, failure}: ReviewResult) =>
	failure ? [`${attempt.shortId} was not reviewed: ${oneLine(failure)}`] : [];

const isApproved = ({attempt, failure}: ReviewResult) => !failure && currentReview(attempt)?.verdict === 'approved';

async function reviewAttempts(names: readonly string[], options: ManyReviewOptions, output: Output): Promise<number> {
	const results = await reviewOnBoard(names, options);
	const json = results.map(({attempt}) => attemptJson(attempt));
	output.result(json, () => results.flatMap(result => resultLines(result, output.style)).join('\n'));
	output.aside(() => results.flatMap(result => failureLines(result)));
	return results.every(result => isApproved(result)) ? 0 : 1;
}

export default defineCommand({
	summary: 'Have another agent judge attempts, or a pull request',
	usage: '[ID… | --pr N] --agent AGENT [--fix] [-- COMMAND…]',
	description: `
		The reviewer gets the task and the change in a worktree that is thrown away, and answers approved or
		needs-work, with findings. An answer that cannot be read is no approval. A plain command gets the question in
		$AIT_PROMPT, and prints the answer. The exit status is 0 if all are approved.

		With --pr N --fix there is no reviewer. The pull request's unresolved comments and failed checks go to the
		attempt that made it, or to a new one by --agent. Its answer is pushed to the same branch, never by force, if
		the checks pass and it holds no secret.
	`,
	flags: {
		agent: {value: 'AGENT', short: 'a', description: 'The reviewer or fixer, with any flags of its own in quotes'},
		fix: {description: 'Send findings back to the author, three times at most, then mark it for a person'},
		pr: {value: 'N', description: 'Review this pull request, through gh, tea or glab'},
		post: {description: 'With --pr: post the review as a comment'},
		check: {value: 'COMMAND', repeats: true, description: 'With --pr --fix: in place of the usual checks'},
		...trustForkFlag,
		...allCommentsFlag,
		jobs: {value: 'N', short: 'j', description: 'Review at most N at a time (default 3)'},
		timeout: agentRunFlags.timeout,
	},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	rest: 'words',
	examples: [
		'git ait review latest --agent codex',
		'git ait review 7f3kq2md 9c1xw4hb --agent claude --fix',
		'git ait review --pr 42 --agent codex --post',
		'git ait review --pr 42 --fix',
	],
	async run({flags, operands, rest, output}) {
		const reviewer = runnerOf(flags.agent, rest);
		const number = flags.pr === undefined ? undefined : parsePullNumber(flags.pr);
		const timeout = parseTimeout(flags.timeout);
		if (number !== undefined && operands.length > 0) {
			throw usageFailure('--pr takes no attempt.');
		}

		if (flags.post && (number === undefined || flags.fix)) {
			throw usageFailure('--post goes with --pr N, and not with --fix.');
		}

		const checks = flags.check.length > 0 ? flags.check : undefined;
		if (number !== undefined && flags.fix) {
			return fixPull({
				number,
				timeout,
				checks,
				fixer: reviewer,
				trustsFork: flags['trust-fork'],
				takesAllComments: flags['all-comments'],
			}, output);
		}

		if (!reviewer || checks) {
			const problem = 'Say who reviews: --agent NAME, or a command after --.';
			throw usageFailure(reviewer ? '--check goes with --pr N --fix.' : problem);
		}

		const judging = {reviewer, timeout};
		if (number !== undefined) {
			return reviewPull(number, {...judging, shouldPost: flags.post}, output);
		}

		const names = operands.length > 0 ? operands : ['latest'];
		return reviewAttempts(names, {...judging, shouldFix: flags.fix, jobs: parseJobs(flags.jobs ?? '3')}, output);
	},
});
