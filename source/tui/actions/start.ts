// Starts an attempt in the background, just as `git ait run --detach` does in a shell.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import {text} from 'node:stream/consumers';
import type {ActionOutcome} from '../state.js';

/** The line is a person's own, so their shell's quoting and variables work in it. */
export async function startAttempt(commandLine: string): Promise<ActionOutcome> {
	const [, script = ''] = process.argv;
	const child = spawn('sh', ['-c', `"$0" "$1" run --detach ${commandLine}`, process.execPath, script], {
		stdio: ['ignore', 'pipe', 'pipe'],
	});
	const [printed, said] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
	const remarks = said.split('\n').filter(line => !line.startsWith('Started in the background.'));
	if (child.exitCode !== 0) {
		return {lines: remarks, isGood: false};
	}

	const started = printed.trim();
	return {lines: [`Started ${started}. A joins its terminal.`, ...remarks], isGood: true, started};
}
