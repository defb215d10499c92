// Tells whether the process that started something is still there. A process id alone cannot, since ids are reused.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import process from 'node:process';
import * as v from 'valibot';
import {ifPossible} from '../failure.js';

export const ownerSchema = v.object({
	pid: v.number(),
	started: v.string(),
	host: v.string(),
	/** Process ids mean something only within one pid namespace. */
	namespace: v.string(),
	boot: v.string(),
});

export type Owner = v.InferOutput<typeof ownerSchema>;

/** How often a long-lived owner touches its file, for those who cannot see its process. */
const heartbeatInterval = 10_000;

const orEmpty = (read: () => string) => ifPossible(read)?.trim() ?? '';

/** When a process started, or an empty string if it is gone or a zombie. */
function startOf(pid: number): string {
	if (process.platform === 'linux') {
		const stat = orEmpty(() => fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
		const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
		return fields[0] === 'Z' ? '' : fields[19] ?? '';
	}

	const line = orEmpty(() => spawnSync('/bin/ps', ['-o', 'state=,lstart=', '-p', String(pid)], {encoding: 'utf8', env: {TZ: 'UTC'}}).stdout);
	return line.startsWith('Z') ? '' : line.replace(/^\S+\s+/u, '');
}

let self: Owner | undefined;

export function thisProcess(): Owner {
	self ??= {
		pid: process.pid,
		started: startOf(process.pid),
		host: os.hostname(),
		namespace: orEmpty(() => fs.readlinkSync('/proc/self/ns/pid')),
		boot: orEmpty(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8')),
	};
	return self;
}

/** An owner in another container or on another machine is judged by the age of its `heartbeat` file. */
export function isAlive(owner: Owner, heartbeat: string): boolean {
	const here = thisProcess();
	if (owner.boot === here.boot && owner.namespace === here.namespace) {
		return startOf(owner.pid) === owner.started;
	}

	const hasRebooted = owner.host === here.host && owner.boot !== here.boot;
	const lastBeat = fs.statSync(heartbeat, {throwIfNoEntry: false})?.mtimeMs ?? 0;
	return !hasRebooted && Date.now() - lastBeat < 6 * heartbeatInterval;
}

/** Touches `file` until the returned function is called. */
export function keepBeating(file: string): () => void {
	const timer = setInterval(() => {
		ifPossible(() => {
			fs.utimesSync(file, new Date(), new Date());
		});
	}, heartbeatInterval).unref();
	return () => {
		clearInterval(timer);
	};
}
