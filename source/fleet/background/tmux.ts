// Each detached attempt has a tmux server of its own, with no settings, which ends when the attempt does.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {noteWaiting, socketPointerPath} from '../../store/live.js';
import {Failure} from '../../system/failure.js';
import {readText} from '../../system/files/read.js';
import {uniqueName} from '../../system/files/write.js';
import {withInterruption} from '../../system/process/interruption.js';
import {launchDirectly} from '../../system/process/launch.js';
import {oneLine} from '../../system/text/printable.js';

/** Agents take an Enter that arrives with a paste for part of the paste. */
const pauseBeforeEnterMs = 200;

/** Our server may be started or joined from inside the user's own tmux. */
const environmentOutsideTmux = () => ({...process.env, TMUX: undefined, TMUX_PANE: undefined});

/** Runs tmux commands one after another, in one call. Resolves with whether they succeeded. */
async function runTmux(socket: string, commands: string[][], input?: string): Promise<boolean> {
	const words = commands.flatMap((command, index) => index === 0 ? command : [';', ...command]);
	const child = spawn('tmux', ['-S', socket, '-f', '/dev/null', '-u', ...words], {
		env: environmentOutsideTmux(),
		stdio: [input === undefined ? 'ignore' : 'pipe', 'ignore', 'ignore'],
	});
	child.stdin?.on('error', () => undefined).end(input);
	return once(child, 'exit').then(() => child.exitCode === 0, () => false);
}

/** False if tmux is not installed, or does not start. */
export const startInTmux = async (socket: string, command: readonly string[]) => runTmux(socket, [
	['new-session', '-d', '-x', '120', '-y', '40', '--', ...command],
	['set', '-g', 'status-right', 'Ctrl-b d leaves it running '],
	['set', '-g', 'status-left', ' git ait '],
	['set', '-g', 'escape-time', '10'],
]);

export const isTmuxRunning = async (socket: string) => runTmux(socket, [['has-session']]);

function requireSocket(repository: Repository, {id, shortId, isLive, status}: Attempt): string {
	if (!isLive) {
		throw new Failure(`${shortId} is not running here; it is ${oneLine(status)}.`, {
			hint: `To go on with it: git ait resume ${shortId}`,
		});
	}

	const socket = readText(socketPointerPath(repository, id));
	if (socket === undefined) {
		throw new Failure(`${shortId} has no terminal to join. That takes tmux, and run --detach without --prompt.`, {
			hint: `To watch it: git ait logs -f ${shortId}`,
		});
	}

	return socket;
}

/** Shows the attempt's terminal in this one, until the user leaves or the attempt ends. */
export async function attachTo(repository: Repository, attempt: Attempt): Promise<number> {
	const socket = requireSocket(repository, attempt);
	if (!process.stdin.isTTY) {
		throw new Failure('attach needs a terminal.', {
			hint: `Without one, use git ait send ${attempt.shortId} TEXT and git ait logs -f ${attempt.shortId}.`,
		});
	}

	const {exitCode} = await withInterruption(async interruption => launchDirectly({
		command: ['tmux', '-S', socket, 'attach-session'],
		directory: repository.root,
		environment: environmentOutsideTmux(),
		interruption,
	}));
	return exitCode;
}

/** Pasted and not typed, so that tmux takes none of the text for the name of a key. */
async function paste(socket: string, text: string): Promise<boolean> {
	const buffer = uniqueName();
	return runTmux(socket, [['load-buffer', '-b', buffer, '-'], ['paste-buffer', '-b', buffer, '-d', '-p']], text);
}

const pressEnter = async (socket: string) => runTmux(socket, [['send-keys', 'Enter']]);

export async function sendTo(
	repository: Repository,
	attempt: Attempt,
	text: string,
	pressesEnter: boolean,
): Promise<void> {
	const socket = requireSocket(repository, attempt);
	const isPasted = text === '' || await paste(socket, text);
	await setTimeout(pressesEnter && text !== '' ? pauseBeforeEnterMs : 0);
	if (!isPasted || (pressesEnter && !await pressEnter(socket))) {
		throw new Failure(`The terminal of ${attempt.shortId} has gone.`);
	}

	if (pressesEnter) {
		noteWaiting(repository, attempt.id, undefined);
	}
}
