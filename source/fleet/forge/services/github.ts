import * as v from 'valibot';
import {callForge, listAll, maxPages} from '../api.js';
import type {Forge} from '../forge.js';
import type {ForgeCheck, ReviewComment, Service} from '../service.js';
import {
	commitStatuses, commonRequests, createPull, hasWritePermission, personOf, text, userSchema,
} from './common.js';

/** Only GraphQL tells whether a thread is resolved. */
const threadsQuery = `query($owner: String!, $name: String!, $number: Int!, $after: String) {
	repository(owner: $owner, name: $name) { pullRequest(number: $number) {
		reviewThreads(first: 100, after: $after) {
			pageInfo { hasNextPage endCursor }
			nodes {
				isResolved path line originalLine
				comments(first: 100) { nodes { body state authorAssociation author { login } } }
			}
		}
	} }
}`;

const threadCommentSchema = v.object({
	body: text, state: text, authorAssociation: text, author: userSchema,
});

const threadsSchema = v.object({
	pageInfo: v.object({hasNextPage: v.boolean(), endCursor: v.nullish(v.string())}),
	nodes: v.array(v.object({
		isResolved: v.boolean(),
		path: v.string(),
		line: v.nullish(v.number()),
		originalLine: v.nullish(v.number()),
		comments: v.object({nodes: v.array(threadCommentSchema)}),
	})),
});

const threadsAnswerSchema = v.object({
	data: v.object({repository: v.object({pullRequest: v.object({reviewThreads: threadsSchema})})}),
});

async function unresolvedComments(forge: Forge, number: number): Promise<ReviewComment[]> {
	const [owner, name] = forge.slug.split('/');
	const threads: v.InferOutput<typeof threadsSchema>['nodes'] = [];
	let after: string | undefined;
	for (let page = 1; page === 1 || (after !== undefined && page <= maxPages); page++) {
		const variables = {
			owner, name, number, after,
		};
		const request = {path: 'graphql', body: {query: threadsQuery, variables}};
		const {data} = await callForge(forge, request, threadsAnswerSchema);
		const {nodes, pageInfo} = data.repository.pullRequest.reviewThreads;
		threads.push(...nodes);
		after = pageInfo.hasNextPage ? pageInfo.endCursor ?? undefined : undefined;
	}

	return threads.filter(({isResolved}) => !isResolved).flatMap(({path, line, originalLine, comments}) =>
		comments.nodes.filter(({state}) => state !== 'PENDING').map(({body, author, authorAssociation}) => ({
			author: personOf(author, authorAssociation), text: body, path, line: line ?? originalLine ?? undefined,
		})));
}

const checkRunSchema = v.object({
	name: v.string(),
	conclusion: v.nullish(v.string()),
	html_url: text,
	output: v.nullish(v.object({title: text, summary: text, text}), {}),
});

const checkRunsSchema = v.pipe(v.object({check_runs: v.array(checkRunSchema)}), v.transform(page => page.check_runs));

const harmlessConclusions = new Set(['success', 'neutral', 'skipped']);

async function checkRuns(forge: Forge, commit: string): Promise<ForgeCheck[]> {
	const runs = await listAll(forge, `repos/${forge.slug}/commits/${commit}/check-runs`, checkRunsSchema);
	return runs.map(({name, conclusion, html_url: url, output}) => {
		const ended = harmlessConclusions.has(conclusion ?? '') ? 'passed' : 'failed';
		const details = [output.title, output.summary, output.text].filter(Boolean).join('\n');
		return {
			name, state: conclusion ? ended : 'pending', details, url,
		};
	});
}

export const github = (forge: Forge): Service => ({
	...commonRequests(forge),
	// Being a member of the organisation, or a collaborator, does not mean that one can write.
	canWrite: async (slug, person) => person.isOwner === true || await hasWritePermission(forge, slug, person) === true,
	createPull: async pull => createPull(forge, pull, {title: pull.title, draft: pull.isDraft}),
	unresolvedComments: async number => unresolvedComments(forge, number),
	checks: async commit => [...await checkRuns(forge, commit), ...await commitStatuses(forge, commit)],
});
