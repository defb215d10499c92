import process from 'node:process';
import {parseEngine, type Engine} from '../git/readers/reader.js';
import {reportFailure, type Output} from '../report/output.js';

const exitDelayMs = 20;

export const canUseFullScreen = (output: Output) =>
	output.format === 'text' && output.isTerminal && process.stdin.isTTY && process.env.TERM !== 'dumb';

/** Runs a full-screen view with the read engine that the user asked for. */
export async function runFullScreen(show: (engine: Engine | undefined) => Promise<number>): Promise<number> {
	const status = await show(parseEngine(process.env.AIT_READER)).catch((error: unknown) => reportFailure(error));
	// A read that is still under way must not keep the prompt from coming back.
	// eslint-disable-next-line unicorn/no-process-exit
	setTimeout(() => process.exit(), exitDelayMs).unref();
	return status;
}
