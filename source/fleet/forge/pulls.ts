// Fetches a pull request and its code, and starts attempts from it.
import type {Project} from '../../attempts/project.js';
import type {RunRequest} from '../../attempts/run/run.js';
import {isValidBranchName} from '../../git/commands/branches.js';
import {fetchObjects} from '../../git/commands/transport.js';
import {hasObjects} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import {blockQuote} from '../../memory/brief.js';
import {Failure} from '../../system/failure.js';
import {oneLine, printable} from '../../system/text/printable.js';
import {isSameSlug, remoteFor, type Forge} from './forge.js';
import type {Connected, Pull} from './service.js';
import {connect} from './services/connect.js';

const maxDescriptionLength = 10_000;

export async function fetchCode(repository: Repository, forge: Forge, {head, base}: Pull): Promise<void> {
	const commits = [head.commit, base];
	if (!await hasObjects(repository, commits)) {
		await fetchObjects({repository, remote: remoteFor(repository, forge, forge.slug)}, commits);
	}
}

/** The fork to which the user pushes is their own. */
export const isFromFork = ({slug, pushSlug}: Forge, {head}: Pull) =>
	![slug, pushSlug].some(own => isSameSlug(own, head.slug ?? ''));

/** A pull request whose code may be run here. */
export async function fetchPullToRun(
	repository: Repository,
	{forge, service}: Connected,
	{number, trustsFork}: {number: number; trustsFork: boolean},
): Promise<Pull> {
	const pull = await service.pull(number);
	if (isFromFork(forge, pull) && !trustsFork) {
		const source = pull.head.slug === undefined ? 'a fork' : `the fork ${pull.head.slug}`;
		throw new Failure(`Pull request ${number} comes from ${source}, and its code would run as you.`, {
			changedNothing: true,
			hint: 'Read it first, then add --trust-fork.',
		});
	}

	if (!await isValidBranchName(repository, pull.head.branch)) {
		throw new Failure(`The branch of pull request ${number} has a name that git refuses.`);
	}

	await fetchCode(repository, forge, pull);
	return pull;
}

type PullStart = Pick<RunRequest, 'base' | 'dirty' | 'isFromFork' | 'pullRequest' | 'feedback'>;

/** An attempt is tied to the pull request only if `promote --pr` would push to that branch. */
export function startFrom(forge: Forge, pull: Pull): PullStart {
	const {number, url, isDraft, head: {commit, branch, slug = ''}} = pull;
	const isFork = isFromFork(forge, pull);
	const description = blockQuote(printable(`${pull.title}\n\n${pull.body}`.trim()), maxDescriptionLength);
	return {
		base: commit,
		dirty: false,
		isFromFork: isFork || undefined,
		pullRequest: pull.isOpen && isSameSlug(slug, forge.pushSlug) ? {url, branch, draft: isDraft} : undefined,
		feedback: `## Pull request ${number}\n\nYour workspace has its code. Its author says:\n\n${description}\n`,
	};
}

/** What `run --pr` adds to a request. */
export async function requestFromPull({repository, notify}: Project, asked: {number: number; trustsFork: boolean}) {
	const connected = connect(repository);
	const pull = await fetchPullToRun(repository, connected, asked);
	notify(`Starting from pull request ${pull.number}: ${oneLine(pull.title)}`);
	return startFrom(connected.forge, pull);
}
