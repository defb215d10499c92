// The requests that GitHub and Gitea answer alike.
import * as v from 'valibot';
import {oidSchema} from '../../../store/records/event-data.js';
import {callForge, ifAllowed, listAll} from '../api.js';
import {pushesToFork, pushOwner, type Forge} from '../forge.js';
import type {
	ForgeCheck, NewPull, Person, Pull, Verdict,
} from '../service.js';

export const text = v.nullish(v.string(), '');
export const idSchema = v.object({id: v.number()});
export const slugSchema = v.pipe(v.string(), v.regex(/^\w[\w.-]*(?:\/(?!\.\.?(?:\/|$))[\w.-]+)+$/u));

/** A deleted account is `null`. */
export const userSchema = v.nullish(v.object({login: v.string()}), {login: 'ghost'});

export const personOf = ({login}: {login: string}, association?: string): Person =>
	({name: login, id: login, isOwner: association === 'OWNER'});

export const commentEntries = {
	id: v.number(), user: userSchema, body: text, author_association: v.optional(v.string()),
};

const pullSchema = v.object({
	title: v.string(),
	body: text,
	html_url: v.string(),
	state: v.optional(v.string()),
	draft: v.nullish(v.boolean(), false),
	head: v.object({sha: oidSchema, ref: text, repo: v.nullish(v.object({full_name: slugSchema}))}),
	base: v.object({sha: oidSchema}),
});

const listedPullSchema = v.object({number: v.number(), html_url: v.string(), head: v.object({sha: text})});

export const reviewSchema = v.object({...commentEntries, state: v.string(), dismissed: v.optional(v.boolean())});

const verdictsByState = new Map<string, Verdict['verdict']>([
	['APPROVED', 'approved'],
	['CHANGES_REQUESTED', 'changes-requested'],
	['REQUEST_CHANGES', 'changes-requested'],
]);

/** A review that only comments leaves its author's earlier verdict standing. */
function latestVerdicts(reviews: Array<v.InferOutput<typeof reviewSchema>>): Verdict[] {
	const deciding = reviews.filter(({state}) => verdictsByState.has(state) || state === 'DISMISSED');
	const latest = new Map(deciding.map(review => [review.user.login, review]));
	return [...latest.values()].flatMap(({state, dismissed, user, body, author_association: association}) => {
		const verdict = dismissed ? undefined : verdictsByState.get(state);
		return verdict ? [{verdict, author: personOf(user, association), text: body}] : [];
	});
}

const statusSchema = v.object({
	context: text, state: text, status: text, description: text, target_url: text,
});

const statusesSchema = v.pipe(
	v.object({statuses: v.nullish(v.array(statusSchema), [])}),
	v.transform(({statuses}) => statuses),
);

const statesByStatus = new Map<string, ForgeCheck['state']>([
	['failure', 'failed'], ['error', 'failed'], ['pending', 'pending'],
]);

/** The latest status that each service has set on a commit. */
export async function commitStatuses(forge: Forge, commit: string): Promise<ForgeCheck[]> {
	const statuses = await listAll(forge, `repos/${forge.slug}/commits/${commit}/status`, statusesSchema);
	return statuses.map(({context, state, status, description, target_url: url}) => ({
		name: context, state: statesByStatus.get(state || status) ?? 'passed', details: description, url,
	}));
}

/** Nothing, if this user may not know. */
export async function hasWritePermission(forge: Forge, slug: string, {id}: Person): Promise<boolean | undefined> {
	const path = `repos/${slug}/collaborators/${encodeURIComponent(id)}/permission`;
	const answer = await ifAllowed(callForge(forge, path, v.object({permission: v.string()})));
	return answer && ['write', 'admin', 'owner'].includes(answer.permission);
}

export async function createPull(forge: Forge, {base, branch, body}: NewPull, fields: Record<string, unknown>) {
	const head = pushesToFork(forge) ? `${pushOwner(forge)}:${branch}` : branch;
	const request = {
		path: `repos/${forge.slug}/pulls`, body: {
			base, head, body, ...fields,
		},
	};
	const {html_url: url} = await callForge(forge, request, v.object({html_url: v.string()}));
	return url;
}

export function commonRequests(forge: Forge) {
	const repo = `repos/${forge.slug}`;
	async function issueComments(slug: string, number: number) {
		const path = `repos/${slug}/issues/${number}/comments`;
		const comments = await listAll(forge, path, v.array(v.object(commentEntries)));
		return comments.map(({id, user, body, author_association: association}) =>
			({id, author: personOf(user, association), text: body}));
	}

	return {
		issueComments,
		pullComments: async (number: number) => issueComments(forge.slug, number),
		async defaultBranch() {
			const answer = await callForge(forge, repo, v.object({default_branch: v.string()}));
			return answer.default_branch;
		},
		async userName() {
			const user = await ifAllowed(callForge(forge, 'user', v.object({login: v.string()})));
			return user?.login;
		},
		async issue(slug: string, number: number) {
			const schema = v.object({title: v.string(), body: text, html_url: v.optional(v.string())});
			const {title, body, html_url: url} = await callForge(forge, `repos/${slug}/issues/${number}`, schema);
			return {title, body, url};
		},
		async pull(number: number): Promise<Pull> {
			const pull = await callForge(forge, `${repo}/pulls/${number}`, pullSchema);
			return {
				number,
				title: pull.title,
				body: pull.body,
				url: pull.html_url,
				isOpen: pull.state !== 'closed',
				isDraft: pull.draft,
				head: {commit: pull.head.sha, branch: pull.head.ref, slug: pull.head.repo?.full_name},
				base: pull.base.sha,
			};
		},
		async openPulls() {
			const pulls = await listAll(forge, `${repo}/pulls?state=open`, v.array(listedPullSchema));
			return pulls.map(({number, html_url: url, head}) => ({number, url, head: head.sha}));
		},
		verdicts: async (number: number) =>
			latestVerdicts(await listAll(forge, `${repo}/pulls/${number}/reviews`, v.array(reviewSchema))),
		async postComment(number: number, body: string, id?: number) {
			const target = id === undefined
				? {path: `${repo}/issues/${number}/comments`}
				: {path: `${repo}/issues/comments/${id}`, method: 'PATCH' as const};
			await callForge(forge, {...target, body: {body}}, idSchema);
		},
	};
}
