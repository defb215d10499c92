// What Node calls a pipe is a socket, on which `echo >/dev/stderr` fails under Linux. These are real ones.
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import type {Readable, Writable} from 'node:stream';
import {uniqueName} from '../files/write.js';
import {runJob} from './launcher.js';

export type Pipe = {
	writeEnd: number;
	/** Closes our write end, once the child has its own, and returns the read end. */
	handOver: () => Readable;
};

function openPipe(file: string): Pipe {
	/* eslint-disable-next-line no-bitwise */
	const readEnd = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
	const writeEnd = fs.openSync(file, fs.constants.O_WRONLY);
	return {
		writeEnd,
		handOver() {
			fs.closeSync(writeEnd);
			return new net.Socket({fd: readEnd, readable: true, writable: false});
		},
	};
}

/** Pipes for stdout and stderr, or nothing where Node's own serve or these cannot be made. */
export async function openPipes(): Promise<[Pipe, Pipe] | undefined> {
	if (process.platform !== 'linux') {
		return undefined;
	}

	const stem = path.join(os.tmpdir(), `git-ait-${uniqueName()}`);
	const files = [`${stem}.out`, `${stem}.err`] as const;
	try {
		const {exitCode} = await runJob({
			command: ['mkfifo', '-m', '600', ...files], directory: '/', environment: {}, maxBytes: 0,
		});
		return exitCode === 0 ? [openPipe(files[0]), openPipe(files[1])] : undefined;
	} catch {
		return undefined;
	} finally {
		for (const file of files) {
			fs.rmSync(file, {force: true});
		}
	}
}

/** Whether two streams lead to one file, pipe or terminal, as after `2>&1`. */
export function isSameDestination(...streams: [Writable, Writable]): boolean {
	const [first, second] = streams.map(stream => 'fd' in stream && typeof stream.fd === 'number' ? fs.fstatSync(stream.fd, {bigint: true}) : undefined);
	return first !== undefined && first.dev === second?.dev && first.ino === second.ino;
}
