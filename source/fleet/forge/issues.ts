// A task that is `#42`, or an issue's address, stands for that issue's text and comments.
import type {Project} from '../../attempts/project.js';
import {Failure} from '../../system/failure.js';
import {oneLine, printable} from '../../system/text/printable.js';
import {ifAllowed} from './api.js';
import {
	isSameSlug, slugIn, withoutPort, type Forge,
} from './forge.js';
import {connect} from './services/connect.js';
import {fromWriters, type CommentChoice} from './writers.js';

const byNumber = String.raw`#(?<bareNumber>\d{1,9})`;
const repositoryUrl = String.raw`https?://(?<host>[^/\s]+)/(?<path>(?:(?!\.\.?/)[\w.~-]+/){2,}?)(?:-/)?`;
const byUrl = String.raw`<?${repositoryUrl}(?:issues|work_items)/(?<urlNumber>\d{1,9})(?:[/#?][^\s>]*)?>?`;
const separator = String.raw`[ \t]*(?:[:\n]|$)|\s+- `;
const issueReference = new RegExp(`^(?:${byNumber}|${byUrl})(?:${separator})`, 'u');

const maxBodyLength = 20_000;
const maxCommentsLength = 30_000;

const slugOf = (forge: Forge, path: string | undefined) =>
	path === undefined ? forge.slug : slugIn(forge.program, path.slice(0, -1));

const isOnForge = (forge: Forge, host: string) => (forge.isSsh ? withoutPort(host) : host) === forge.host;

/** Of a long discussion the end is kept, since it has what was decided. */
function discussionText(comments: readonly string[]): string {
	const whole = comments.join('\n\n');
	return whole.length > maxCommentsLength ? `[Earlier comments left out]\n${whole.slice(-maxCommentsLength)}` : whole;
}

/**
 The prompt for a text that starts with a reference to an issue; any other text is its own prompt.
 What follows the reference, after a colon or on further lines, is added to the issue's text.
 */
export async function expandIssue(
	{repository, notify}: Project,
	text: string,
	choice: CommentChoice = {},
): Promise<{prompt: string; issue?: string}> {
	const reference = issueReference.exec(text)?.groups;
	if (!reference) {
		return {prompt: text};
	}

	const {forge, service} = connect(repository);
	const {host, path, urlNumber, bareNumber} = reference;
	// The user's token must not go to whatever host a task file names.
	if (host !== undefined && !isOnForge(forge, host.toLowerCase())) {
		throw new Failure(`The issue at ${oneLine(host)} is not on ${forge.host}, where this repository is.`);
	}

	const slug = slugOf(forge, path);
	const number = Number(urlNumber ?? bareNumber);
	const {title, body, url = `https://${forge.host}/${slug}/issues/${number}`} = await service.issue(slug, number);
	const comments = await fromWriters(await ifAllowed(service.issueComments(slug, number)) ?? [], {
		...choice, service, slug, notify,
	});
	const discussion = discussionText(comments.map(comment => `${comment.author.name} commented:\n${comment.text}`));
	const parts = [title, body.slice(0, maxBodyLength), discussion, text.replace(issueReference, '')];
	const prompt = parts.map(part => printable(part.replaceAll('\r\n', '\n')).trim()).filter(Boolean).join('\n\n');
	return {prompt, issue: url};
}

/** How a pull request in `forge` names the issue at this URL: `#42`, or `owner/name#42` in another repository. */
export function issueName(forge: Forge, url: string): string | undefined {
	const {path, urlNumber} = issueReference.exec(url)?.groups ?? {};
	if (urlNumber === undefined) {
		return undefined;
	}

	const slug = slugOf(forge, path);
	return isSameSlug(slug, forge.slug) ? `#${urlNumber}` : `${slug}#${urlNumber}`;
}
