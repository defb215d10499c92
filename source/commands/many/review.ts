import {openProject} from '../../attempts/open-project.js';
import {reviewPullRequest} from '../../fleet/forge/review-pull.js';
import {reportingTo} from '../../fleet/progress.js';
import type {Judging} from '../../fleet/review/judge.js';
import {reviewAndFix, type ReviewOptions} from '../../fleet/review/loop.js';
import {verifyRunner, runnerOf} from '../../fleet/runner.js';
import {attemptJson} from '../../report/attempt-json.js';
import {verdictLines} from '../../report/fleet.js';
import type {Output} from '../../report/output.js';
import {currentReview} from '../../store/attempt.js';
import {findAttempts} from '../../store/lookup.js';
import {messageOf, usageFailure} from '../../system/failure.js';
import {mapConcurrently} from '../../system/lists.js';
import {withAbortOnSignal} from '../../system/process/interruption.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';
import {parseTimeout} from '../durations.js';
import {workingFlags} from '../run/shared-flags.js';
import {wholeNumber} from '../values.js';
import {withBoard, parseJobs} from './jobs.js';

async function reviewPull(number: number, options: Judging & {shouldPost: boolean}, output: Output): Promise<number> {
	const project = await openProject(output.note);
	const {url, head, agent, verdict, findings, isPosted} = await reviewPullRequest(project, number, options);
	const json = {
		number, url, head, agent, verdict, findings, posted: isPosted,
	};
	output.result(json, () => verdictLines(`#${number}`, json, output.style).join('\n'));
	output.note(isPosted ? `Posted as a comment on ${url}` : `Nothing was posted${options.shouldPost ? '' : '; --post does that'}.`);
	return verdict === 'approved' ? 0 : 1;
}

async function reviewAttempts(names: readonly string[], options: ReviewOptions & {jobs: number}, output: Output): Promise<number> {
	const results = await withBoard(async (project, board) => {
		const attempts = await findAttempts(project.store, names);
		await verifyRunner(project, options.reviewer, 'Review');
		const reports = board.open(attempts.map(attempt => ({label: '', title: attempt.intent.title, attempt})));
		return withAbortOnSignal(async signal => mapConcurrently([...attempts.entries()], options.jobs, async ([index, found]) => {
			const report = reports[index]!;
			const result = await (signal.aborted ? Promise.resolve(found) : reviewAndFix(reportingTo(project, report), found.id, {...options, signal, report}))
				.then(attempt => ({attempt, failure: signal.aborted ? 'interrupted' : undefined}), (error: unknown) => ({attempt: found, failure: messageOf(error)}));
			report({state: result.failure ? 'failed' : 'reviewed', isOver: true});
			return result;
		}));
	});
	output.result(results.map(({attempt}) => attemptJson(attempt)), () => results.flatMap(({attempt, failure}) => [
		...(attempt.review && !failure ? verdictLines(output.style('yellow', attempt.shortId), attempt.review, output.style) : []),
		...(attempt.needsPerson ? [`  It needs a person: ${oneLine(attempt.needsPerson)}.`] : []),
	]).join('\n'));
	output.aside(() => results.flatMap(({attempt, failure}) => failure ? `${attempt.shortId} was not reviewed: ${oneLine(failure)}` : []));
	return results.every(({attempt, failure}) => !failure && currentReview(attempt)?.verdict === 'approved') ? 0 : 1;
}

export default defineCommand({
	summary: 'Have another agent judge attempts, or a pull request',
	usage: '[ID… | --pr N] --agent AGENT [--fix] [-- COMMAND…]',
	description: 'The reviewer gets the task and the change in a worktree that is thrown away, and answers approved or needs-work, with findings. An answer that cannot be read is no approval. A plain command gets the question in $AIT_PROMPT, and prints the answer. The exit status is 0 if all are approved.',
	flags: {
		agent: {value: 'AGENT', short: 'a', description: 'The reviewer, with any flags of its own in quotes'},
		fix: {description: 'Send findings back to the author, three times at most, then mark it for a person'},
		pr: {value: 'N', description: 'Review this pull request, through gh or tea'},
		post: {description: 'With --pr: post the review as a comment'},
		jobs: {value: 'N', short: 'j', description: 'Review at most N at a time (default 3)'},
		timeout: workingFlags.timeout,
	},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	rest: 'words',
	examples: ['git ait review latest --agent codex', 'git ait review 7f3kq2md 9c1xw4hb --agent claude --fix', 'git ait review --pr 42 --agent codex --post'],
	async run({flags, operands, rest, output}) {
		const reviewer = runnerOf(flags.agent, rest);
		if (!reviewer) {
			throw usageFailure('Say who reviews: --agent NAME, or a command after --.');
		}

		if (flags.pr === undefined ? flags.post : flags.fix || operands.length > 0) {
			throw usageFailure(flags.pr === undefined ? '--post goes with --pr N.' : '--pr takes no attempt, and no --fix.');
		}

		const judging = {reviewer, timeout: parseTimeout(flags.timeout)};
		return flags.pr === undefined
			? reviewAttempts(operands.length > 0 ? operands : ['latest'], {...judging, shouldFix: flags.fix, jobs: parseJobs(flags.jobs ?? '3')}, output)
			: reviewPull(wholeNumber('--pr', flags.pr.replace(/^#/u, '')), {...judging, shouldPost: flags.post}, output);
	},
});
