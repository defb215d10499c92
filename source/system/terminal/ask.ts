import process from 'node:process';
import {createInterface} from 'node:readline/promises';

/** Whether a person is there to read a question and to answer it. */
export const canAsk = () => process.stdin.isTTY && process.stderr.isTTY;

/** Asks on the terminal. Only "y" or "yes" is a yes. Ctrl-D is a no, and Ctrl-C ends the program as it always does. */
export async function askYesOrNo(question: string): Promise<boolean> {
	process.stderr.write(`${question} [y/N] `);
	// The terminal stays in its normal mode, in which it edits the line itself.
	const lines = createInterface({input: process.stdin, terminal: false});
	const answer = await lines[Symbol.asyncIterator]().next();
	lines.close();
	if (answer.done) {
		process.stderr.write('\n');
		return false;
	}

	return /^y(?:es)?$/iu.test(answer.value.trim());
}
