// A long-lived `/bin/sh` that runs one job at a time. Its stdout and stderr stay open from job to job, so after each
// job it prints a random mark on both, and on stdout the exit code too.
import {Buffer} from 'node:buffer';
import {spawn, type ChildProcessWithoutNullStreams} from 'node:child_process';
import path from 'node:path';
import {Failure} from '../failure.js';
import {uniqueName} from '../files/write.js';
import {codePointOf} from '../text/bytes.js';
import {quoteWord} from '../text/shell-quote.js';
import {appendStderr, killedExitCode, setKeepsUsAlive} from './child.js';
import type {Environment} from './environment.js';

export type Job = {
	command: readonly string[];
	directory: string;
	/** How the job's environment differs from the shell's. `undefined` removes a variable. */
	environment: Environment;
	input?: Uint8Array;
	/** Past so much output the program is cut off. */
	maxBytes: number;
};

export type JobResult = {exitCode: number; stdout: Buffer; stderr: string; isTruncated: boolean};

/** Input travels in the shell's script, which bash reads a byte at a time. */
export const maxJobInputBytes = 16 * 1024;

/** The exit code of a job whose program or folder is not there. */
export const notStartedExitCode = 127;

const exitCodeDigits = 3;

const octalEscape = (byte: string) => `\\${codePointOf(byte).toString(8).padStart(3, '0')}`;

/** The format of `printf` is the one way to get any byte out of a POSIX shell. */
const toPrintfFormat = (bytes: Uint8Array) =>
	Buffer.from(bytes).toString('latin1').replaceAll(/[^\w ./:]/gu, byte => octalEscape(byte));

function commandLine({command, environment}: Job, shellEnvironment: Environment): string {
	const changes = Object.entries(environment).filter(([name, value]) => value !== shellEnvironment[name]);
	const assignments = changes.flatMap(([name, value]) => value === undefined ? [] : `${name}=${quoteWord(value)}`);
	const removed = changes.filter(([, value]) => value === undefined).map(([name]) => name);
	const simpleCommand = [...assignments, ...command.map(word => quoteWord(word))].join(' ');
	// A simple command is the quickest for a shell to start, so a subshell is used only where it must be.
	return removed.length > 0 ? `(unset ${removed.join(' ')}; ${simpleCommand})` : simpleCommand;
}

function scriptFor(job: Job, shellEnvironment: Environment, endMark: string): string {
	const program = commandLine(job, shellEnvironment);
	const withInput = job.input ? `printf '${toPrintfFormat(job.input)}' | ${program}` : `${program} </dev/null`;
	const directory = quoteWord(path.resolve(job.directory));
	// `set --` keeps the exit code in `$1`.
	const run = `if cd -P ${directory}; then ${withInput}; set -- $?; else set -- ${notStartedExitCode}; fi`;
	const markEnd = `printf '${endMark}%0${exitCodeDigits}d' $1; printf ${endMark} >&2`;
	// The braces keep a script that was cut short from running at all.
	return `{ ${run}; cd /; ${markEnd}; }\n`;
}

/** What the shell has printed so far for one job. */
class JobOutput {
	readonly #chunks: Buffer[] = [];
	/** The end mark and the exit code, which follow the program's own stdout. */
	readonly #trailerBytes: number;
	#stdoutBytes = 0;
	#stdoutTail = '';
	#stderr = '';

	constructor(private readonly endMark: string, private readonly maxBytes: number) {
		this.#trailerBytes = endMark.length + exitCodeDigits;
	}

	addStdout(chunk: Buffer): void {
		this.#chunks.push(chunk);
		this.#stdoutBytes += chunk.length;
		const chunkTail = chunk.subarray(-this.#trailerBytes).toString('latin1');
		this.#stdoutTail = (this.#stdoutTail + chunkTail).slice(-this.#trailerBytes);
	}

	addStderr(chunk: string): void {
		this.#stderr = appendStderr(this.#stderr, chunk);
	}

	/** Absent until the job has ended or printed too much. */
	result(): JobResult | undefined {
		const programBytes = this.#stdoutBytes - this.#trailerBytes;
		if (programBytes > this.maxBytes) {
			return {
				exitCode: killedExitCode,
				stdout: Buffer.concat(this.#chunks, this.maxBytes),
				stderr: this.#stderr,
				isTruncated: true,
			};
		}

		const hasTrailer = this.#stdoutTail.startsWith(this.endMark) && this.#stdoutTail.length === this.#trailerBytes;
		if (!hasTrailer || !this.#stderr.endsWith(this.endMark)) {
			return undefined;
		}

		return {
			exitCode: Number(this.#stdoutTail.slice(-exitCodeDigits)),
			stdout: Buffer.concat(this.#chunks, programBytes),
			stderr: this.#stderr.slice(0, -this.endMark.length),
			isTruncated: false,
		};
	}
}

export class JobShell {
	isGone = false;
	readonly #child: ChildProcessWithoutNullStreams;
	readonly #endMark = `end${uniqueName()}`;

	constructor(private readonly environment: Environment) {
		// In a session of its own, a Ctrl-C meant for an agent does not reach it.
		this.#child = spawn('/bin/sh', [], {cwd: '/', env: environment, detached: true});
		const markGone = () => {
			this.isGone = true;
		};

		this.#child.on('error', markGone).on('exit', markGone);
		this.#child.stdin.on('error', markGone);
		this.#child.stderr.setEncoding('utf8');
	}

	async run(job: Job): Promise<JobResult> {
		const child = this.#child;
		const output = new JobOutput(this.#endMark, job.maxBytes);
		setKeepsUsAlive(child, true);
		try {
			return await new Promise<JobResult>((resolve, reject) => {
				const resolveIfDone = () => {
					const result = output.result();
					if (result?.isTruncated) {
						this.close();
					}

					if (result) {
						resolve(result);
					}
				};

				child.stdout.on('data', (chunk: Buffer) => {
					output.addStdout(chunk);
					resolveIfDone();
				});
				child.stderr.on('data', (chunk: string) => {
					output.addStderr(chunk);
					resolveIfDone();
				});
				child.removeAllListeners('close').on('close', () => {
					reject(new Failure(`The shell that ran ${job.command[0]} could not be started, or was killed.`));
				});
				child.stdin.write(scriptFor(job, this.environment, this.#endMark));
			});
		} finally {
			child.stdout.removeAllListeners('data');
			child.stderr.removeAllListeners('data');
			setKeepsUsAlive(child, false);
		}
	}

	/** A program that is still writing finds its pipe broken. */
	close(): void {
		this.isGone = true;
		for (const stream of this.#child.stdio) {
			stream?.destroy();
		}
	}
}
