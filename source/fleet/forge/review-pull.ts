// Reviews a pull request that is no attempt. Nothing is recorded, and nothing is posted unasked.
import type {Project} from '../../attempts/project.js';
import {mergeBase} from '../../git/commands/merge-base.js';
import {judge, type Judging} from '../review/judge.js';
import {listFindings, type Verdict} from '../review/verdict.js';
import {verifyRunner} from '../runner.js';
import {fenced, inlineCode} from './markdown.js';
import {fetchCode} from './pulls.js';
import {connect} from './services/connect.js';

type PullRequestReview = Verdict & {
	agent: string;
	number: number;
	url: string;
	head: string;
	isPosted: boolean;
};

const maxFindingsLength = 50_000;

function commentOf({head, agent, verdict, findings}: PullRequestReview): string {
	const list = findings.length > 0 ? [fenced(listFindings(findings).slice(0, maxFindingsLength))] : [];
	return [`Review of ${head} by ${inlineCode(agent)}: **${verdict}**`, ...list].join('\n\n');
}

export async function reviewPullRequest(
	project: Project,
	number: number,
	{shouldPost, ...options}: Judging & {shouldPost: boolean},
): Promise<PullRequestReview> {
	const {repository, store} = project;
	const {forge, service} = connect(repository);
	await verifyRunner(project, options.reviewer, 'Review');
	const pull = await service.pull(number);
	await fetchCode(repository, forge, pull);

	const head = pull.head.commit;
	const from = await mergeBase(repository, pull.base, head);
	const verdict = await judge(project, {from, to: head, task: `${pull.title}\n\n${pull.body}`}, options);
	const review = {
		...verdict,
		findings: await store.redactor.redactAll(verdict.findings),
		number,
		url: pull.url,
		head,
		isPosted: shouldPost && !verdict.isUnreadable,
	};
	// A comment, never an approving review: that is a person's to give.
	if (review.isPosted) {
		await service.postComment(number, commentOf(review));
	}

	return review;
}
