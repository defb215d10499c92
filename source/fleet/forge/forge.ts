// A forge is GitHub, reached through the user's `gh`, or Gitea, through their `tea`. Nothing in this folder merges.
//
//   forge.ts          finds a repository's forge
//   api.ts            makes a request to it
//   issues.ts         turns `#42` into a prompt
//   propose.ts        opens a pull request, if safe-to-push.ts allows, in the words of pull-request-text.ts
//   review-pull.ts    reviews somebody's pull request
import type {Repository} from '../../git/repository.js';
import {codeRemote} from '../../sharing/remote.js';
import {Failure} from '../../system/failure.js';
import {findExecutable} from '../../system/process/executable.js';
import {oneLine} from '../../system/text/printable.js';

export type Forge = {
	program: 'gh' | 'tea';
	host: string;
	/** `owner/name` of the repository that has the issues and takes the pull requests. */
	slug: string;
	/** The remote to which branches are pushed. */
	remote: string;
	/** The owner of that remote's repository. For a fork, it is not the owner in `slug`. */
	pushOwner: string;
};

export const pushesToFork = ({slug, pushOwner}: Forge) => !slug.startsWith(`${pushOwner}/`);

const remoteUrl = new RegExp([
	String.raw`^(?:(?<scheme>\w+)://)?`,
	'(?:[^@/]*@)?',
	String.raw`(?<host>\w[\w.-]*)`,
	// In `host:123/name` the digits are an owner, so a port needs two more parts after it.
	String.raw`(?<port>:\d+(?=/.*/))?`,
	'[:/](?:.*/)?',
	String.raw`(?<owner>[\w.-]+)/(?<name>[\w.-]+?)`,
	String.raw`(?:\.git)?/?$`,
].join(''), 'u');

/** Reads a URL of any kind that git takes. */
function parseRemoteUrl(url: string | undefined): {host: string; owner: string; slug: string} | undefined {
	const {scheme, host, port = '', owner, name} = remoteUrl.exec(url ?? '')?.groups ?? {};
	if (!host || !owner || !name) {
		return undefined;
	}

	// The port of SSH is not that of the API.
	const apiPort = scheme === 'ssh' ? '' : port;
	return {host: host.toLowerCase() + apiPort, owner, slug: `${owner}/${name}`};
}

function looksLikeGitea({root}: Repository, host: string): boolean {
	if (host.includes('github')) {
		return false;
	}

	return /gitea|codeberg|forgejo/u.test(host) || findExecutable('tea', root) !== undefined;
}

function chooseProgram(repository: Repository, host: string): Forge['program'] {
	const setting = repository.config.get('ait.forge');
	if (setting !== undefined && setting !== 'github' && setting !== 'gitea') {
		throw new Failure(`ait.forge takes github or gitea, not "${oneLine(setting)}".`);
	}

	const isGitea = setting === undefined ? looksLikeGitea(repository, host) : setting === 'gitea';
	return isGitea ? 'tea' : 'gh';
}

export function openForge(repository: Repository): Forge {
	const {config} = repository;
	const remote = config.get('remote.pushdefault') ?? codeRemote(repository);
	const pushedTo = parseRemoteUrl(config.get(`remote.${remote}.url`));
	const target = config.has('ait.forgerepo') ? parseRemoteUrl(config.get('ait.forgerepo')) : pushedTo;
	if (remote === undefined || !target) {
		throw new Failure('No remote here is on GitHub or Gitea.', {
			hint: 'Add one, or name the repository with: git config ait.forgeRepo HOST/OWNER/NAME',
		});
	}

	const {host, slug} = target;
	const program = chooseProgram(repository, host);
	if (!findExecutable(program, repository.root)) {
		throw new Failure(`${host} is reached through ${program}, which is not on PATH.`, {
			hint: 'Install it and log in, or choose with: git config ait.forge github|gitea',
		});
	}

	return {
		program, host, slug, remote, pushOwner: (pushedTo ?? target).owner,
	};
}
