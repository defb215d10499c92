// The one place where git is started.
import {Buffer} from 'node:buffer';
import {spawn, type ChildProcess, type StdioOptions} from 'node:child_process';
import {Failure, hasCode} from '../system/failure.js';
import {neutralEnvironment, type Environment} from '../system/process/environment.js';
import {
	notStarted, maxJobInput, runJob, type Job, type JobResult,
} from '../system/process/launcher.js';
import {decodeBytes, encodeText} from '../system/text/bytes.js';

/** A folder to run git in. With `gitDirectory` given, git never searches upward for another repository. */
export type Place = {
	root: string;
	gitDirectory?: string;
	/** An index to use in place of the real one. */
	indexFile?: string;
};

export type GitOptions = {
	input?: string | Uint8Array;
	environment?: Environment;
	/** Where git is started, if not at the top of the checkout. Only for `startGit`. */
	directory?: string;
	/** `name=value` settings for this call. */
	config?: string[];
	/** Exit codes besides 0 that are answers, not faults. */
	allow?: number[] | 'any';
	/** Stop git once it has printed this much; the result is then `isTruncated`. */
	maxBytes?: number;
	/** The call acts for the user: their hooks run, and it may ask for a passphrase on their terminal. */
	asUser?: boolean;
	/** With `asUser`: it only reads their settings, and needs no terminal. */
	isQuiet?: boolean;
};

export class GitError extends Failure {
	override name = 'GitError';

	constructor(verb: string, readonly stderr: string) {
		const lines = stderr.trim().split('\n').filter(line => line !== '' && !line.startsWith('hint:'));
		super(`git ${verb} failed: ${lines.slice(0, 6).join('\n').replace(/^(?:fatal|error): /u, '') || 'it gave no reason'}`);
	}
}

// Our own bookkeeping runs no hook, starts no daemon or repack, and trusts no shortcut that could hide an edit.
const privateConfig = [
	'core.hooksPath=/dev/null', 'core.fsmonitor=false', 'core.ignoreStat=false', 'core.untrackedCache=false', 'core.splitIndex=false', 'core.safecrlf=false', 'gc.auto=0', 'maintenance.auto=false', 'submodule.recurse=false',
];

const privateEnvironment: Environment = {
	GIT_OPTIONAL_LOCKS: '0',
	GIT_LITERAL_PATHSPECS: '1',
	GIT_GLOB_PATHSPECS: undefined,
	GIT_ICASE_PATHSPECS: undefined,
	GIT_TERMINAL_PROMPT: '0',
	LANGUAGE: 'C',
};

const withConfig = (arguments_: string[], {asUser, config = []}: GitOptions) => [...[...(asUser ? [] : privateConfig), ...config].flatMap(setting => ['-c', setting]), ...arguments_];

/** How a call's environment differs from the neutral one. */
const environmentFor = (place: Place, options: GitOptions): Environment => ({
	...(options.asUser ? {} : privateEnvironment),
	GIT_DIR: place.gitDirectory,
	GIT_WORK_TREE: place.gitDirectory && place.root,
	GIT_INDEX_FILE: place.indexFile,
	...options.environment,
});

export function startGit(place: Place, arguments_: string[], options: GitOptions = {}, stdio: StdioOptions = 'pipe'): ChildProcess {
	return spawn('git', withConfig(arguments_, options), {
		cwd: options.directory ?? place.root,
		stdio,
		// In a session of its own, a Ctrl-C meant for the agent cannot stop git halfway through saving its work.
		detached: !options.asUser,
		env: {...neutralEnvironment(), ...environmentFor(place, options)},
	});
}

const cannotStart = (cause?: unknown) => new Failure('Could not start git. It is not on PATH, or the folder is gone.', {cause});

/** Resolves with the exit code once git has ended and its output is read. */
export async function finished(child: ChildProcess): Promise<number> {
	return new Promise((resolve, reject) => {
		child.on('error', error => {
			reject(hasCode(error, 'ENOENT') ? cannotStart(error) : error);
		});
		child.on('close', code => {
			resolve(code ?? 128);
		});
	});
}

async function runDirectly(place: Place, arguments_: string[], options: GitOptions, {input, maxBytes}: Pick<Job, 'input' | 'maxBytes'>): Promise<JobResult> {
	const child = startGit(place, arguments_, options, [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe']);
	const chunks: Buffer[] = [];
	let size = 0;
	let stderr = '';
	child.stdout!.on('data', (chunk: Buffer) => {
		chunks.push(chunk);
		size += chunk.length;
		if (size > maxBytes) {
			child.stdout!.destroy();
		}
	});
	child.stderr!.setEncoding('utf8').on('data', (chunk: string) => {
		stderr = (stderr + chunk).slice(-65_536);
	});
	// If git ends without reading its input, the exit code says why.
	child.stdin?.on('error', () => undefined).end(input);
	const exitCode = await finished(child);
	return {
		exitCode, stdout: Buffer.concat(chunks, Math.min(size, maxBytes)), stderr, isTruncated: size > maxBytes,
	};
}

async function runThroughShell(place: Place, arguments_: string[], options: GitOptions, limits: Pick<Job, 'input' | 'maxBytes'>): Promise<JobResult> {
	const result = await runJob({
		command: ['git', ...withConfig(arguments_, options)], directory: place.root, environment: environmentFor(place, options), ...limits,
	});
	if (result.exitCode === notStarted) {
		throw cannotStart();
	}

	return result;
}

export async function runGit(place: Place, arguments_: string[], options: GitOptions = {}): Promise<JobResult> {
	const {allow = [], maxBytes = Number.POSITIVE_INFINITY, asUser, isQuiet} = options;
	const input = typeof options.input === 'string' ? encodeText(options.input) : options.input;
	const run = (asUser === true && !isQuiet) || (input?.length ?? 0) > maxJobInput ? runDirectly : runThroughShell;
	const result = await run(place, arguments_, options, {input, maxBytes});
	if (result.exitCode !== 0 && !result.isTruncated && allow !== 'any' && !allow.includes(result.exitCode)) {
		throw new GitError(arguments_[0]!, result.stderr);
	}

	return result;
}

/** Git's output without its last newline. */
export async function git(place: Place, arguments_: string[], options?: GitOptions): Promise<string> {
	const {stdout} = await runGit(place, arguments_, options);
	return decodeBytes(stdout).replace(/\n$/u, '');
}

export async function gitLines(place: Place, arguments_: string[], options?: GitOptions): Promise<string[]> {
	const output = await git(place, arguments_, options);
	return output === '' ? [] : output.split('\n');
}

export const splitFields = (output: Buffer): string[] => decodeBytes(output).split('\0').slice(0, -1);

/** The output of a command that was given `-z`. */
export async function gitFields(place: Place, arguments_: string[], options?: GitOptions): Promise<string[]> {
	const {stdout} = await runGit(place, arguments_, options);
	return splitFields(stdout);
}

/** The input of a command that was given `-z`. */
export const joinFields = (fields: readonly string[]) => fields.map(field => `${field}\0`).join('');
