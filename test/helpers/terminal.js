// A real pseudo-terminal with an emulator on its other end, so that a test reads what a person would see.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import pty from '@lydell/node-pty';
import xterm from '@xterm/headless';
import {until} from './sandbox.js';

export const keys = {
	up: '\u001B[A',
	down: '\u001B[B',
	right: '\u001B[C',
	left: '\u001B[D',
	pageUp: '\u001B[5~',
	pageDown: '\u001B[6~',
	home: '\u001B[H',
	end: '\u001B[F',
	enter: '\r',
	tab: '\t',
	shiftTab: '\u001B[Z',
	escape: '\u001B',
	backspace: '\u007F',
	ctrlC: '\u0003',
	ctrlD: '\u0004',
	ctrlZ: '\u001A',
};

/** After a window shrinks, the emulator keeps cells beyond its right edge, which nobody would see. */
function linesOf(buffer, columns, start, end) {
	return Array.from({length: end - start}, (_, index) => buffer.getLine(start + index)?.translateToString(true, 0, columns).trimEnd() ?? '');
}

function remainderOf(descriptor) {
	const chunks = [];
	try {
		for (let chunk = Buffer.alloc(65_536), size = fs.readSync(descriptor, chunk); size > 0; size = fs.readSync(descriptor, chunk)) {
			chunks.push(Buffer.from(chunk.subarray(0, size)));
		}
	} catch {}

	return Buffer.concat(chunks).toString();
}

class Terminal {
	/** Every byte that the program has written, escape sequences included. */
	raw = '';

	constructor(folder, program, arguments_, {columns = 100, rows = 30, env}) {
		const {sandbox, root} = folder;
		this.emulator = new xterm.Terminal({
			cols: columns, rows, scrollback: 10_000, allowProposedApi: true,
		});
		this.child = pty.spawn(program, arguments_, {
			cols: columns, rows, cwd: root, env: {...sandbox.env, TERM: 'xterm-256color', ...env},
		});
		this.pid = this.child.pid;
		sandbox.running.add(this.child);
		const show = data => {
			this.raw += data;
			this.emulator.write(data);
		};

		this.child.onData(show);
		// On a busy machine, node-pty closes the terminal of a program that has ended before all its output is read.
		const socket = this.child._socket;
		const destroy = socket.destroy.bind(socket);
		socket.destroy = error => {
			socket.destroy = destroy;
			show(remainderOf(this.child.fd));
			return destroy(error);
		};

		/** Resolves with `{exitCode, signal}` once the screen shows all that was written. `signal` is a number, 0 for none. */
		this.done = new Promise(resolve => {
			this.child.onExit(({exitCode, signal}) => {
				sandbox.running.delete(this.child);
				this.emulator.write('', () => resolve({exitCode, signal}));
			});
		});
	}

	get isAlternateScreen() {
		return this.emulator.buffer.active.type === 'alternate';
	}

	get isCursorVisible() {
		return this.raw.lastIndexOf('\u001B[?25h') >= this.raw.lastIndexOf('\u001B[?25l');
	}

	/** The visible rows, without trailing spaces. */
	lines() {
		const buffer = this.emulator.buffer.active;
		return linesOf(buffer, this.emulator.cols, buffer.baseY, buffer.baseY + this.emulator.rows);
	}

	screen() {
		return this.lines().join('\n').trimEnd();
	}

	/** The normal screen with all that has scrolled off it. */
	scrollback() {
		const buffer = this.emulator.buffer.normal;
		return linesOf(buffer, this.emulator.cols, 0, buffer.length).join('\n').trimEnd();
	}

	/** The emulator's cell, which knows its colours and attributes. */
	cell(row, column) {
		const buffer = this.emulator.buffer.active;
		return buffer.getLine(buffer.baseY + row).getCell(column);
	}

	/** Waits until the screen holds a string, matches a pattern or satisfies a function, and returns the screen. */
	async waitFor(wanted) {
		const matches = screen => {
			if (typeof wanted === 'function') {
				return wanted(screen);
			}

			return typeof wanted === 'string' ? screen.includes(wanted) : wanted.test(screen);
		};

		try {
			// A frame may arrive in pieces, and a real terminal would show it only when it is whole.
			await until(() => !this.emulator.modes.synchronizedOutputMode && matches(this.screen()), String(wanted));
		} catch (error) {
			throw new Error(`${error.message}. The screen:\n${this.screen()}`, {cause: error});
		}

		return this.screen();
	}

	type(...input) {
		this.child.write(input.join(''));
		return this;
	}

	resize(columns, rows) {
		this.emulator.resize(columns, rows);
		this.child.resize(columns, rows);
		return this;
	}

	kill(signal) {
		this.child.kill(signal);
	}
}

/** Starts a program on a terminal in a sandbox's folder. Options: `columns`, `rows`, `env`. It ends with the test. */
export const openTerminal = (folder, program, arguments_ = [], options = {}) => new Terminal(folder, program, arguments_, options);
