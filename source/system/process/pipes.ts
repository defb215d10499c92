// What Node calls a pipe is a socket, on which `echo >/dev/stderr` fails under Linux. These are real ones.
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import type {Readable, Writable} from 'node:stream';
import {uniqueName} from '../files/write.js';
import {runJob} from './launcher.js';

type Pipe = {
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
export async function openPipes(): Promise<{stdout: Pipe; stderr: Pipe} | undefined> {
	if (process.platform !== 'linux') {
		return undefined;
	}

	const stem = path.join(os.tmpdir(), `git-ait-${uniqueName()}`);
	const stdoutFile = `${stem}.out`;
	const stderrFile = `${stem}.err`;
	try {
		const {exitCode} = await runJob({
			command: ['mkfifo', '-m', '600', stdoutFile, stderrFile],
			directory: '/',
			environment: {},
			maxBytes: 0,
		});
		return exitCode === 0 ? {stdout: openPipe(stdoutFile), stderr: openPipe(stderrFile)} : undefined;
	} catch {
		return undefined;
	} finally {
		fs.rmSync(stdoutFile, {force: true});
		fs.rmSync(stderrFile, {force: true});
	}
}

const fileBehind = (stream: Writable) =>
	'fd' in stream && typeof stream.fd === 'number' ? fs.fstatSync(stream.fd, {bigint: true}) : undefined;

/** Whether two streams lead to one file, pipe or terminal, as after `2>&1`. */
export function isSameDestination(stdout: Writable, stderr: Writable): boolean {
	const first = fileBehind(stdout);
	const second = fileBehind(stderr);
	return first !== undefined && first.dev === second?.dev && first.ino === second.ino;
}
