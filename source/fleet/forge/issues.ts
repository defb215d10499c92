// A task that is `#42`, or an issue's address, stands for that issue's text.
import * as v from 'valibot';
import type {Project} from '../../attempts/project.js';
import {Failure} from '../../system/failure.js';
import {oneLine, printable} from '../../system/text/printable.js';
import {openForge, callForge, type Forge} from './forge.js';

const reference = /^(?:#(\d{1,9})|<?https?:\/\/([^/\s]+)\/(?:\S*\/)?([\w.-]+\/[\w.-]+)\/issues\/(\d{1,9})(?:[/#?][^\s>]*)?>?)(?:[ \t]*(?:[:\n]|$)|\s+- )/u;

export const issueSchema = v.object({title: v.string(), body: v.nullish(v.string(), '')});

/** Any other text is its own prompt. What follows the reference, after a colon or on further lines, is added to the issue's text. */
export async function expandIssue({repository}: Project, text: string): Promise<{prompt: string; issue?: string}> {
	const [whole, local, host, named, number = local] = reference.exec(text) ?? [];
	if (whole === undefined) {
		return {prompt: text};
	}

	const forge = openForge(repository);
	// The user's token must not go to whatever host a task file names.
	if (host !== undefined && host.toLowerCase() !== forge.host) {
		throw new Failure(`The issue at ${oneLine(host)} is not on ${forge.host}, where this repository is.`);
	}

	const slug = named ?? forge.slug;
	const {title, body} = await callForge(repository, forge, {path: `repos/${slug}/issues/${number}`}, issueSchema);
	const prompt = [title, body.replaceAll('\r\n', '\n').slice(0, 20_000), text.slice(whole.length)].map(part => printable(part).trim()).filter(Boolean).join('\n\n');
	return {prompt, issue: `https://${forge.host}/${slug}/issues/${number}`};
}

/** How a pull request in `forge` names an issue. */
export function issueName({slug}: Forge, address: string): string | undefined {
	const {3: own, 4: number} = reference.exec(address) ?? [];
	return number && `${own === slug ? '' : own}#${number}`;
}
