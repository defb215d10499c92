// Takes the terminal for one full-screen view, and gives it back however that ends.
import process from 'node:process';
import {setImmediate} from 'node:timers/promises';
import {render} from 'ink';
import type {ComponentType} from 'react';
import {exitCodeOf, withInterruption} from '../system/process/interruption.js';
import {Frame, type Sized} from './components/frame.js';
import type {Request} from './keys.js';
import type {Size} from './layout.js';
import {type Model} from './model.js';
import {Screen, terminalSize} from './screen.js';

/** How a view ends: with an exit status, or to make way for something else and be shown again. */
export type Leaving = number | 'paused';

type FullScreen<Shown> = {
	model: Pick<Model<Shown, {type: 'resized'; size: Size}>, 'state' | 'subscribe' | 'dispatch'>;
	view: ComponentType<{readonly state: Shown}>;
	/** Returns what the key asks of the process, if anything. */
	onKey: (key: string) => Request | 'pause' | undefined;
	/** Runs for as long as the view is shown. */
	background?: (signal: AbortSignal) => Promise<void>;
};

function setRawMode(isRaw: boolean): void {
	process.stdin.setRawMode(isRaw);
}

/** Draws the view and takes keys until it calls `end` or `fail`. Returns what puts the terminal back. */
function takeTerminal<Shown extends Sized>(
	{model, view, onKey, background}: FullScreen<Shown>,
	end: (leaving: Leaving) => void,
	fail: (error: unknown) => void,
): () => void {
	const screen = new Screen();
	const stop = new AbortController();

	function resize() {
		model.dispatch({type: 'resized', size: terminalSize()});
		screen.redraw();
	}

	function resume() {
		// Node skips a request for the mode that it believes is set, and the shell may have changed it.
		setRawMode(false);
		setRawMode(true);
		screen.open();
		// A stopped job is not told of a resize.
		process.kill(process.pid, 'SIGWINCH');
	}

	const ending = (leaving: Leaving) => () => {
		end(leaving);
	};

	const requests: Record<Request | 'pause', () => void> = {
		quit: ending(0),
		interrupt: ending(exitCodeOf('SIGINT')),
		pause: ending('paused'),
		redraw: resize,
		suspend() {
			screen.close();
			setRawMode(false);
			// Stops the whole job, as the terminal would: the shell waits for git, which started us.
			process.kill(0, 'SIGTSTP');
			resume();
		},
	};
	const press = (key: string) => {
		const request = onKey(key);
		if (request) {
			requests[request]();
		}
	};

	const close = () => {
		screen.close();
	};

	const hangUp = ending(exitCodeOf('SIGHUP'));
	process.on('exit', close).on('uncaughtException', fail).on('SIGCONT', resume);
	process.stdout.on('resize', resize);
	process.stdin.on('end', hangUp).on('error', hangUp);
	model.dispatch({type: 'resized', size: terminalSize()});
	screen.open();
	const app = render(<Frame model={model} view={view} onKey={press}/>, {
		// Ink asks of its stream only a size and `write`.
		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
		stdout: screen as unknown as NodeJS.WriteStream,
		// With this, Ink writes each frame whole.
		debug: true,
		exitOnCtrlC: false,
		patchConsole: false,
		isScreenReaderEnabled: false,
	});
	app.waitUntilExit().catch(fail);
	background?.(stop.signal).catch(fail);
	return () => {
		stop.abort();
		screen.close();
		app.unmount();
		process.stdin.off('end', hangUp).off('error', hangUp);
		process.stdout.off('resize', resize);
		process.off('exit', close).off('uncaughtException', fail).off('SIGCONT', resume);
	};
}

/** Ink leaves Node reading the keyboard, which would take keys from a shell. Only `resume` then `pause` stops that. */
async function releaseKeyboard(): Promise<void> {
	await setImmediate();
	process.stdin.resume().pause();
	await setImmediate();
}

export async function showFullScreen<Shown extends Sized>(fullScreen: FullScreen<Shown>): Promise<Leaving> {
	const leaving = await withInterruption(async interruption => {
		let restore: (() => void) | undefined;
		let end: (leaving: Leaving) => void;
		const ended = new Promise<Leaving>((resolve, reject) => {
			end = resolve;
			restore = takeTerminal(fullScreen, resolve, reject);
		});
		try {
			return await interruption.forwardUntil(ended, signal => {
				end(exitCodeOf(signal));
			});
		} finally {
			restore?.();
		}
	});
	if (leaving === 'paused') {
		await releaseKeyboard();
	}

	return leaving;
}
