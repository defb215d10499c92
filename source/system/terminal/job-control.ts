// The shell's job control: which process group has the terminal, and suspending with Ctrl-Z.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import process from 'node:process';
import {readText} from '../files/read.js';
import {parseProcStat} from '../process/proc-stat.js';

/** A process's group, and the one that has its terminal. That is 0 or less where there is none, or no telling. */
function processGroups(pid: number): {group: number | undefined; foregroundGroup: number} {
	const stat = readText(`/proc/${pid}/stat`);
	if (stat) {
		return parseProcStat(stat);
	}

	const {status, stdout} = spawnSync('/bin/ps', ['-o', 'pgid=,tpgid=', '-p', String(pid)], {encoding: 'utf8'});
	const [group, foregroundGroup = 0] = status === 0 ? stdout.trim().split(/\s+/u).map(Number) : [];
	return {group, foregroundGroup};
}

/** False for a job started with `&`, which the kernel stops as soon as it takes the keyboard. */
export function isInForeground(pid = process.pid): boolean {
	const {group, foregroundGroup} = processGroups(pid);
	return foregroundGroup <= 0 || foregroundGroup === group;
}

/**
Whether Ctrl-Z means "suspend" on this terminal.
A full-screen program turns that off, and on again as it suspends itself.
*/
export function suspendsOnCtrlZ(terminal: string): boolean {
	try {
		// eslint-disable-next-line no-bitwise
		const descriptor = fs.openSync(terminal, fs.constants.O_RDONLY | fs.constants.O_NOCTTY);
		const {stdout} = spawnSync('stty', ['-a'], {stdio: [descriptor, 'pipe', 'ignore'], encoding: 'utf8'});
		fs.closeSync(descriptor);
		return /\sisig\s/u.test(stdout);
	} catch {
		return false;
	}
}

/** Stops a command's process group and then our own, and returns once the shell has continued us. */
export function suspendWith(group: number): void {
	const signal = (name: string) => {
		try {
			process.kill(-group, name);
		} catch {
			// The command has just ended.
		}
	};

	signal('SIGSTOP');
	process.kill(0, 'SIGTSTP');
	signal('SIGCONT');
}
