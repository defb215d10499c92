// Gives a command a terminal of its own, joined to ours, so that it behaves as usual while its output is recorded.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import type {IPty} from '@lydell/node-pty';
import {exitCodeOf, signalCommand, type Signal} from '../process/interruption.js';
import type {Exit, Recorder, UserCommand} from '../process/user-command.js';
import {isInForeground, suspendsOnCtrlZ, suspendWith} from './job-control.js';
import {saveModes, stty} from './modes.js';
import {sizeMark} from './screen-text.js';

/** Node-pty's Unix terminal has more than its types say. */
type UnixPty = IPty & {
	fd: number;
	ptsName: string;
	on: (event: 'end', listener: () => void) => void;
	write: (data: Buffer) => void;
};

const readChunkBytes = 65_536;

async function loadPty() {
	try {
		return await import('@lydell/node-pty');
	} catch {
		return undefined;
	}
}

/** Once the command has gone, libuv mistakes a short read for the end of its output. The kernel still has the rest. */
function readRemainder({fd}: UnixPty, show: Recorder): void {
	try {
		for (;;) {
			const chunk = Buffer.alloc(readChunkBytes);
			const size = fs.readSync(fd, chunk);
			if (size === 0) {
				return;
			}

			show(chunk.subarray(0, size));
		}
	} catch {
		// EIO is how a terminal says that there is no more.
	}
}

/** Ctrl-Z: plain, and as kitty's and xterm's keyboard protocols send it. */
const suspendKeys = new Set(['\u001A', '\u001B[122;5u', '\u001B[27;5;122~']);

/** A program that gets Ctrl-Z takes a moment to get ready to be suspended. These are the pauses between looks. */
const suspendCheckDelaysMs = [50, 150, 300, 1000];

function enterRawMode(): void {
	process.stdin.setRawMode(true);
	// Node's raw mode still turns each \n into \r\n, which a full-screen program does not expect.
	stty('-opost');
}

/** Hands every key to the command, until the returned function is called. */
function joinKeyboard(pty: UnixPty, onContinue: () => void): () => void {
	const {stdin} = process;
	// A later Ctrl-Z, or the end of the command, calls off the checks for an earlier one.
	let latestPress: symbol | undefined;

	// The command leads a session of its own, so the kernel will not suspend it, and no shell would continue it.
	const suspendIfWanted = async () => {
		const press = Symbol('Ctrl-Z');
		latestPress = press;
		for (const delayMs of suspendCheckDelaysMs) {
			await setTimeout(delayMs, undefined, {ref: false});
			if (latestPress !== press) {
				return;
			}

			if (suspendsOnCtrlZ(pty.ptsName)) {
				stdin.setRawMode(false);
				suspendWith(pty.pid);
				enterRawMode();
				onContinue();
				return;
			}
		}
	};

	const sendKeys = (input: Buffer | string) => {
		// Once the attempt browser has run, Ink has left stdin set to give strings.
		const keys = Buffer.from(input);
		// If the command is a shell that has given the terminal to a job, it suspends that job itself.
		if (suspendKeys.has(keys.toString('latin1')) && isInForeground(pty.pid)) {
			void suspendIfWanted();
		}

		pty.write(keys);
	};

	stdin.on('error', () => undefined);
	enterRawMode();
	stdin.on('data', sendKeys).resume().ref();
	return () => {
		latestPress = undefined;
		stdin.off('data', sendKeys).pause().setRawMode(false);
	};
}

function signalNamed(number: number | undefined): Signal | undefined {
	const [name] = Object.entries(os.constants.signals).find(([, value]) => value === number) ?? [];
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	return name as Signal | undefined;
}

type Terminal = {screen: NodeJS.WriteStream; modesFolder: string};

/** Resolves with nothing, having run nothing, where the native module does not load. */
export async function launchOnTerminal(
	{command, directory, environment, interruption}: UserCommand,
	record: Recorder,
	{screen, modesFolder}: Terminal,
): Promise<Exit | undefined> {
	const nodePty = await loadPty();
	if (!nodePty) {
		return undefined;
	}

	const deleteSavedModes = saveModes(modesFolder);
	const size = () => ({cols: screen.columns || 80, rows: screen.rows || 24});
	const env = Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== undefined));
	// With no encoding node-pty passes bytes through, but then leaves the terminal unable to erase a multi-byte
	// character. `stty iutf8` mends that.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	const pty = nodePty.spawn('/bin/sh', ['-c', 'stty iutf8 2>/dev/null; exec "$@"', 'git-ait', ...command], {
		...size(), cwd: directory, env, encoding: null,
	}) as UnixPty;
	const show = (chunk: Buffer) => {
		record(chunk);
		screen.write(chunk);
	};

	const resize = () => {
		try {
			pty.resize(size().cols, size().rows);
			record(Buffer.from(sizeMark(size())));
		} catch {
			// The command has just ended.
		}
	};

	record(Buffer.from(sizeMark(size())));
	pty.onData(data => {
		show(Buffer.from(data));
	});
	pty.on('end', () => {
		readRemainder(pty, show);
	});
	const ended = new Promise<{exitCode: number; signal?: number}>(resolve => {
		pty.onExit(resolve);
	});
	const leaveKeyboard = joinKeyboard(pty, resize);
	screen.on('resize', resize);
	try {
		const exit = await interruption.forwardUntil(ended, received => {
			signalCommand(received, name => {
				pty.kill(name);
			}, ended);
		});
		const signal = signalNamed(exit.signal);
		return signal ? {exitCode: exitCodeOf(signal), signal} : {exitCode: exit.exitCode};
	} finally {
		record(Buffer.from(sizeMark()));
		screen.off('resize', resize);
		leaveKeyboard();
		deleteSavedModes();
	}
}
