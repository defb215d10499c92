// Reviews a pull request that is no attempt. Nothing is recorded, and nothing is posted unasked.
import * as v from 'valibot';
import type {Project} from '../../attempts/project.js';
import {mergeBase} from '../../git/commands/merge-base.js';
import {fetchObjects} from '../../git/commands/transport.js';
import {hasObjects} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import {oidSchema} from '../../store/records/event-data.js';
import {judge, type Judging} from '../review/judge.js';
import {listFindings, type Verdict} from '../review/verdict.js';
import {verifyRunner} from '../runner.js';
import {callForge} from './api.js';
import {openForge, pushesToFork, type Forge} from './forge.js';
import {issueSchema} from './issues.js';
import {fenced} from './pull-request-text.js';

const pullRequestSchema = v.object({
	...issueSchema.entries,
	html_url: v.string(),
	head: v.object({sha: oidSchema}),
	base: v.object({sha: oidSchema, repo: v.nullish(v.object({clone_url: v.string()}))}),
});

type PullRequest = v.InferOutput<typeof pullRequestSchema>;

type PullRequestReview = Verdict & {
	agent: string;
	number: number;
	url: string;
	head: string;
	isPosted: boolean;
};

const maxFindingsLength = 50_000;

/** From a fork, the commits are fetched from the upstream repository, so long as that is on the forge's own host. */
function remoteToFetchFrom(forge: Forge, {base}: PullRequest): string {
	const upstreamUrl = base.repo?.clone_url;
	return pushesToFork(forge) && upstreamUrl?.startsWith(`https://${forge.host}/`) ? upstreamUrl : forge.remote;
}

async function fetchPullRequest(repository: Repository, forge: Forge, number: number): Promise<PullRequest> {
	const path = `repos/${forge.slug}/pulls/${number}`;
	const pullRequest = await callForge(repository, forge, {path}, pullRequestSchema);
	const commits = [pullRequest.head.sha, pullRequest.base.sha];
	if (!await hasObjects(repository, commits)) {
		await fetchObjects({repository, remote: remoteToFetchFrom(forge, pullRequest)}, commits);
	}

	return pullRequest;
}

/** A comment, never an approving review: that is a person's to give. */
async function postComment(repository: Repository, forge: Forge, review: PullRequestReview): Promise<void> {
	const {number, head, agent, verdict, findings} = review;
	const paragraphs = [`Review of ${head} by \`${agent}\`: **${verdict}**`];
	if (findings.length > 0) {
		paragraphs.push(fenced(listFindings(findings).slice(0, maxFindingsLength)));
	}

	const request = {path: `repos/${forge.slug}/issues/${number}/comments`, body: {body: paragraphs.join('\n\n')}};
	await callForge(repository, forge, request, v.object({id: v.number()}));
}

export async function reviewPullRequest(
	project: Project,
	number: number,
	{shouldPost, ...options}: Judging & {shouldPost: boolean},
): Promise<PullRequestReview> {
	const {repository, store} = project;
	const forge = openForge(repository);
	await verifyRunner(project, options.reviewer, 'Review');
	const {title, body, html_url: url, head, base} = await fetchPullRequest(repository, forge, number);

	const from = await mergeBase(repository, base.sha, head.sha);
	const verdict = await judge(project, {from, to: head.sha, task: `${title}\n\n${body}`}, options);
	const review = {
		...verdict,
		findings: await store.redactor.redactAll(verdict.findings),
		number,
		url,
		head: head.sha,
		isPosted: shouldPost && !verdict.isUnreadable,
	};
	if (review.isPosted) {
		await postComment(repository, forge, review);
	}

	return review;
}
