// The one place where git is started.
//
//   repository.ts   finds the repository around a folder
//   commands/       a file for each git command or subject; callers get typed values and never see stdout
//   objects/        reads and writes commits, trees and blobs with few starts of git
//   patch/          parses diffs
//   readers/        the browser's reads, through nodegit or git
import {Buffer} from 'node:buffer';
import {
	spawn, spawnSync, type ChildProcess, type ChildProcessWithoutNullStreams, type StdioOptions,
} from 'node:child_process';
import path from 'node:path';
import {Failure, hasCode} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {appendStderr, killedExitCode} from '../system/process/child.js';
import {neutralEnvironment, type Environment} from '../system/process/environment.js';
import {
	maxJobInputBytes, notStartedExitCode, type Job, type JobResult,
} from '../system/process/job-shell.js';
import {runJob} from '../system/process/launcher.js';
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
	/** Where git is started, if not at the top of the checkout. Not for `runGit`. */
	directory?: string;
	/** `name=value` settings for this call. */
	config?: string[];
	/** Exit codes besides 0 that are answers, not faults. */
	allow?: number[] | 'any';
	/** Stop git once it has printed this much; the result is then `isTruncated`. */
	maxBytes?: number;
	/** The call acts for the user: their hooks run, and it may ask for a passphrase on their terminal. */
	asUser?: boolean;
	/** With `asUser`: the call only reads their settings, so it can take the quicker way through a shell. */
	needsNoTerminal?: boolean;
	/** Without `asUser`: the user's hooks run all the same. */
	runsHooks?: boolean;
};

const maxReasonLines = 6;

/** Why git failed, in its own words but without its hints. */
export function reasonFrom(stderr: string): string {
	const lines = stderr.trim().split('\n').filter(line => line !== '' && !line.startsWith('hint:'));
	const reason = lines.slice(0, maxReasonLines).join('\n').replace(/^(?:fatal|error): /u, '');
	return reason || 'it gave no reason';
}

export class GitError extends Failure {
	override name = 'GitError';

	constructor(verb: string, readonly stderr: string) {
		super(`git ${verb} failed: ${reasonFrom(stderr)}`);
	}
}

/** The hooks that our own calls could set off: by changing a ref, an index or a worktree, or by a rebase. */
const hookEvents = [
	'reference-transaction',
	'post-index-change',
	'post-checkout',
	'pre-rebase',
	'post-rewrite',
	'pre-commit',
	'prepare-commit-msg',
	'commit-msg',
	'post-commit',
];

// `core.hooksPath` silences only the hooks that are files. Those in git's settings are turned off by event.
const noHooksConfig = ['core.hooksPath=/dev/null', ...hookEvents.map(event => `hook.${event}.enabled=false`)];

/** With reftable, all refs share one lock, and by itself git waits only a tenth of a second for it. */
export const waitForRefsConfig = 'reftable.lockTimeout=5000';

// Our own bookkeeping starts no daemon or repack, and trusts no shortcut that could hide an edit.
const privateConfig = [
	'core.fsmonitor=false',
	'core.ignoreStat=false',
	'core.untrackedCache=false',
	'core.splitIndex=false',
	'core.safecrlf=false',
	'gc.auto=0',
	'maintenance.auto=false',
	'submodule.recurse=false',
	waitForRefsConfig,
];

const privateEnvironment: Environment = {
	GIT_OPTIONAL_LOCKS: '0',
	GIT_LITERAL_PATHSPECS: '1',
	GIT_GLOB_PATHSPECS: undefined,
	GIT_ICASE_PATHSPECS: undefined,
	GIT_TERMINAL_PROMPT: '0',
	LANGUAGE: 'C',
};

/** Holds the settings that a worktree of ours has from the user's checkout. See commands/carried-config.ts. */
export const carriedConfigPath = (gitDirectory: string) => path.join(gitDirectory, 'ait-config');

function carriedConfig({gitDirectory}: Place): string[] {
	const file = gitDirectory === undefined ? undefined : carriedConfigPath(gitDirectory);
	return file !== undefined && exists(file) ? [`include.path=${file}`] : [];
}

function withConfig(place: Place, arguments_: string[], {asUser, runsHooks, config = []}: GitOptions): string[] {
	const hooksConfig = runsHooks ? [] : noHooksConfig;
	const settings = asUser ? config : [...hooksConfig, ...privateConfig, ...config];
	return [...[...carriedConfig(place), ...settings].flatMap(setting => ['-c', setting]), ...arguments_];
}

/** How a call's environment differs from the neutral one. */
function environmentFor({root, gitDirectory, indexFile}: Place, options: GitOptions): Environment {
	const defaults = options.asUser ? {} : privateEnvironment;
	return {
		...defaults,
		GIT_DIR: gitDirectory,
		GIT_WORK_TREE: gitDirectory ? root : undefined,
		GIT_INDEX_FILE: indexFile,
		...options.environment,
	};
}

const spawnOptions = (place: Place, options: GitOptions) => ({
	cwd: options.directory ?? place.root,
	// In a session of its own, a Ctrl-C meant for the agent cannot stop git halfway through saving its work.
	detached: !options.asUser,
	env: {...neutralEnvironment(), ...environmentFor(place, options)},
});

/** Starts git for a caller that deals with its streams and its exit itself. */
export function startGit(place: Place, arguments_: string[], options: GitOptions, stdio: StdioOptions): ChildProcess {
	return spawn('git', withConfig(place, arguments_, options), {...spawnOptions(place, options), stdio});
}

/** Like `startGit`, with pipes for stdin, stdout and stderr. */
export function startGitPiped(place: Place, arguments_: string[], options: GitOptions): ChildProcessWithoutNullStreams {
	return spawn('git', withConfig(place, arguments_, options), spawnOptions(place, options));
}

function startGitWithoutInput(place: Place, arguments_: string[], options: GitOptions) {
	return spawn('git', withConfig(place, arguments_, options), {
		...spawnOptions(place, options),
		stdio: ['ignore', 'pipe', 'pipe'],
	});
}

const cannotStart = (cause?: unknown) =>
	new Failure('Could not start git. It is not on PATH, or the folder is gone.', {cause});

/** Resolves with the exit code once git has ended and its output is read. */
export async function finished(child: ChildProcess): Promise<number> {
	return new Promise((resolve, reject) => {
		child.on('error', error => {
			reject(hasCode(error, 'ENOENT') ? cannotStart(error) : error);
		});
		child.on('close', code => {
			resolve(code ?? killedExitCode);
		});
	});
}

/** A call's options, with its input as bytes and its limit filled in. */
type CallOptions = Omit<GitOptions, 'input'> & Pick<Job, 'input' | 'maxBytes'>;

async function runDirectly(place: Place, arguments_: string[], options: CallOptions): Promise<JobResult> {
	const {input, maxBytes} = options;
	const start = input === undefined ? startGitWithoutInput : startGitPiped;
	const child = start(place, arguments_, options);
	const chunks: Buffer[] = [];
	let size = 0;
	let stderr = '';
	child.stdout.on('data', (chunk: Buffer) => {
		chunks.push(chunk);
		size += chunk.length;
		if (size > maxBytes) {
			child.stdout.destroy();
		}
	});
	child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
		stderr = appendStderr(stderr, chunk);
	});
	// If git ends without reading its input, the exit code says why.
	child.stdin?.on('error', () => undefined).end(input);
	const exitCode = await finished(child);
	return {
		exitCode,
		stdout: Buffer.concat(chunks, Math.min(size, maxBytes)),
		stderr,
		isTruncated: size > maxBytes,
	};
}

async function runThroughShell(place: Place, arguments_: string[], options: CallOptions): Promise<JobResult> {
	const result = await runJob({
		command: ['git', ...withConfig(place, arguments_, options)],
		directory: place.root,
		environment: environmentFor(place, options),
		input: options.input,
		maxBytes: options.maxBytes,
	});
	if (result.exitCode === notStartedExitCode) {
		throw cannotStart();
	}

	return result;
}

/** These do nothing but write objects or a throw-away index, so they can be run again. */
const objectWriters = new Set([
	'unpack-objects', 'hash-object', 'update-index', 'write-tree', 'commit-tree', 'merge-tree',
]);
const maxObjectWrites = 5;

/** `git gc` removes empty folders of objects, also one that another git has just made for an object. */
const hasLostFolder = ({exitCode, stderr}: JobResult) =>
	exitCode !== 0 && /unable to (?:create temporary|write) file.*No such file or directory/u.test(stderr);

/** Runs git to its end. Throws `GitError` for an exit code that `options.allow` does not name. */
export async function runGit(place: Place, arguments_: string[], options: GitOptions = {}): Promise<JobResult> {
	const [verb] = arguments_;
	if (verb === undefined) {
		throw new Error('Git must be given a command.');
	}

	const {allow = [], maxBytes = Number.POSITIVE_INFINITY} = options;
	const input = typeof options.input === 'string' ? encodeText(options.input) : options.input;
	// A shell starts git sooner, but has no terminal and is slow to take much input.
	const mayPrompt = options.asUser === true && !options.needsNoTerminal;
	const hasLargeInput = input !== undefined && input.length > maxJobInputBytes;
	const run = mayPrompt || hasLargeInput ? runDirectly : runThroughShell;
	const runOnce = async () => run(place, arguments_, {...options, input, maxBytes});
	let result = await runOnce();
	for (let tries = 1; tries < maxObjectWrites && objectWriters.has(verb) && hasLostFolder(result); tries++) {
		result = await runOnce();
	}

	const isAnswer = result.exitCode === 0 || result.isTruncated || allow === 'any' || allow.includes(result.exitCode);
	if (!isAnswer) {
		throw new GitError(verb, result.stderr);
	}

	return result;
}

/** Whether git exits with 0. It blocks, so it is only for a question that is quick and seldom asked. */
export function gitSucceedsSync(place: Place, arguments_: string[]): boolean {
	const {status} = spawnSync('git', withConfig(place, arguments_, {}), {...spawnOptions(place, {}), stdio: 'ignore'});
	return status === 0;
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

/** The input of a command that reads one item from each line. */
export const joinLines = (lines: readonly string[]) => lines.map(line => `${line}\n`).join('');
