// Keeps Ctrl-C and other signals from ending this process while there is work to save.
import {setMaxListeners} from 'node:events';
import os from 'node:os';
import process from 'node:process';

export type Signal = NodeJS.Signals;

/** `isRepeat` is false only for the first signal, and only at the moment that it arrives. */
type Forward = (signal: Signal, isRepeat: boolean) => void;

const trappedSignals: Signal[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

// Git passes on each signal that it gets. So one Ctrl-C, which goes to both of us, arrives twice.
const duplicateSignalMs = 250;

/** How a shell reports a command that a signal ended. */
export const exitCodeOf = (signal: Signal) => 128 + os.constants.signals[signal];

/** Notes signals and passes them on, in place of letting them end this process, so that work can still be saved. */
export class Interruption {
	/** The first signal received. */
	signal: Signal | undefined;
	#forward: Forward | undefined;

	/** Acts as if this process had been sent the signal. */
	raise(signal: Signal): void {
		const isRepeat = this.signal !== undefined;
		this.signal ??= signal;
		this.#forward?.(signal, isRepeat);
	}

	/** Passes signals to `forward` until `ended` settles. */
	async forwardUntil<T>(ended: Promise<T>, forward: Forward): Promise<T> {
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

	/** Traps signals for as long as `work` takes. */
	async during<T>(work: () => Promise<T>): Promise<T> {
		let last: {signal: Signal; time: number} | undefined;
		const listener = (signal: Signal) => {
			if (last?.signal === signal && performance.now() - last.time < duplicateSignalMs) {
				return;
			}

			last = {signal, time: performance.now()};
			this.raise(signal);
		};

		// Each attempt that runs at once adds listeners, and Node would warn of a leak past ten.
		process.setMaxListeners(0);

		for (const signal of trappedSignals) {
			process.on(signal, listener);
		}

		try {
			return await work();
		} finally {
			for (const signal of trappedSignals) {
				process.off(signal, listener);
			}
		}
	}
}

export async function withInterruption<T>(work: (interruption: Interruption) => Promise<T>): Promise<T> {
	const interruption = new Interruption();
	return interruption.during(async () => work(interruption));
}

const killAfterMs = 10_000;

/** Sends a signal. Ctrl-C is the command's to handle; after any other, it has ten seconds to end. */
export function signalCommand(signal: Signal, kill: (signal: Signal) => void, ended: Promise<unknown>): void {
	kill(signal);
	if (signal !== 'SIGINT') {
		const timer = setTimeout(kill, killAfterMs, 'SIGKILL');
		const cancel = () => {
			clearTimeout(timer);
		};

		ended.then(cancel, cancel);
	}
}

/** For work that runs many commands. A signal aborts the `AbortSignal` given to `work`, and this process lives on. */
export async function withAbortOnSignal<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
	const controller = new AbortController();
	setMaxListeners(0, controller.signal);
	return withInterruption(async interruption => interruption.forwardUntil(work(controller.signal), () => {
		controller.abort();
	}));
}
