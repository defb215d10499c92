// A forge is GitHub, Gitea or GitLab, reached through the user's `gh`, `tea` or `glab`. Nothing in this folder merges.
//
//   forge.ts          finds a repository's forge
//   api.ts            makes requests to it, through one of clients.ts
//   service.ts        what we ask of any forge; services/ asks it of each
//   issues.ts         turns `#42` into a prompt, with the comments that writers.ts lets through
//   propose.ts        opens a pull request, if safe-to-push.ts allows, in the words of pull-request-text.ts
//   pulls.ts          fetches a pull request, for review-pull.ts to judge or fix-pull.ts to mend
//   open-pulls.ts     tells how our pull requests stand
//   markdown.ts       puts a summary and people's texts into Markdown
//   post-summary.ts   keeps a comment on who wrote a pull request
import type {Repository} from '../../git/repository.js';
import {codeRemote} from '../../sharing/remote.js';
import {Failure} from '../../system/failure.js';
import {findExecutable} from '../../system/process/executable.js';
import {oneLine} from '../../system/text/printable.js';

const programs = {github: 'gh', gitea: 'tea', gitlab: 'glab'} as const;

export type Forge = {
	program: typeof programs[keyof typeof programs];
	host: string;
	/** The host comes from an SSH address, so the port of its API is not known. */
	isSsh: boolean;
	/** `owner/name` of the repository that has the issues and takes the pull requests. On GitLab it may be deeper. */
	slug: string;
	/** The remote to which branches are pushed. */
	remote: string;
	/** That remote's repository. For a fork, it is not `slug`. */
	pushSlug: string;
	/** Where the program is run. */
	directory: string;
};

export const isSameSlug = (first: string, second: string) => first.toLowerCase() === second.toLowerCase();

const ownerIn = (slug: string) => slug.slice(0, slug.lastIndexOf('/'));

export const pushesToFork = ({slug, pushSlug}: Forge) => !isSameSlug(ownerIn(slug), ownerIn(pushSlug));

export const pushOwner = ({pushSlug}: Forge) => ownerIn(pushSlug);

export const withoutPort = (host: string) => host.replace(/:\d+$/u, '');

/** GitLab has groups within groups. Elsewhere, what comes before the owner is where the forge is installed. */
export const slugIn = (program: Forge['program'], path: string) =>
	program === 'glab' ? path : path.split('/').slice(-2).join('/');

const remoteUrl = new RegExp([
	String.raw`^(?:(?<scheme>\w+)://)?`,
	'(?<user>[^@/]*@)?',
	String.raw`(?<host>\w[\w.-]*)`,
	// In `host:123/name` the digits are an owner, so a port needs two more parts after it.
	String.raw`(?<port>:\d+(?=/.*/))?`,
	'(?<separator>[:/])/?',
	String.raw`(?<path>(?:.*/)?[\w.-]+/[\w.-]+?)`,
	String.raw`(?:\.git)?/?$`,
].join(''), 'u');

/** Reads a URL of any kind that git takes. */
export function parseRemoteUrl(url: string | undefined): {host: string; path: string; isSsh: boolean} | undefined {
	const {scheme, host, port = '', separator, path} = remoteUrl.exec(url ?? '')?.groups ?? {};
	if (!host || !path) {
		return undefined;
	}

	const isSsh = scheme === 'ssh' || (scheme === undefined && separator === ':');
	return {host: host.toLowerCase() + (isSsh ? '' : port), path, isSsh};
}

function guessProgram({root}: Repository, host: string): Forge['program'] {
	if (host.includes('github')) {
		return 'gh';
	}

	if (host.includes('gitlab')) {
		return 'glab';
	}

	if (/gitea|codeberg|forgejo/u.test(host)) {
		return 'tea';
	}

	return (['tea', 'gh', 'glab'] as const).find(program => findExecutable(program, root)) ?? 'gh';
}

function chooseProgram(repository: Repository, host: string): Forge['program'] {
	const setting = repository.config.get('ait.forge');
	const chosen = Object.entries(programs).find(([name]) => name === setting)?.[1];
	if (setting !== undefined && !chosen) {
		throw new Failure(`ait.forge takes github, gitea or gitlab, not "${oneLine(setting)}".`);
	}

	return chosen ?? guessProgram(repository, host);
}

export const chooseForgeHint = 'choose with: git config ait.forge github|gitea|gitlab';

export function openForge(repository: Repository): Forge {
	const {config, root} = repository;
	const remote = config.get('remote.pushdefault') ?? codeRemote(repository);
	const pushedTo = parseRemoteUrl(config.get(`remote.${remote}.url`));
	const target = config.has('ait.forgerepo') ? parseRemoteUrl(config.get('ait.forgerepo')) : pushedTo;
	if (remote === undefined || !target) {
		throw new Failure('No remote here is on GitHub, Gitea or GitLab.', {
			hint: 'Add one, or name the repository with: git config ait.forgeRepo HOST/OWNER/NAME',
		});
	}

	const {host, isSsh, path} = target;
	const program = chooseProgram(repository, host);
	if (!findExecutable(program, root)) {
		throw new Failure(`${host} is reached through ${program}, which is not on PATH.`, {
			hint: `Install it and log in, or ${chooseForgeHint}`,
		});
	}

	return {
		program,
		host,
		isSsh,
		slug: slugIn(program, path),
		remote,
		pushSlug: slugIn(program, (pushedTo ?? target).path),
		directory: root,
	};
}

/** Where git finds another repository of the same forge: at the remote's address, with the other's name in it. */
export function remoteFor({config}: Repository, {remote, pushSlug}: Forge, slug: string): string {
	const url = config.get(`remote.${remote}.url`) ?? '';
	const place = url.lastIndexOf(pushSlug);
	const isOther = place !== -1 && !isSameSlug(slug, pushSlug);
	return isOther ? url.slice(0, place) + slug + url.slice(place + pushSlug.length) : remote;
}
