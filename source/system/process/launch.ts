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
import {exitCodeOf, signalCommand, type Interruption} from './interruption.js';
import {isSameDestination, openPipes} from './pipes.js';
import type {Exit, Recorder, UserCommand} from './user-command.js';

/** How long to go on reading a command's output after it has ended. */
const drainTimeoutMs = 100;

function start({command, directory, environment}: UserCommand, stdio: StdioOptions): ChildProcess {
	const [program, ...arguments_] = command;
	if (program === undefined) {
		throw new Error('A command must name a program.');
	}

	return spawn(program, arguments_, {cwd: directory, env: {...environment, PWD: directory}, stdio});
}

function cannotStart(program: string, error: unknown): Failure {
	const reason = hasCode(error, 'ENOENT') ? 'it, or the interpreter on its #! line, was not found' : messageOf(error);
	return new Failure(`Could not start ${oneLine(program)}: ${reason}.`, {exitCode: 126, cause: error});
}

const hasTerminal = () => process.stdin.isTTY || process.stdout.isTTY || process.stderr.isTTY;

/** Passes our signals on to a command until it ends. */
async function waitForExit(child: ChildProcess, interruption: Interruption): Promise<Exit> {
	const ended = once(child, 'exit').catch((error: unknown) => {
		throw cannotStart(child.spawnfile, error);
	});
	await interruption.forwardUntil(ended, (received, isRepeat) => {
		// A terminal has already sent its Ctrl-C to the whole process group.
		const isFromTerminal = received === 'SIGINT' && hasTerminal();
		if (!isFromTerminal || isRepeat) {
			signalCommand(received, name => child.kill(name), ended);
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
		const timedOut = setTimeout(drainTimeoutMs, undefined, {ref: false}).then(async () => setImmediate());
		await Promise.race([closed, timedOut]);
		hangUp();
		destination?.off('error', hangUp).off('drain', resume);
	};
}

type OutputStreams = {stdout: Writable; stderr: Writable};

/** Runs a command with its output recorded. With `streams`, it also reads our stdin and its output is passed on. */
export async function launchPiped(command: UserCommand, record: Recorder, streams?: OutputStreams): Promise<Exit> {
	const pipes = await openPipes();
	const stdin = streams ? 'inherit' : 'ignore';
	let stdio: StdioOptions = [stdin, 'pipe', 'pipe'];
	if (pipes) {
		// Through two pipes, lines bound for one place would arrive out of order.
		const sharesPipe = !streams || isSameDestination(streams.stdout, streams.stderr);
		const errorPipe = sharesPipe ? pipes.stdout : pipes.stderr;
		stdio = [stdin, pipes.stdout.writeEnd, errorPipe.writeEnd];
	}

	const child = start(command, stdio);
	const stdout = pipes ? pipes.stdout.handOver() : child.stdout;
	const stderr = pipes ? pipes.stderr.handOver() : child.stderr;
	if (!stdout || !stderr) {
		throw new Error(`Could not open pipes to ${oneLine(child.spawnfile)}.`);
	}

	const drains = [relay(stdout, record, streams?.stdout), relay(stderr, record, streams?.stderr)];
	try {
		return await waitForExit(child, command.interruption);
	} finally {
		await Promise.all(drains.map(async drain => drain()));
	}
}

/** Runs a command on our own stdin, stdout and stderr, unrecorded. */
export async function launchDirectly(command: UserCommand, stdout: Writable = process.stdout): Promise<Exit> {
	const child = start(command, ['inherit', stdout, 'inherit']);
	return waitForExit(child, command.interruption);
}

/** Runs a command with its output shown and recorded: on a terminal of its own if we are on one, else through pipes. */
export async function launchRecorded(
	command: UserCommand,
	record: Recorder,
	stdout: NodeJS.WriteStream,
	modesFolder: string,
): Promise<Exit> {
	if (stdout.isTTY && process.stderr.isTTY && process.stdin.isTTY && isInForeground()) {
		const {launchOnTerminal} = await import('../terminal/pty.js');
		const exit = await launchOnTerminal(command, record, {screen: stdout, modesFolder});
		// Without the native module, a real terminal matters more than the log.
		return exit ?? launchDirectly(command, stdout);
	}

	return launchPiped(command, record, {stdout, stderr: process.stderr});
}
