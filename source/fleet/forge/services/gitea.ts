import * as v from 'valibot';
import {groupBy} from '../../../system/lists.js';
import {callForge, ifAllowed, listAll} from '../api.js';
import type {Forge} from '../forge.js';
import type {Person, ReviewComment, Service} from '../service.js';
import {
	commentEntries, commitStatuses, commonRequests, createPull, hasWritePermission, personOf, reviewSchema, text,
} from './common.js';

const lineCommentSchema = v.object({
	...commentEntries,
	path: text,
	/** The line in the new file, or 0 if the comment is on the old one. */
	position: v.optional(v.number(), 0),
	original_position: v.optional(v.number(), 0),
	resolver: v.nullish(v.unknown()),
});

const reviewsSchema = v.array(v.object({...reviewSchema.entries, comments_count: v.number()}));

/** The comments on one line are a thread. Its first comment says whether it is resolved. */
async function unresolvedComments(forge: Forge, number: number): Promise<ReviewComment[]> {
	const path = `repos/${forge.slug}/pulls/${number}/reviews`;
	const reviews = await listAll(forge, path, reviewsSchema);
	const comments: Array<v.InferOutput<typeof lineCommentSchema>> = [];
	for (const {id} of reviews.filter(review => review.state !== 'PENDING' && review.comments_count > 0)) {
		comments.push(...await callForge(forge, `${path}/${id}/comments`, v.array(lineCommentSchema)));
	}

	const inOrder = comments.toSorted((a, b) => a.id - b.id);
	const threads = groupBy(inOrder, comment => [comment.path, comment.position, comment.original_position].join(':'));
	return [...threads.values()].filter(([first]) => !first?.resolver).flat().map(comment => ({
		author: personOf(comment.user),
		text: comment.body,
		path: comment.path,
		line: comment.position || comment.original_position || undefined,
	}));
}

/** Only an admin may ask for another's permission. Anyone may ask to whom issues can be assigned. */
async function canWrite(forge: Forge, slug: string, person: Person): Promise<boolean> {
	const permission = await hasWritePermission(forge, slug, person);
	if (permission !== undefined) {
		return permission;
	}

	const schema = v.array(v.object({login: v.string()}));
	const assignees = await ifAllowed(callForge(forge, `repos/${slug}/assignees`, schema)) ?? [];
	return assignees.some(({login}) => login === person.id);
}

export const gitea = (forge: Forge): Service => ({
	...commonRequests(forge),
	canWrite: async (slug, person) => canWrite(forge, slug, person),
	// Gitea knows a draft by its title.
	createPull: async pull => createPull(forge, pull, {title: pull.isDraft ? `WIP: ${pull.title}` : pull.title}),
	unresolvedComments: async number => unresolvedComments(forge, number),
	checks: async commit => commitStatuses(forge, commit),
});
