import fs from 'node:fs';
import process from 'node:process';
import {until} from './sandbox.js';

/** The live processes that were started with this sandbox's HOME. */
export function processesOf({sandbox}) {
	const read = (pid, file) => {
		try {
			return fs.readFileSync(`/proc/${pid}/${file}`, 'utf8');
		} catch {
			return '';
		}
	};

	return fs.readdirSync('/proc').filter(pid => /^\d+$/u.test(pid) && read(pid, 'environ').split('\0').includes(`HOME=${sandbox.env.HOME}`))
		.map(pid => ({pid: Number(pid), command: read(pid, 'cmdline').replaceAll('\0', ' ').trim()}));
}

/** Waits until none is left, and returns those that still are after a while. */
export async function leftRunning(folder) {
	const deadline = Date.now() + 15_000;
	await until(() => processesOf(folder).length === 0 || Date.now() > deadline);
	return processesOf(folder).map(({command}) => command);
}

/** For a test that starts processes in the background, which outlive their parents. */
export function endAllAfter(t, folder) {
	t.teardown(() => {
		for (const {pid} of processesOf(folder)) {
			try {
				process.kill(pid, 'SIGKILL');
			} catch {}
		}
	});
}
