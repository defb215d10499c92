// Node starts a program by forking itself, which takes longer than most git commands do. So it starts a shell once, and
// has that start them. A random mark on each stream says where one program's output ends.
import {Buffer} from 'node:buffer';
import {spawn, type ChildProcess} from 'node:child_process';
import type {Socket} from 'node:net';
import path from 'node:path';
import {Failure} from '../failure.js';
import {uniqueName} from '../files/write.js';
import {quoteWord} from '../text/shell-quote.js';
import {neutralEnvironment, type Environment} from './environment.js';

export type Job = {
	command: readonly string[];
	directory: string;
	/** How the job's environment differs from the launcher's. `undefined` removes a variable. */
	environment: Environment;
	input?: Uint8Array;
	/** Past so much output the program is cut off. */
	maxBytes: number;
};

export type JobResult = {exitCode: number; stdout: Buffer; stderr: string; isTruncated: boolean};

/** Input travels in the shell's script, which bash reads a byte at a time. */
export const maxJobInput = 16 * 1024;

/** The status of a job whose program or folder is not there. */
export const notStarted = 127;

/** Waiting this long for a busy shell costs about as much as starting another. */
const patience = 12;
const eagerShells = 2;
const maxIdle = 4;


/** As the format of printf, which is the one way to get any byte out of a POSIX shell. */
const spellBytes = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1').replaceAll(/[^\w ./:]/gu, byte => `\\${byte.codePointAt(0)!.toString(8).padStart(3, '0')}`);

function scriptFor({command, directory, environment, input}: Job, inherited: Environment, mark: string): string {
	const changes = Object.entries(environment).filter(([name, value]) => value !== inherited[name]);
	const assignments = changes.flatMap(([name, value]) => value === undefined ? [] : `${name}=${quoteWord(value)}`);
	const removed = changes.filter(([, value]) => value === undefined).map(([name]) => name);
	const simple = [...assignments, ...command.map(word => quoteWord(word))].join(' ');
	// A simple command is the quickest for a shell to start.
	const program = removed.length > 0 ? `(unset ${removed.join(' ')}; ${simple})` : simple;
	const fed = input ? `printf '${spellBytes(input)}' | ${program}` : `${program} </dev/null`;
	// The braces keep a script that was cut short from running at all.
	return `{ if cd -P ${quoteWord(path.resolve(directory))}; then ${fed}; set -- $?; else set -- ${notStarted}; fi; cd /; printf '${mark}%03d' $1; printf ${mark} >&2; }\n`;
}

/** Whether a child keeps this process alive. One that does not finds its input closed when this process ends. */
export function holdProcess(child: ChildProcess, isHeld: boolean): void {
	// A child's pipes are sockets, though their type does not say so.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	for (const handle of [child, ...child.stdio as unknown as Socket[]]) {
		handle[isHeld ? 'ref' : 'unref']();
	}
}

class Shell {
	isGone = false;
	readonly #child: ChildProcess;
	readonly #mark = `end${uniqueName()}`;

	constructor(private readonly environment: Environment) {
		// In a session of its own, a Ctrl-C meant for an agent does not reach it.
		this.#child = spawn('/bin/sh', [], {cwd: '/', env: environment, detached: true});
		const end = () => {
			this.isGone = true;
		};

		this.#child.on('error', end).on('exit', end).stdin!.on('error', end);
		this.#child.stderr!.setEncoding('utf8');
	}

	async run(job: Job): Promise<JobResult> {
		const child = this.#child;
		const mark = this.#mark;
		const trailer = mark.length + 3;
		const chunks: Buffer[] = [];
		let [size, tail, stderr] = [0, '', ''];
		holdProcess(child, true);
		try {
			return await new Promise<JobResult>((resolve, reject) => {
				const cutOff = (isTruncated: boolean) => {
					this.close();
					resolve({
						exitCode: 128, stdout: Buffer.concat(chunks, Math.min(size, job.maxBytes)), stderr, isTruncated,
					});
				};

				const check = () => {
					if (size - trailer > job.maxBytes) {
						cutOff(true);
					} else if (tail.startsWith(mark) && tail.length === trailer && stderr.endsWith(mark)) {
						resolve({
							exitCode: Number(tail.slice(-3)), stdout: Buffer.concat(chunks, size - trailer), stderr: stderr.slice(0, -mark.length), isTruncated: false,
						});
					}
				};

				child.stdout!.on('data', (chunk: Buffer) => {
					chunks.push(chunk);
					size += chunk.length;
					tail = (tail + chunk.subarray(-trailer).toString('latin1')).slice(-trailer);
					check();
				});
				child.stderr!.on('data', (chunk: string) => {
					stderr = (stderr + chunk).slice(-65_536);
					check();
				});
				child.removeAllListeners('close').on('close', () => {
					reject(new Failure(`The shell that ran ${job.command[0]} could not be started, or was killed.`));
				});
				child.stdin!.write(scriptFor(job, this.environment, mark));
			});
		} finally {
			child.stdout!.removeAllListeners('data');
			child.stderr!.removeAllListeners('data');
			holdProcess(child, false);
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

/** Runs short programs that need no terminal, on as many shells as it takes for none to wait long. */
class Launcher {
	#idle: Shell[] = [];
	#busy = 0;
	readonly #waiting = new Set<(shell: Shell) => void>();

	constructor(private readonly environment: Environment) {}

	async run(job: Job): Promise<JobResult> {
		if (job.command.some(word => word.includes('\0'))) {
			throw new Failure(`An argument for ${job.command[0]} holds a NUL character.`);
		}

		// Where a shell is free, the job starts before this process goes on with anything else.
		const shell = this.#takeFree() ?? await this.#waitForOne();
		try {
			return await shell.run(job);
		} finally {
			this.#giveBack(shell);
		}
	}

	#takeFree(): Shell | undefined {
		this.#idle = this.#idle.filter(({isGone}) => !isGone);
		return this.#busy++ < eagerShells || this.#idle.length > 0 ? this.#idle.pop() ?? new Shell(this.environment) : undefined;
	}

	async #waitForOne(): Promise<Shell> {
		return new Promise(resolve => {
			const receive = (shell: Shell) => {
				clearTimeout(timer);
				this.#waiting.delete(receive);
				resolve(shell);
			};

			const timer = setTimeout(() => {
				receive(new Shell(this.environment));
			}, patience * (this.#waiting.size + 1));
			this.#waiting.add(receive);
		});
	}

	#giveBack(shell: Shell): void {
		const [next] = this.#waiting;
		this.#busy--;
		if (next && !shell.isGone) {
			next(shell);
		} else if (this.#idle.length < maxIdle) {
			this.#idle.push(shell);
		} else {
			shell.close();
		}
	}
}

let launcher: Launcher | undefined;

/** Runs a job with this process's environment, less anything that ties git to one checkout. */
export async function runJob(job: Job): Promise<JobResult> {
	launcher ??= new Launcher(neutralEnvironment());
	return launcher.run(job);
}
