import * as v from 'valibot';
import {oidSchema} from '../../../store/records/event-data.js';
import {Failure} from '../../../system/failure.js';
import {callForge, ifAllowed, listAll} from '../api.js';
import {isSameSlug, type Forge} from '../forge.js';
import type {
	ForgeCheck, NewPull, Person, PostedComment, Pull, ReviewComment, Service, Verdict,
} from '../service.js';
import {idSchema, slugSchema, text} from './common.js';

/** The lowest role that can push. */
const developerLevel = 30;

const project = (slug: string) => `projects/${encodeURIComponent(slug)}`;
const mergeRequest = ({slug}: Forge, number: number) => `${project(slug)}/merge_requests/${number}`;

const userSchema = v.pipe(
	v.object({id: v.number(), username: v.string()}),
	v.transform(({id, username}): Person => ({name: username, id: String(id)})),
);

const noteSchema = v.object({
	id: v.number(),
	body: text,
	author: userSchema,
	/** GitLab wrote it itself, as in "changed the description". */
	system: v.optional(v.boolean()),
	resolvable: v.optional(v.boolean()),
	resolved: v.nullish(v.boolean()),
	position: v.nullish(v.object({
		new_path: text, old_path: text, new_line: v.nullish(v.number()), old_line: v.nullish(v.number()),
	})),
});

async function notesOf(forge: Forge, subject: string): Promise<PostedComment[]> {
	const notes = await listAll(forge, `${subject}/notes?sort=asc&order_by=created_at`, v.array(noteSchema));
	return notes.filter(({system}) => !system).map(({id, author, body}) => ({id, author, text: body}));
}

async function unresolvedComments(forge: Forge, number: number): Promise<ReviewComment[]> {
	const schema = v.array(v.object({notes: v.array(noteSchema)}));
	const discussions = await listAll(forge, `${mergeRequest(forge, number)}/discussions`, schema);
	const open = discussions.flatMap(({notes}) => notes).filter(note => note.resolvable && !note.resolved);
	return open.map(({author, body, position}) => ({
		author,
		text: body,
		path: position ? position.new_path || position.old_path : undefined,
		line: position?.new_line ?? position?.old_line ?? undefined,
	}));
}

const mergeRequestSchema = v.object({
	title: v.string(),
	description: text,
	web_url: v.string(),
	state: v.string(),
	draft: v.optional(v.boolean(), false),
	sha: oidSchema,
	source_branch: v.string(),
	source_project_id: v.nullable(v.number()),
	target_project_id: v.number(),
	diff_refs: v.nullish(v.object({base_sha: v.nullish(oidSchema)})),
});

async function sourceSlug(forge: Forge, request: v.InferOutput<typeof mergeRequestSchema>) {
	const id = request.source_project_id;
	if (id === request.target_project_id) {
		return forge.slug;
	}

	const schema = v.object({path_with_namespace: slugSchema});
	const source = id === null ? undefined : await ifAllowed(callForge(forge, `projects/${id}`, schema));
	return source?.path_with_namespace;
}

async function readPull(forge: Forge, number: number): Promise<Pull> {
	const request = await callForge(forge, mergeRequest(forge, number), mergeRequestSchema);
	const base = request.diff_refs?.base_sha;
	if (!base) {
		throw new Failure(`GitLab is still preparing merge request ${number}; try again in a moment.`);
	}

	return {
		number,
		title: request.title,
		body: request.description,
		url: request.web_url,
		isOpen: request.state === 'opened',
		isDraft: request.draft,
		head: {commit: request.sha, branch: request.source_branch, slug: await sourceSlug(forge, request)},
		base,
	};
}

/** GitLab closes the issues that a description names, even in a code block. An unseen joiner parts the number. */
const disarmed = (body: string) => body.replaceAll(
	/^(`{3,})text\n.*?\n\1$/gmsu,
	block => block.replaceAll(/(#|\/issues\/|\/work_items\/)(?=\d)/gu, '$1\u2060'),
);

/** A merge request is made in the project that has its branch. */
async function createPull(forge: Forge, {base, branch, title, body, isDraft}: NewPull): Promise<string> {
	const target = isSameSlug(forge.slug, forge.pushSlug)
		? undefined
		: await callForge(forge, project(forge.slug), idSchema);
	const fields = {
		source_branch: branch,
		target_branch: base,
		target_project_id: target?.id,
		title: isDraft ? `Draft: ${title}` : title,
		description: disarmed(body),
	};
	const request = {path: `${project(forge.pushSlug)}/merge_requests`, body: fields};
	const {web_url: url} = await callForge(forge, request, v.object({web_url: v.string()}));
	return url;
}

async function verdicts(forge: Forge, number: number): Promise<Verdict[]> {
	const path = mergeRequest(forge, number);
	const approvalsSchema = v.object({approved_by: v.array(v.object({user: userSchema}))});
	const reviewersSchema = v.array(v.object({user: userSchema, state: v.string()}));
	const approvals = await ifAllowed(callForge(forge, `${path}/approvals`, approvalsSchema));
	const reviewers = await ifAllowed(listAll(forge, `${path}/reviewers`, reviewersSchema)) ?? [];
	const objectors = reviewers.filter(({state}) => state === 'requested_changes');
	return [
		...approvals?.approved_by.map(({user}): Verdict => ({author: user, text: '', verdict: 'approved'})) ?? [],
		...objectors.map(({user}): Verdict => ({author: user, text: '', verdict: 'changes-requested'})),
	];
}

const statusSchema = v.object({
	name: text, status: v.string(), description: text, target_url: text, allow_failure: v.nullish(v.boolean()),
});

function stateOf({status, allow_failure: mayFail}: v.InferOutput<typeof statusSchema>): ForgeCheck['state'] {
	if (status === 'failed' || status === 'canceled') {
		return mayFail ? 'passed' : 'failed';
	}

	return ['success', 'skipped', 'manual'].includes(status) ? 'passed' : 'pending';
}

async function checks(forge: Forge, commit: string): Promise<ForgeCheck[]> {
	const path = `${project(forge.slug)}/repository/commits/${commit}/statuses`;
	const statuses = await listAll(forge, path, v.array(statusSchema));
	return statuses.map(status => ({
		name: status.name, state: stateOf(status), details: status.description, url: status.target_url,
	}));
}

const listedSchema = v.object({iid: v.number(), web_url: v.string(), sha: text});

export const gitlab = (forge: Forge): Service => ({
	async defaultBranch() {
		const answer = await callForge(forge, project(forge.slug), v.object({default_branch: v.string()}));
		return answer.default_branch;
	},
	async userName() {
		const user = await ifAllowed(callForge(forge, 'user', userSchema));
		return user?.name;
	},
	async canWrite(slug, {id}) {
		const schema = v.object({access_level: v.number()});
		const member = await ifAllowed(callForge(forge, `${project(slug)}/members/all/${id}`, schema));
		return member !== undefined && member.access_level >= developerLevel;
	},
	async issue(slug, number) {
		const schema = v.object({title: v.string(), description: text, web_url: v.optional(v.string())});
		const issue = await callForge(forge, `${project(slug)}/issues/${number}`, schema);
		return {title: issue.title, body: issue.description, url: issue.web_url};
	},
	issueComments: async (slug, number) => notesOf(forge, `${project(slug)}/issues/${number}`),
	pull: async number => readPull(forge, number),
	async openPulls() {
		const path = `${project(forge.slug)}/merge_requests?state=opened`;
		const requests = await listAll(forge, path, v.array(listedSchema));
		return requests.map(({iid, web_url: url, sha}) => ({number: iid, url, head: sha}));
	},
	createPull: async pull => createPull(forge, pull),
	verdicts: async number => verdicts(forge, number),
	unresolvedComments: async number => unresolvedComments(forge, number),
	checks: async commit => checks(forge, commit),
	pullComments: async number => notesOf(forge, mergeRequest(forge, number)),
	async postComment(number, body, id) {
		const path = `${mergeRequest(forge, number)}/notes`;
		const target = id === undefined ? {path} : {path: `${path}/${id}`, method: 'PUT' as const};
		await callForge(forge, {...target, body: {body}}, idSchema);
	},
});
