// Runs people's commands: agents, shells, checks and setup steps.
import type {Buffer} from 'node:buffer';
import {spawn, type ChildProcess, type StdioOptions} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import type {Readable, Writable} from 'node:stream';
import {setImmediate, setTimeout} from 'node:timers/promises';
import {Failure, hasCode, messageOf} from '../failure.js';
import {isInForeground} from '../terminal/job-control.js';
import {oneLine} from '../text/printable.js';
import type {Environment} from './environment.js';
import {
	exitCodeOf, passOn, type Interruption, type Signal,
} from './interruption.js';
import {isSameDestination, openPipes} from './pipes.js';

export type Launch = {
	/** The program and its arguments. */
	command: readonly string[];
	directory: string;
	environment: Environment;
	interruption: Interruption;
};

export type Exit = {exitCode: number; signal?: Signal};

export type Recorder = (chunk: Buffer) => void;

function start({command: [file, ...arguments_], directory, environment}: Launch, stdio: StdioOptions): ChildProcess {
	return spawn(file!, arguments_, {cwd: directory, env: {...environment, PWD: directory}, stdio});
}

async function supervise(child: ChildProcess, interruption: Interruption): Promise<Exit> {
	const ended = once(child, 'exit').catch((error: unknown) => {
		const reason = hasCode(error, 'ENOENT') ? 'it, or the interpreter on its #! line, was not found' : messageOf(error);
		throw new Failure(`Could not start ${oneLine(child.spawnfile)}: ${reason}.`, {exitCode: 126, cause: error});
	});
	await interruption.forwardUntil(ended, (received, isRepeat) => {
		// A terminal has already sent its Ctrl-C to the whole process group.
		const isFromTerminal = received === 'SIGINT' && (process.stdin.isTTY || process.stdout.isTTY || process.stderr.isTTY);
		if (!isFromTerminal || isRepeat) {
			passOn(received, name => child.kill(name), ended);
		}
	});
	const {exitCode, signalCode: signal} = child;
	return signal ? {exitCode: exitCodeOf(signal), signal} : {exitCode: exitCode ?? 1};
}

/** Copies output at the reader's pace. The function returned takes what is left once the command has ended. */
function relay(source: Readable, record: Recorder, destination: Writable | undefined): () => Promise<void> {
	const closed = new Promise(resolve => {
		source.once('close', resolve);
	});
	// When our reader goes, the command finds its own pipe broken, as it would without us.
	const hangUp = () => source.destroy();
	const resume = () => source.resume();
	let isDraining = false;
	destination?.on('error', hangUp).on('drain', resume);
	source.on('error', hangUp).on('data', (chunk: Buffer) => {
		record(chunk);
		if (destination?.write(chunk) === false && !isDraining) {
			source.pause();
		}
	});
	return async () => {
		isDraining = true;
		resume();
		// A process left in the background may hold the pipe open for ever.
		await Promise.race([closed, setTimeout(100, undefined, {ref: false}).then(async () => setImmediate())]);
		hangUp();
		destination?.off('error', hangUp).off('drain', resume);
	};
}

/** Runs a command with its output recorded. With `streams`, it also reads our stdin and its output is passed on. */
export async function launchPiped(launch: Launch, record: Recorder, streams?: {stdout: Writable; stderr: Writable}): Promise<Exit> {
	const pipes = await openPipes();
	// Through two pipes, lines bound for one place would arrive out of order.
	const errorPipe = pipes?.[!streams || isSameDestination(streams.stdout, streams.stderr) ? 0 : 1];
	const child = start(launch, [streams ? 'inherit' : 'ignore', pipes?.[0].writeEnd ?? 'pipe', errorPipe?.writeEnd ?? 'pipe']);
	const [stdout, stderr] = pipes?.map(pipe => pipe.handOver()) ?? [child.stdout, child.stderr];
	const drains = [relay(stdout!, record, streams?.stdout), relay(stderr!, record, streams?.stderr)];
	try {
		return await supervise(child, launch.interruption);
	} finally {
		await Promise.all(drains.map(async drain => drain()));
	}
}

/** Runs a command on our own stdin, stdout and stderr, unrecorded. */
export const launchDirectly = async (launch: Launch, stdout: Writable = process.stdout) => supervise(start(launch, ['inherit', stdout, 'inherit']), launch.interruption);

/** Runs a command for a person or a script: on a terminal of its own if we are on one, and through pipes otherwise. */
export async function launchRecorded(launch: Launch, record: Recorder, stdout: NodeJS.WriteStream, modesFolder: string): Promise<Exit> {
	if (stdout.isTTY && process.stderr.isTTY && process.stdin.isTTY && isInForeground()) {
		const {launchOnTerminal} = await import('../terminal/pty.js');
		// Without the native module, a real terminal matters more than the log.
		return await launchOnTerminal(launch, record, {screen: stdout, modesFolder}) ?? launchDirectly(launch, stdout);
	}

	return launchPiped(launch, record, {stdout, stderr: process.stderr});
}
