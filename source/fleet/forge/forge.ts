// GitHub through the user's `gh`, and Gitea through their `tea`. The two answer these few requests alike. Nothing here merges.
import {execFile} from 'node:child_process';
import {promisify} from 'node:util';
import * as v from 'valibot';
import type {Repository} from '../../git/repository.js';
import {codeRemote} from '../../sharing/remote.js';
import {Failure} from '../../system/failure.js';
import {findExecutable} from '../../system/process/executable.js';
import {parseJson} from '../../system/text/json.js';
import {oneLine} from '../../system/text/printable.js';

export type Forge = {
	program: 'gh' | 'tea';
	host: string;
	/** `owner/name` of the repository that has the issues and takes the pull requests. */
	slug: string;
	/** Where branches are pushed, and the owner of that repository, which differs for a fork. */
	remote: string;
	pushOwner: string;
};

/** The host and `owner/name` in a URL of any kind that git takes. */
function placeOf(url: string | undefined): {host: string; slug: string} | undefined {
	const [, scheme, host, port = '', slug] = /^(?:(\w+):\/\/)?(?:[^@/]*@)?(\w[\w.-]*)(:\d+(?=\/.*\/))?[:/](?:.*\/)?([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/u.exec(url ?? '') ?? [];
	return host && slug ? {host: host.toLowerCase() + (scheme === 'ssh' ? '' : port), slug} : undefined;
}

function chooseProgram({config, root}: Repository, host: string): Forge['program'] {
	const setting = config.get('ait.forge');
	if (setting !== undefined && setting !== 'github' && setting !== 'gitea') {
		throw new Failure(`ait.forge takes github or gitea, not "${oneLine(setting)}".`);
	}

	const isGitea = setting === undefined ? !host.includes('github') && (/gitea|codeberg|forgejo/u.test(host) || findExecutable('tea', root) !== undefined) : setting === 'gitea';
	return isGitea ? 'tea' : 'gh';
}

export function openForge(repository: Repository): Forge {
	const {config} = repository;
	const remote = config.get('remote.pushdefault') ?? codeRemote(repository);
	const own = placeOf(config.get(`remote.${remote}.url`));
	const target = config.has('ait.forgerepo') ? placeOf(config.get('ait.forgerepo')) : own;
	if (remote === undefined || !target) {
		throw new Failure('No remote here is on GitHub or Gitea.', {hint: 'Add one, or name the repository with: git config ait.forgeRepo HOST/OWNER/NAME'});
	}

	const program = chooseProgram(repository, target.host);
	if (!findExecutable(program, repository.root)) {
		throw new Failure(`${target.host} is reached through ${program}, which is not on PATH.`, {hint: 'Install it and log in, or choose with: git config ait.forge github|gitea'});
	}

	return {
		program, ...target, remote, pushOwner: (own ?? target).slug.split('/', 1)[0]!,
	};
}

type Request = {path: string; body?: Record<string, string | boolean>};

function commandFor({program, host}: Forge, {path, body}: Request): string[] {
	return program === 'gh'
		? ['api', '--hostname', host, ...(body ? ['--method', 'POST', '--input', '-'] : []), path]
		: ['api', ...(body ? ['-X', 'POST', ...Object.entries(body).flatMap(([name, value]) => ['-f', `${name}=${value}`])] : []), path];
}

const refusalSchema = v.object({message: v.string(), errors: v.nullish(v.array(v.object({message: v.optional(v.string())})))});

/** `tea api` exits with 0 whatever the server says, so the shape of the answer is what tells. */
export async function callForge<Schema extends v.GenericSchema>(repository: Repository, forge: Forge, request: Request, schema: Schema): Promise<v.InferOutput<Schema>> {
	const running = promisify(execFile)(forge.program, commandFor(forge, request), {cwd: repository.root, maxBuffer: 16 * 1024 * 1024, timeout: 120_000});
	running.child.stdin!.on('error', () => undefined).end(forge.program === 'gh' && request.body ? JSON.stringify(request.body) : '');
	const ended: unknown = await running.catch((error: unknown) => error);
	const {stdout = '', stderr = ''} = v.parse(v.partial(v.object({stdout: v.string(), stderr: v.string()})), ended);
	const answer = parseJson(schema, stdout);
	if (answer === undefined) {
		const refusal = parseJson(refusalSchema, stdout);
		const said = refusal ? [refusal.message, ...refusal.errors?.map(({message}) => message) ?? []].filter(Boolean).join(': ') : stderr.trim();
		throw new Failure(`${forge.program} got no answer for ${request.path}: ${oneLine(said).slice(0, 500) || 'it gave no reason'}`);
	}

	return answer;
}
