// Reviews a pull request that is no attempt. Nothing is recorded, and nothing is posted unasked.
import * as v from 'valibot';
import type {Project} from '../../attempts/project.js';
import {findLocalFiles} from '../../attempts/run/prepare-workspace.js';
import {mergeBase} from '../../git/commands/history.js';
import {fetchObjects} from '../../git/commands/transport.js';
import {hasObjects} from '../../git/objects/cat-file.js';
import {oidSchema} from '../../store/records/events.js';
import {judge, type Judging} from '../review/judge.js';
import type {Verdict} from '../review/verdict.js';
import {verifyRunner} from '../runner.js';
import {openForge, callForge} from './forge.js';
import {issueSchema} from './issues.js';
import {fenced} from './propose.js';

const side = v.object({sha: oidSchema});
const pullSchema = v.object({
	...issueSchema.entries, html_url: v.string(), head: side, base: v.object({...side.entries, repo: v.nullish(v.object({clone_url: v.string()}))}),
});

export type PullReview = Verdict & {agent: string; number: number; url: string; head: string; isPosted: boolean};

export async function reviewPullRequest(project: Project, number: number, {shouldPost, ...judging}: Judging & {shouldPost: boolean}): Promise<PullReview> {
	const {repository, store} = project;
	const forge = openForge(repository);
	await verifyRunner(project, judging.reviewer, 'Review');
	const {title, body, html_url: url, head, base} = await callForge(repository, forge, {path: `repos/${forge.slug}/pulls/${number}`}, pullSchema);
	const isFork = !forge.slug.startsWith(`${forge.pushOwner}/`) && base.repo?.clone_url.startsWith(`https://${forge.host}/`);
	if (!await hasObjects(repository, [head.sha, base.sha])) {
		await fetchObjects({repository, remote: isFork ? base.repo!.clone_url : forge.remote}, [head.sha, base.sha]);
	}

	await findLocalFiles(project);
	const verdict = await judge(project, {from: await mergeBase(repository, base.sha, head.sha), to: head.sha, task: `${title}\n\n${body}`}, judging);
	const findings = await store.redactor.redactAll(verdict.findings);
	// A comment, never an approving review: that is a person's to give.
	const isPosted = shouldPost && !verdict.isUnreadable;
	if (isPosted) {
		const text = [`Review of ${head.sha} by \`${verdict.agent}\`: **${verdict.verdict}**`, ...(findings.length > 0 ? [fenced(findings.map(finding => `- ${finding}`).join('\n').slice(0, 50_000))] : [])].join('\n\n');
		await callForge(repository, forge, {path: `repos/${forge.slug}/issues/${number}/comments`, body: {body: text}}, v.object({id: v.number()}));
	}

	return {
		...verdict, findings, number, url, head: head.sha, isPosted,
	};
}
