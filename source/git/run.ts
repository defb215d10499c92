// The one place where git is started.
import {Buffer} from 'node:buffer';
import {spawn, type ChildProcess, type StdioOptions} from 'node:child_process';
import process from 'node:process';
import {decodeBytes, encodeText} from '../system/bytes.js';
import {Failure, hasCode} from '../system/failure.js';

export type Environment = Record<string, string | undefined>;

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
	/** `name=value` settings for this call. */
	config?: string[];
	/** Exit codes besides 0 that are answers, not faults. */
	allow?: number[] | 'any';
	/** Stop git once it has printed this much; the result is then `isTruncated`. */
	maxBytes?: number;
	/** The call acts for the user: their hooks run, and it may ask for a passphrase on their terminal. */
	asUser?: boolean;
};

export type GitResult = {exitCode: number; stdout: Buffer; stderr: string; isTruncated: boolean};

export class GitError extends Failure {
	override name = 'GitError';

	constructor(verb: string, readonly stderr: string) {
		const lines = stderr.trim().split('\n').filter(line => line !== '' && !line.startsWith('hint:'));
		super(`git ${verb} failed: ${lines.slice(0, 6).join('\n').replace(/^(?:fatal|error): /u, '') || 'it gave no reason'}`);
	}
}

// Git sets these for hooks and aliases. Passed on, they would point a command in a workspace at the user's checkout.
const repositoryVariables = new Set([
	'GIT_DIR', 'GIT_WORK_TREE', 'GIT_COMMON_DIR', 'GIT_INDEX_FILE', 'GIT_PREFIX', 'GIT_IMPLICIT_WORK_TREE', 'GIT_REFLOG_ACTION',
]);

let inherited: Environment | undefined;

/** This process's environment, without anything that ties git to one checkout. */
export function neutralEnvironment(): Environment {
	inherited ??= Object.fromEntries(Object.entries(process.env).filter(([name]) => !repositoryVariables.has(name)));
	return inherited;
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

export function startGit(place: Place, arguments_: string[], options: GitOptions = {}, stdio: StdioOptions = 'pipe'): ChildProcess {
	const config = [...(options.asUser ? [] : privateConfig), ...(options.config ?? [])];
	return spawn('git', [...config.flatMap(setting => ['-c', setting]), ...arguments_], {
		cwd: place.root,
		stdio,
		// In a session of its own, a Ctrl-C meant for the agent cannot stop git halfway through saving its work.
		detached: !options.asUser,
		env: {
			...neutralEnvironment(),
			...(options.asUser ? {} : privateEnvironment),
			GIT_DIR: place.gitDirectory,
			GIT_WORK_TREE: place.gitDirectory && place.root,
			GIT_INDEX_FILE: place.indexFile,
			...options.environment,
		},
	});
}

/** Resolves with the exit code once git has ended and its output is read. */
export async function finished(child: ChildProcess): Promise<number> {
	return new Promise((resolve, reject) => {
		child.on('error', error => {
			reject(hasCode(error, 'ENOENT') ? new Failure('Could not start git. It is not on PATH, or the folder is gone.', {cause: error}) : error);
		});
		child.on('close', code => {
			resolve(code ?? 128);
		});
	});
}

export async function runGit(place: Place, arguments_: string[], options: GitOptions = {}): Promise<GitResult> {
	const {input, allow = [], maxBytes = Number.POSITIVE_INFINITY} = options;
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
	child.stdin?.on('error', () => undefined).end(typeof input === 'string' ? encodeText(input) : input);

	const exitCode = await finished(child);
	const isTruncated = size > maxBytes;
	if (exitCode !== 0 && !isTruncated && allow !== 'any' && !allow.includes(exitCode)) {
		throw new GitError(arguments_[0]!, stderr);
	}

	return {
		exitCode, stdout: Buffer.concat(chunks, Math.min(size, maxBytes)), stderr, isTruncated,
	};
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
