import {Buffer} from 'node:buffer';
import {spawnSync} from 'node:child_process';
import fs from 'node:fs/promises';
import process from 'node:process';
import {isInForeground} from './job-control.js';

const maxLineBytes = 4096;
const yes = /^y(?:es)?$/iu;
const no = /^(?:no?)?$/iu;

/** Whether a person is there to read a question and to answer it. */
export const canAsk = () => process.stdin.isTTY && process.stderr.isTTY;

/**
Resolves with one line, or with nothing after Ctrl-D or where the terminal is not ours. The terminal stays in its normal
mode, in which it edits the line itself and one read takes one line. Node's own stdin would also take what follows.
*/
async function askForLine(question: string): Promise<string | undefined> {
	const terminal = await fs.open('/dev/tty').catch(() => undefined);
	if (!terminal) {
		return undefined;
	}

	try {
		process.stderr.write(`${question} [y/N] `);
		const {buffer, bytesRead} = await terminal.read(Buffer.alloc(maxLineBytes));
		if (bytesRead === 0) {
			process.stderr.write('\n');
			return undefined;
		}

		return buffer.toString('utf8', 0, bytesRead).trim();
	} finally {
		await terminal.close();
	}
}

/** Asks on the terminal. Only "y" or "yes" is a yes. Ctrl-D is a no, and Ctrl-C ends the program as it always does. */
export const askYesOrNo = async (question: string) => yes.test(await askForLine(question) ?? '');

/** Node cannot look at input without taking it, but bash can. An unfinished line shows only in raw mode. */
function hasTypedAhead(): boolean {
	process.stdin.setRawMode(true);
	const {status} = spawnSync('bash', ['-c', 'read -t 0'], {
		stdio: ['inherit', 'ignore', 'ignore'],
		env: {PATH: process.env.PATH},
	});
	process.stdin.setRawMode(false);
	return status === 0;
}

/**
For a question that nobody expects. It is not put where there is no terminal, in a job started with `&`, or when keys
for the next program are waiting. Then, as for a line that is neither yes nor no, it resolves with nothing.
*/
export async function askUnlessTyping(question: string): Promise<boolean | undefined> {
	if (!canAsk() || !isInForeground() || hasTypedAhead()) {
		return undefined;
	}

	const answer = await askForLine(question);
	const isClear = answer !== undefined && (yes.test(answer) || no.test(answer));
	return isClear ? yes.test(answer) : undefined;
}
