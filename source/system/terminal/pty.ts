// Gives a command a terminal of its own, joined to ours, so that it behaves as usual while its output is recorded.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import type {IPty} from '@lydell/node-pty';
import {exitCodeOf, passOn, type Signal} from '../process/interruption.js';
import type {Exit, Launch, Recorder} from '../process/launch.js';
import {isInForeground, makesSignals, suspendWith} from './job-control.js';
import {stty, noteModes} from './modes.js';

/** Node-pty's Unix terminal has more than its types say. */
type UnixPty = IPty & {fd: number; ptsName: string; on: (event: 'end', listener: () => void) => void; write: (data: Buffer) => void};

async function loadPty() {
	try {
		return await import('@lydell/node-pty');
	} catch {
		return undefined;
	}
}

/** Once the command has gone, libuv takes one short read for the end of its output. The rest is still in the kernel. */
function readRemainder({fd}: UnixPty, show: Recorder): void {
	try {
		for (let chunk = Buffer.alloc(65_536), size = fs.readSync(fd, chunk); size > 0; chunk = Buffer.alloc(65_536), size = fs.readSync(fd, chunk)) {
			show(chunk.subarray(0, size));
		}
	} catch {
		// EIO is how a terminal says that there is no more.
	}
}

/** Ctrl-Z: plain, and as kitty's and xterm's keyboard protocols send it. */
const suspendKeys = new Set(['\u001A', '\u001B[122;5u', '\u001B[27;5;122~']);

function takeTerminal(): void {
	process.stdin.setRawMode(true);
	// Node's raw mode still turns each \n into \r\n, which a full-screen program does not expect.
	stty('-opost');
}

/** Hands every key to the command, until the returned function is called. */
function joinKeyboard(pty: UnixPty, onContinue: () => void): () => void {
	const {stdin} = process;
	let watch: symbol | undefined;

	// The command leads a session of its own, so the kernel will not suspend it, and no shell would continue it.
	const suspendIfWanted = async () => {
		const own = Symbol('Ctrl-Z');
		watch = own;
		for (const delay of [50, 150, 300, 1000]) {
			await setTimeout(delay, undefined, {ref: false});
			if (watch !== own) {
				return;
			}

			if (makesSignals(pty.ptsName)) {
				stdin.setRawMode(false);
				suspendWith(pty.pid);
				takeTerminal();
				onContinue();
				return;
			}
		}
	};

	const type = (input: Buffer | string) => {
		// After the browser, stdin gives text.
		const keys = Buffer.from(input);
		// A shell that has given the terminal to a job sees to that job itself.
		if (suspendKeys.has(keys.toString('latin1')) && isInForeground(pty.pid)) {
			void suspendIfWanted();
		}

		pty.write(keys);
	};

	stdin.on('error', () => undefined);
	takeTerminal();
	stdin.on('data', type).resume().ref();
	return () => {
		watch = undefined;
		stdin.off('data', type).pause().setRawMode(false);
	};
}

// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
const signalNamed = (number: number | undefined) => Object.entries(os.constants.signals).find(([, value]) => value === number)?.[0] as Signal | undefined;

type Terminal = {screen: NodeJS.WriteStream; modesFolder: string};

/** Resolves with nothing, having run nothing, where the native module does not load. */
export async function launchOnTerminal({command, directory, environment, interruption}: Launch, record: Recorder, {screen, modesFolder}: Terminal): Promise<Exit | undefined> {
	const module = await loadPty();
	if (!module) {
		return undefined;
	}

	const dropNote = noteModes(modesFolder);
	const size = () => ({cols: screen.columns || 80, rows: screen.rows || 24});
	const env = Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== undefined));
	// With no encoding node-pty passes bytes through, but then leaves the terminal unable to erase a multi-byte character.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	const pty = module.spawn('/bin/sh', ['-c', 'stty iutf8 2>/dev/null; exec "$@"', 'git-ait', ...command], {
		...size(), cwd: directory, env, encoding: null,
	}) as UnixPty;
	const show = (chunk: Buffer) => {
		record(chunk);
		screen.write(chunk);
	};

	const resize = () => {
		try {
			pty.resize(size().cols, size().rows);
		} catch {
			// The command has just ended.
		}
	};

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
			passOn(received, name => {
				pty.kill(name);
			}, ended);
		});
		const signal = signalNamed(exit.signal);
		return signal ? {exitCode: exitCodeOf(signal), signal} : {exitCode: exit.exitCode};
	} finally {
		screen.off('resize', resize);
		leaveKeyboard();
		dropNote();
	}
}
