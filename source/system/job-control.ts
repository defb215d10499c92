import {spawnSync} from 'node:child_process';
import process from 'node:process';
import {readText} from './files.js';

/** Our process group, and the one that has our terminal. */
function processGroups(): number[] {
	const stat = readText('/proc/self/stat');
	if (stat) {
		const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
		return [Number(fields[2]), Number(fields[5])];
	}

	const {status, stdout} = spawnSync('/bin/ps', ['-o', 'pgid=,tpgid=', '-p', String(process.pid)], {encoding: 'utf8'});
	return status === 0 ? stdout.trim().split(/\s+/u).map(Number) : [];
}

/** False for a job started with `&`, which the kernel stops as soon as it takes the keyboard. */
export function isInForeground(): boolean {
	const [own, foreground = 0] = processGroups();
	return foreground <= 0 || foreground === own;
}
