// What our own child processes, git and the shells that start it, have in common.
import type {ChildProcess} from 'node:child_process';
import type {Socket} from 'node:net';

const maxStderrLength = 65_536;

/** The exit code reported for a program that was killed or cut off, and so has none. Git itself dies with it. */
export const killedExitCode = 128;

/** Keeps only the end of a long stderr, which is where the reason for a failure is. */
export const appendStderr = (stderr: string, chunk: string) => (stderr + chunk).slice(-maxStderrLength);

/** Whether a child keeps this process alive. One that does not finds its input closed when this process ends. */
export function setKeepsUsAlive(child: ChildProcess, keepsUsAlive: boolean): void {
	// A child's pipes are sockets, though their type does not say so.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	const pipes = child.stdio as unknown as Socket[];
	for (const handle of [child, ...pipes]) {
		if (keepsUsAlive) {
			handle.ref();
		} else {
			handle.unref();
		}
	}
}
