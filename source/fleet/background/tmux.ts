// Each detached attempt has a tmux server of its own, with no settings, which ends when the attempt does.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import type {Repository} from '../../git/repository.js';
import {livePath, type Attempt} from '../../store/attempt.js';
import {Failure} from '../../system/failure.js';
import {readText} from '../../system/files/read.js';
import {uniqueName} from '../../system/files/write.js';
import {withInterruption} from '../../system/process/interruption.js';
import {launchDirectly} from '../../system/process/launch.js';
import {oneLine} from '../../system/text/printable.js';

/** Our server may be started or joined from inside the user's. */
const outsideTmux = () => ({...process.env, TMUX: undefined, TMUX_PANE: undefined});

/** Holds the path of the attempt's socket, while it runs under one. */
export const socketNote = (repository: Repository, id: string) => livePath(repository, id, 'tmux');

async function tmux(socket: string, arguments_: string[], input?: string): Promise<boolean> {
	const child = spawn('tmux', ['-S', socket, '-f', '/dev/null', '-u', ...arguments_], {env: outsideTmux(), stdio: [input === undefined ? 'ignore' : 'pipe', 'ignore', 'ignore']});
	child.stdin?.on('error', () => undefined).end(input);
	return once(child, 'exit').then(() => child.exitCode === 0, () => false);
}

/** False if tmux is not installed, or does not start. */
export const startInTmux = async (socket: string, command: readonly string[]) => tmux(socket, [
	'new-session', '-d', '-x', '120', '-y', '40', '--', ...command, ';', 'set', '-g', 'status-right', 'Ctrl-b d leaves it running ', ';', 'set', '-g', 'status-left', ' git ait ', ';', 'set', '-g', 'escape-time', '10',
]);

export const isTmuxRunning = async (socket: string) => tmux(socket, ['has-session']);

function socketOf(repository: Repository, {id, shortId, isLive, status}: Attempt): string {
	const socket = isLive ? readText(socketNote(repository, id)) : undefined;
	if (socket === undefined) {
		throw isLive
			? new Failure(`${shortId} has no terminal to join. That takes tmux, and run --detach without --prompt.`, {hint: `To watch it: git ait logs -f ${shortId}`})
			: new Failure(`${shortId} is not running here; it is ${oneLine(status)}.`, {hint: `To go on with it: git ait resume ${shortId}`});
	}

	return socket;
}

/** Gives this terminal to the attempt's, until the user leaves or the attempt ends. */
export async function attachTo(repository: Repository, attempt: Attempt): Promise<number> {
	const socket = socketOf(repository, attempt);
	if (!process.stdin.isTTY) {
		throw new Failure('attach needs a terminal.', {hint: `Without one, use git ait send ${attempt.shortId} TEXT and git ait logs -f ${attempt.shortId}.`});
	}

	const {exitCode} = await withInterruption(async interruption => launchDirectly({
		command: ['tmux', '-S', socket, 'attach-session'], directory: repository.root, environment: outsideTmux(), interruption,
	}));
	return exitCode;
}

/** The text is pasted, so that tmux takes none of it for the name of a key. */
export async function sendTo(repository: Repository, attempt: Attempt, text: string, pressesEnter: boolean): Promise<void> {
	const socket = socketOf(repository, attempt);
	const buffer = uniqueName();
	const isPasted = text === '' || await tmux(socket, ['load-buffer', '-b', buffer, '-', ';', 'paste-buffer', '-b', buffer, '-d', '-p'], text);
	// Agents take an Enter that comes with a paste for part of it.
	await setTimeout(pressesEnter && text !== '' ? 200 : 0);
	if (!isPasted || (pressesEnter && !await tmux(socket, ['send-keys', 'Enter']))) {
		throw new Failure(`The terminal of ${attempt.shortId} has gone.`);
	}
}
