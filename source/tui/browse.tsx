import process from 'node:process';
import {render} from 'ink';
import type {Project} from '../attempts/project.js';
import type {Engine} from '../git/reader.js';
import {exitCodeOf, withInterruption} from '../system/interruption.js';
import {App} from './components/app.js';
import {Feed} from './feed.js';
import {meaningOf, type Request} from './keys.js';
import {Model} from './model.js';
import {Screen, terminalSize} from './screen.js';
import {initialState} from './state.js';

/** Loading nodegit holds up the process, so it waits until the keys have rested this long. Until then git reads. */
const pause = 400;

function setRawMode(isRaw: boolean): void {
	process.stdin.setRawMode(isRaw);
}

/** Calls `end` with the exit status or a fault, and returns what puts the terminal back. */
function start(project: Project, engine: Engine | undefined, end: (status: number) => void, fail: (error: unknown) => void): () => void {
	const screen = new Screen();
	const model = new Model(initialState([...project.store.records.keys()], terminalSize(), Date.now()));
	const feed = new Feed(project, model);
	const stop = new AbortController();

	async function loadNodegit() {
		const reason = await feed.preferNodegit();
		if (reason && engine) {
			model.dispatch({type: 'notice', notice: `Reading with git, not nodegit: ${reason}`});
		}
	}

	let idle: NodeJS.Timeout | undefined = engine === 'git'
		? undefined
		: setTimeout(() => {
			idle = undefined;
			loadNodegit().catch(fail);
		}, pause);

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

	const requests: Record<Request, () => void> = {
		quit() {
			end(0);
		},
		interrupt() {
			end(exitCodeOf('SIGINT'));
		},
		redraw: resize,
		suspend() {
			screen.close();
			setRawMode(false);
			// The whole job, as the terminal would: the shell waits for git, which started us.
			process.kill(0, 'SIGTSTP');
			resume();
		},
	};

	function onKey(key: string) {
		idle?.refresh();
		model.dispatch({type: 'notice', notice: undefined});
		const meaning = meaningOf(model.state, key);
		if (typeof meaning === 'string') {
			requests[meaning]();
		} else if (meaning) {
			model.dispatch(meaning);
		}
	}

	const close = () => {
		screen.close();
	};

	const hangUp = () => {
		end(exitCodeOf('SIGHUP'));
	};

	process.on('exit', close).on('uncaughtException', fail).on('SIGCONT', resume);
	process.stdout.on('resize', resize);
	process.stdin.on('end', hangUp).on('error', hangUp);
	screen.open();
	const app = render(<App model={model} onKey={onKey}/>, {
		// Ink asks of its stream only a size and `write`. With `debug`, it writes each frame whole.
		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
		stdout: screen as unknown as NodeJS.WriteStream, debug: true, exitOnCtrlC: false, patchConsole: false, isScreenReaderEnabled: false,
	});
	app.waitUntilExit().catch(fail);
	feed.run(stop.signal).catch(fail);

	return () => {
		stop.abort();
		clearTimeout(idle);
		screen.close();
		app.unmount();
		process.stdout.off('resize', resize);
		process.off('exit', close).off('uncaughtException', fail).off('SIGCONT', resume);
	};
}

/** Shows the browser until the user leaves it, and resolves with the exit status. */
export async function browse(project: Project, engine: Engine | undefined): Promise<number> {
	return withInterruption(async interruption => {
		let restore: (() => void) | undefined;
		let end: (status: number) => void;
		const ended = new Promise<number>((resolve, reject) => {
			end = resolve;
			restore = start(project, engine, resolve, reject);
		});
		try {
			return await interruption.forwardUntil(ended, signal => {
				end(exitCodeOf(signal));
			});
		} finally {
			restore?.();
		}
	});
}
