// A task that is `#42`, or an issue's address, stands for that issue's text.
import * as v from 'valibot';
import type {Project} from '../../attempts/project.js';
import {Failure} from '../../system/failure.js';
import {oneLine, printable} from '../../system/text/printable.js';
import {callForge} from './api.js';
import {openForge, type Forge} from './forge.js';

const byNumber = String.raw`#(?<bareNumber>\d{1,9})`;
const repositoryUrl = String.raw`https?://(?<host>[^/\s]+)/(?:\S*/)?(?<slug>[\w.-]+/[\w.-]+)`;
const byUrl = String.raw`<?${repositoryUrl}/issues/(?<urlNumber>\d{1,9})(?:[/#?][^\s>]*)?>?`;
const separator = String.raw`[ \t]*(?:[:\n]|$)|\s+- `;
const issueReference = new RegExp(`^(?:${byNumber}|${byUrl})(?:${separator})`, 'u');

const maxBodyLength = 20_000;

export const issueSchema = v.object({title: v.string(), body: v.nullish(v.string(), '')});

/**
 The prompt for a text that starts with a reference to an issue; any other text is its own prompt.
 What follows the reference, after a colon or on further lines, is added to the issue's text.
 */
export async function expandIssue({repository}: Project, text: string): Promise<{prompt: string; issue?: string}> {
	const reference = issueReference.exec(text)?.groups;
	if (!reference) {
		return {prompt: text};
	}

	const forge = openForge(repository);
	const {host, slug = forge.slug, urlNumber, bareNumber} = reference;
	// The user's token must not go to whatever host a task file names.
	if (host !== undefined && host.toLowerCase() !== forge.host) {
		throw new Failure(`The issue at ${oneLine(host)} is not on ${forge.host}, where this repository is.`);
	}

	const issuePath = `${slug}/issues/${urlNumber ?? bareNumber}`;
	const {title, body} = await callForge(repository, forge, {path: `repos/${issuePath}`}, issueSchema);
	const addition = text.replace(issueReference, '');
	const parts = [title, body.replaceAll('\r\n', '\n').slice(0, maxBodyLength), addition];
	const prompt = parts.map(part => printable(part).trim()).filter(Boolean).join('\n\n');
	return {prompt, issue: `https://${forge.host}/${issuePath}`};
}

/** How a pull request in `forge` names the issue at this URL: `#42`, or `owner/name#42` in another repository. */
export function issueName(forge: Forge, url: string): string | undefined {
	const {slug, urlNumber} = issueReference.exec(url)?.groups ?? {};
	if (urlNumber === undefined) {
		return undefined;
	}

	return slug === forge.slug ? `#${urlNumber}` : `${slug}#${urlNumber}`;
}
