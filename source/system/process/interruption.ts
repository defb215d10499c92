import {setMaxListeners} from 'node:events';
import os from 'node:os';
import process from 'node:process';

export type Signal = NodeJS.Signals;

const trapped: Signal[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

// Git passes on each signal that it gets. So one Ctrl-C, which goes to both of us, arrives twice.
const echoTime = 250;

/** How a shell reports a command that a signal ended. */
export const exitCodeOf = (signal: Signal) => 128 + os.constants.signals[signal];

/** While one is open, signals do not end this process. They are noted and passed on, so that work can still be saved. */
export class Interruption {
	/** The first signal received. */
	signal: Signal | undefined;
	#forward: ((signal: Signal, isRepeat: boolean) => void) | undefined;

	/** Acts as if this process had been sent the signal. */
	raise(signal: Signal): void {
		const isRepeat = this.signal !== undefined;
		this.signal ??= signal;
		this.#forward?.(signal, isRepeat);
	}

	/** Passes signals to `forward` until `ended` settles. */
	async forwardUntil<T>(ended: Promise<T>, forward: (signal: Signal, isRepeat: boolean) => void): Promise<T> {
		this.#forward = forward;
		try {
			if (this.signal) {
				forward(this.signal, true);
			}

			return await ended;
		} finally {
			this.#forward = undefined;
		}
	}

	async during<T>(work: () => Promise<T>): Promise<T> {
		let last: {signal: Signal; time: number} | undefined;
		const listener = (signal: Signal) => {
			if (last?.signal === signal && performance.now() - last.time < echoTime) {
				return;
			}

			last = {signal, time: performance.now()};
			this.raise(signal);
		};

		// Each of many attempts at once has its own.
		process.setMaxListeners(0);

		for (const signal of trapped) {
			process.on(signal, listener);
		}

		try {
			return await work();
		} finally {
			for (const signal of trapped) {
				process.off(signal, listener);
			}
		}
	}
}

export async function withInterruption<T>(work: (interruption: Interruption) => Promise<T>): Promise<T> {
	const interruption = new Interruption();
	return interruption.during(async () => work(interruption));
}

const grace = 10_000;

/** Sends a signal. Ctrl-C is the command's to handle; after any other, it has ten seconds to end. */
export function passOn(signal: Signal, kill: (signal: Signal) => void, ended: Promise<unknown>): void {
	kill(signal);
	if (signal !== 'SIGINT') {
		const timer = setTimeout(kill, grace, 'SIGKILL');
		const cancel = () => {
			clearTimeout(timer);
		};

		ended.then(cancel, cancel);
	}
}

/** For work that has many commands running: a signal does not end this process, but aborts the one that it is given. */
export async function withAbortOnSignal<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
	const controller = new AbortController();
	setMaxListeners(0, controller.signal);
	return withInterruption(async interruption => interruption.forwardUntil(work(controller.signal), () => {
		controller.abort();
	}));
}
