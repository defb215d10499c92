import process from 'node:process';
import {oneLine} from '../text/printable.js';

const clearLine = '\r\u001B[K';

/** Runs a job that reports on one line of the terminal, and clears that line when the job ends. */
export async function withProgressLine<T>(job: (show: (message: string) => void) => Promise<T>): Promise<T> {
	try {
		return await job(message => {
			process.stderr.write(clearLine + oneLine(message));
		});
	} finally {
		process.stderr.write(clearLine);
	}
}
