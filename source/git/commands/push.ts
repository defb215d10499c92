import type {Repository} from '../repository.js';
import {GitError, gitLines} from '../run.js';
import {progressFlag, transfer, type Connection} from './connection.js';

export type RefPush = {
	ref: string;
	/** Absent to delete the ref. */
	to: string | undefined;
	/** What the remote holds, if that may be replaced. Without a lease the ref only moves forward. */
	lease?: string;
};

export type PushResult = {
	/** Git's reason for each ref that did not go, by name. */
	rejected: Map<string, string>;
	/** Nothing was offered to the remote: it could not be reached, or the pre-push hook said no. */
	isUnsent: boolean;
	stderr: string;
};

type PushOptions = {
	/** Whether the pre-push hook runs. */
	verify: boolean;
	/** A folder of refs that mirrors `refs/` and holds the pushes that have no lease. One refspec sends them all. */
	staged?: string;
};

/** Where pushes to a remote go. That is the remote itself, unless it has push URLs of its own or several URLs. */
export async function pushTargets(repository: Repository, remote: string): Promise<string[]> {
	const urls = async (...flags: string[]) =>
		gitLines(repository, ['remote', 'get-url', ...flags, '--', remote], {allow: 'any'});
	const [[fetchUrl], pushUrls] = await Promise.all([urls(), urls('--push', '--all')]);
	return pushUrls.every(url => url === fetchUrl) ? [remote] : pushUrls;
}

function pushArguments(connection: Connection, pushes: readonly RefPush[], {verify, staged}: PushOptions): string[] {
	const namedPushes = staged ? pushes.filter(({lease}) => lease) : pushes;
	const stagedRefspecs = staged ? [`${staged}*:refs/*`] : [];
	return [
		'push',
		'--porcelain',
		progressFlag(connection),
		'--no-follow-tags',
		'--recurse-submodules=no',
		verify ? '--verify' : '--no-verify',
		...namedPushes.flatMap(({ref, lease}) => lease ? `--force-with-lease=${ref}:${lease}` : []),
		'--',
		connection.remote,
		...stagedRefspecs,
		...namedPushes.map(({ref, to = ''}) => `${to}:${ref}`),
	];
}

type RefStatus = {isRejected: boolean; reason: string};

/** Git prints `FLAG<tab>FROM:TO<tab>SUMMARY (REASON)` for each ref. The flag of a rejected one is `!`. */
function parseStatuses(stdout: string): Map<string, RefStatus> {
	const statuses = new Map<string, RefStatus>();
	for (const [, flag, ref, summary] of stdout.matchAll(/^([ +*=!-])\t[^\t:]*:(\S+)\t(.*)$/gmu)) {
		if (ref !== undefined && summary !== undefined) {
			const reason = /\((.*)\)$/u.exec(summary)?.[1] ?? summary;
			statuses.set(ref, {isRejected: flag === '!', reason});
		}
	}

	return statuses;
}

/** Git's words for a push that reached the remote, but was cut off or too large. */
const failedMidway = /hung up|disconnect|unpack|exceeds|HTTP 413/u;

export async function pushRefs(
	connection: Connection,
	pushes: readonly RefPush[],
	options: PushOptions,
): Promise<PushResult> {
	const {exitCode, stdout, stderr} = await transfer(connection, pushArguments(connection, pushes, options));
	const hasFailed = exitCode !== 0;
	const statuses = parseStatuses(stdout);
	const rejected = new Map<string, string>();
	for (const {ref} of pushes) {
		const {isRejected, reason} = statuses.get(ref) ?? {isRejected: hasFailed, reason: 'the transfer broke off'};
		if (isRejected) {
			rejected.set(ref, reason);
		}
	}

	return {rejected, stderr, isUnsent: hasFailed && statuses.size === 0 && !failedMidway.test(stderr)};
}

/** Pushes one branch, with the user's hooks, and never by force. */
export async function pushBranch(connection: Connection, branch: string, remoteBranch = branch): Promise<void> {
	const push = {ref: `refs/heads/${remoteBranch}`, to: `refs/heads/${branch}`};
	const {rejected, stderr} = await pushRefs(connection, [push], {verify: true});
	if (rejected.size > 0) {
		throw new GitError('push', `${rejected.get(push.ref)}\n${stderr}`);
	}
}
