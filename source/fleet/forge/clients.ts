// Sends one request through `gh api`, `tea api` or `glab api`. No text of the request's body is on a command line.
import {execFile} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {promisify} from 'node:util';
import * as v from 'valibot';
import {Failure} from '../../system/failure.js';
import {remove} from '../../system/files/write.js';
import {findExecutable} from '../../system/process/executable.js';
import {parseJson} from '../../system/text/json.js';
import {chooseForgeHint, withoutPort, type Forge} from './forge.js';

/** Unless `method` says otherwise, a POST if it has a body, and a GET if not. Gitea is sent only texts. */
export type Request = {path: string; method?: 'PATCH' | 'PUT'; body?: Record<string, unknown>};

/** With no `status`, the server was not reached. The names of `headers` are in lower case. */
export type Response = {status: number | undefined; headers: Map<string, string>; body: string; stderr: string};

const maxAnswerBytes = 64 * 1024 * 1024;
const requestTimeoutMs = 120_000;

const outputSchema = v.object({stdout: v.optional(v.string(), ''), stderr: v.optional(v.string(), '')});

/** Colours would spoil the answer, and a look for updates is a request that nobody asked for. */
const quietEnvironment = {
	NO_COLOR: '1',
	CLICOLOR_FORCE: undefined,
	GH_FORCE_TTY: undefined,
	GH_NO_UPDATE_NOTIFIER: '1',
	GLAB_CHECK_UPDATE: 'false',
};

type Call = {arguments_: string[]; input?: string; directory?: string; environment?: Record<string, string>};

/** Resolves with what the program printed, however it ended. */
async function run(forge: Forge, {arguments_, input = '', directory = forge.directory, environment}: Call) {
	const program = findExecutable(forge.program, forge.directory) ?? forge.program;
	const env = {...process.env, ...quietEnvironment, ...environment};
	const running = promisify(execFile)(program, arguments_, {
		cwd: directory, env, maxBuffer: maxAnswerBytes, timeout: requestTimeoutMs,
	});
	running.child.stdin?.on('error', () => undefined).end(input);
	// An error from execFile has `stdout` and `stderr` too.
	const resultOrError: unknown = await running.catch((error: unknown) => error);
	return v.parse(outputSchema, resultOrError);
}

const headPattern = /^HTTP\/[\d.]+ (?<status>\d{3})[^\n]*\n(?<lines>(?:[^\r\n]+\r?\n)*)\r?\n/mu;

/** Takes the status line and the headers out of a text. */
function splitHead(text: string) {
	const {status, lines = ''} = headPattern.exec(text)?.groups ?? {};
	const headers = [...lines.matchAll(/^([^:\n]+):([^\n]*)/gmu)]
		.map(([, name = '', value = '']) => [name.toLowerCase(), value.trim()] as const);
	const rest = text.replace(headPattern, '');
	return {status: status ? Number(status) : undefined, headers: new Map(headers), rest};
}

const methodOf = ({method, body}: Request) => method ?? (body ? 'POST' : 'GET');

async function sendWithJsonInput(forge: Forge, request: Request): Promise<Response> {
	const {program, host} = forge;
	const bodyFlags = request.body ? ['--header', 'Content-Type: application/json', '--input', '-'] : [];
	// The flag of glab takes no port, and in a repository glab would prefer the host of one of its remotes.
	const server = program === 'gh' ? {} : {directory: os.tmpdir(), environment: {GITLAB_HOST: host}};
	const hostFlags = program === 'gh' ? ['--hostname', host] : [];
	const {stdout, stderr} = await run(forge, {
		...server,
		arguments_: ['api', ...hostFlags, '--include', '--method', methodOf(request), ...bodyFlags, request.path],
		input: request.body && JSON.stringify(request.body),
	});
	const {rest: body, ...head} = splitHead(stdout);
	return {...head, body, stderr};
}

const loginsSchema = v.array(v.object({
	name: v.string(),
	url: v.pipe(v.string(), v.url()),
	ssh_host: v.optional(v.string(), ''),
	default: v.optional(v.unknown()),
}));

/** Left to itself, tea asks the server of its default login, whatever the repository. */
async function findLogin(forge: Forge): Promise<string> {
	const {host, isSsh} = forge;
	const {stdout} = await run(forge, {arguments_: ['login', 'list', '--output', 'json']});
	const logins = parseJson(loginsSchema, stdout) ?? [];
	const exact = logins.filter(({url}) => new URL(url).host === host);
	const bySsh = logins.filter(({url, ssh_host: sshHost}) =>
		isSsh && [withoutPort(sshHost.toLowerCase()), new URL(url).hostname].includes(host));
	const fitting = exact.length > 0 ? exact : bySsh;
	const login = fitting.find(candidate => String(candidate.default) === 'true') ?? fitting[0];
	if (!login) {
		throw new Failure(`tea has no login for ${host}.`, {hint: `Add one with tea login add, or ${chooseForgeHint}`});
	}

	if (fitting.some(({url}) => new URL(url).host !== new URL(login.url).host)) {
		throw new Failure(`tea has logins for several servers on ${host}.`, {
			hint: 'Name the right one with: git config ait.forgeRepo HOST:PORT/OWNER/NAME',
		});
	}

	return login.name;
}

const logins = new WeakMap<Forge, Promise<string>>();

/** Tea takes no whole body. It makes the JSON itself, and reads each field from a file. */
async function sendWithFieldFiles(forge: Forge, request: Request): Promise<Response> {
	const login = logins.get(forge) ?? findLogin(forge);
	logins.set(forge, login);
	const flags = [`--login=${await login}`, '--include', '--method', methodOf(request)];
	const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'git-ait-request-'));
	try {
		for (const [name, value] of Object.entries(request.body ?? {})) {
			// Tea drops one newline from the end.
			fs.writeFileSync(path.join(directory, name), `${String(value)}\n`);
			flags.push('-F', `${name}=@${name}`);
		}

		const {stdout, stderr} = await run(forge, {arguments_: ['api', ...flags, request.path], directory});
		const {rest, ...head} = splitHead(stderr);
		return {...head, body: stdout, stderr: rest};
	} finally {
		remove(directory);
	}
}

export const send = async (forge: Forge, request: Request): Promise<Response> =>
	forge.program === 'tea' ? sendWithFieldFiles(forge, request) : sendWithJsonInput(forge, request);
