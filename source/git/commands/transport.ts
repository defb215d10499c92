// Talks to a remote through git's own transport. No fetch here writes a ref: what arrives is checked first.
import path from 'node:path';
import process from 'node:process';
import {Failure} from '../../system/failure.js';
import type {Repository} from '../repository.js';
import {
	finished, GitError, gitLines, startGit, type GitOptions,
} from '../run.js';

export type Connection = {
	repository: Repository;
	/** A remote's name, or a URL. */
	remote: string;
	/** Nobody can answer a prompt, so a transfer that needs one fails. */
	isUnattended?: boolean;
	/** Ends a transfer that is unattended. */
	signal?: AbortSignal;
	/** Given git's own progress, as it comes. */
	onProgress?: (text: string) => void;
};

/** Set for every transfer of ours, so that the pre-push hook does not start another. */
const sharingMark = 'AIT_SHARING';

function optionsFor({repository, remote, isUnattended}: Connection): GitOptions {
	// A mirror remote would refuse our refspecs.
	const config = repository.config.has(`remote.${remote}.mirror`) ? [`remote.${remote}.mirror=false`] : [];
	if (!isUnattended) {
		return {asUser: true, config, environment: {[sharingMark]: '1'}};
	}

	const hooks = repository.config.get('core.hookspath') ?? path.join(repository.commonDirectory, 'hooks');
	return {
		config: [...config, `core.hooksPath=${hooks}`, 'credential.interactive=false'],
		environment: {
			[sharingMark]: '1', GIT_ASKPASS: '', SSH_ASKPASS_REQUIRE: 'never', GCM_INTERACTIVE: 'never', GIT_LITERAL_PATHSPECS: undefined,
		},
	};
}

async function transfer(connection: Connection, arguments_: string[], input = '') {
	const {repository, signal, onProgress, isUnattended} = connection;
	signal?.throwIfAborted();
	const child = startGit(repository, arguments_, optionsFor(connection));
	const stop = () => {
		try {
			// Unattended, git leads a process group, which has ssh or the remote helper in it too.
			process.kill(isUnattended ? -child.pid! : child.pid!);
		} catch {}
	};

	const output = {stdout: '', stderr: ''};
	child.stdout!.setEncoding('utf8').on('data', (chunk: string) => {
		output.stdout += chunk;
	});
	child.stderr!.setEncoding('utf8').on('data', (chunk: string) => {
		output.stderr = (output.stderr + chunk).slice(-65_536);
		if (arguments_.includes('--progress')) {
			onProgress?.(chunk);
		}
	});
	child.stdin!.on('error', () => undefined).end(input);
	signal?.addEventListener('abort', stop);
	const exitCode = await finished(child).finally(() => signal?.removeEventListener('abort', stop));
	signal?.throwIfAborted();
	// Progress lines end in a carriage return, or in "done."
	return {exitCode, stdout: output.stdout, stderr: output.stderr.replaceAll(/^.*\r(?!\n)|^.*, done\.\s*$|^(?:remote: )?Total \d.*$/gmu, '')};
}

/** Where pushes to a remote go. That is the remote itself, unless it has push URLs of its own or several URLs. */
export async function pushTargets(repository: Repository, remote: string): Promise<string[]> {
	const urls = async (...flags: string[]) => gitLines(repository, ['remote', 'get-url', ...flags, '--', remote], {allow: 'any'});
	const [[fetchUrl], pushUrls] = await Promise.all([urls(), urls('--push', '--all')]);
	return pushUrls.every(url => url === fetchUrl) ? [remote] : pushUrls;
}

/** Every ref that the remote has now, with its id. */
export async function listRemoteRefs(connection: Connection): Promise<Map<string, string>> {
	const {exitCode, stdout, stderr} = await transfer(connection, ['ls-remote', '--', connection.remote]);
	if (exitCode !== 0) {
		throw new Failure(new GitError('ls-remote', stderr).message.replace(/^git ls-remote failed/u, 'Could not reach the remote'), {hint: 'Your history is safe in this clone. Try again when git fetch works.'});
	}

	const refs = new Map<string, string>();
	for (const line of stdout.split('\n')) {
		const tab = line.indexOf('\t');
		if (tab !== -1) {
			refs.set(line.slice(tab + 1), line.slice(0, tab));
		}
	}

	return refs;
}

const progressFlags = ({onProgress}: Connection) => ['--quiet', onProgress ? '--progress' : '--no-progress'];

/** Downloads these tips of the remote, and all behind them. */
export async function fetchObjects(connection: Connection, oids: readonly string[]): Promise<void> {
	if (oids.length === 0) {
		return;
	}

	const flags = ['--no-tags', '--no-prune', '--no-write-fetch-head', '--no-recurse-submodules', '--no-auto-gc', '--no-write-commit-graph', '--refmap=', '--stdin'];
	const {exitCode, stderr} = await transfer(connection, ['fetch', ...progressFlags(connection), ...flags, '--', connection.remote], [...new Set(oids), ''].join('\n'));
	if (exitCode !== 0) {
		throw new GitError('fetch', stderr);
	}
}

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

/** `staged` is a folder of refs that mirrors `refs/` and holds the pushes that have no lease. */
export async function pushRefs(connection: Connection, pushes: readonly RefPush[], {verify, staged}: {verify: boolean; staged?: string}): Promise<PushResult> {
	const named = staged ? pushes.filter(({lease}) => lease) : pushes;
	const {exitCode, stdout, stderr} = await transfer(connection, [
		'push',
		'--porcelain',
		connection.onProgress ? '--progress' : '--no-progress',
		'--no-follow-tags',
		'--recurse-submodules=no',
		verify ? '--verify' : '--no-verify',
		...named.flatMap(({ref, lease}) => lease ? `--force-with-lease=${ref}:${lease}` : []),
		'--',
		connection.remote,
		...(staged ? [`${staged}*:refs/*`] : []),
		...named.map(({ref, to = ''}) => `${to}:${ref}`),
	]);
	const statuses = new Map([...stdout.matchAll(/^([ +*=!-])\t[^\t:]*:(\S+)\t(.*)$/gmu)].map(([, flag, ref, summary]) => [ref!, {flag, summary: summary!}]));
	const rejected = new Map(pushes.flatMap(({ref}) => {
		const {flag, summary} = statuses.get(ref) ?? {flag: exitCode === 0 ? '=' : '!', summary: 'the transfer broke off'};
		return flag === '!' ? [[ref, /\((.*)\)$/u.exec(summary)?.[1] ?? summary] as const] : [];
	}));
	return {rejected, stderr, isUnsent: exitCode !== 0 && statuses.size === 0 && !/hung up|disconnect|unpack|exceeds|HTTP 413/u.test(stderr)};
}

/** Pushes one branch under its own name, with the user's hooks, and never by force. */
export async function pushBranch(connection: Connection, branch: string): Promise<void> {
	const ref = `refs/heads/${branch}`;
	const {rejected, stderr} = await pushRefs(connection, [{ref, to: ref}], {verify: true});
	if (rejected.size > 0) {
		throw new GitError('push', `${rejected.get(ref)}\n${stderr}`);
	}
}
