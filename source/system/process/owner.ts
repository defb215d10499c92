// Tells whether the process that started something is still there. A process id alone cannot, since ids are reused.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import process from 'node:process';
import * as v from 'valibot';
import {ifPossible} from '../failure.js';
import {parseProcStat} from './proc-stat.js';

export const ownerSchema = v.object({
	pid: v.number(),
	started: v.string(),
	host: v.string(),
	/** Process ids mean something only within one pid namespace. */
	namespace: v.string(),
	/** Linux's id of the present boot. */
	boot: v.string(),
});

export type Owner = v.InferOutput<typeof ownerSchema>;

/** How often a long-lived owner touches its file, for those who cannot see its process. */
const heartbeatIntervalMs = 10_000;

const heartbeatTimeoutMs = 6 * heartbeatIntervalMs;

const readOrEmpty = (read: () => string) => ifPossible(read)?.trim() ?? '';

/** When a process started, or an empty string if it is gone or a zombie. */
function startTimeOf(pid: number): string {
	if (process.platform === 'linux') {
		const {isZombie, startTime} = parseProcStat(readOrEmpty(() => fs.readFileSync(`/proc/${pid}/stat`, 'utf8')));
		return isZombie || startTime === undefined ? '' : startTime;
	}

	const columns = ['-o', 'state=,lstart=', '-p', String(pid)];
	const line = readOrEmpty(() => spawnSync('/bin/ps', columns, {encoding: 'utf8', env: {TZ: 'UTC'}}).stdout);
	return line.startsWith('Z') ? '' : line.replace(/^\S+\s+/u, '');
}

let self: Owner | undefined;

export function thisProcess(): Owner {
	self ??= {
		pid: process.pid,
		started: startTimeOf(process.pid),
		host: os.hostname(),
		namespace: readOrEmpty(() => fs.readlinkSync('/proc/self/ns/pid')),
		boot: readOrEmpty(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8')),
	};
	return self;
}

/** Another process of this machine, unless it has ended. */
export function ownerOf(pid: number | undefined): Owner | undefined {
	const started = pid === undefined ? '' : startTimeOf(pid);
	return pid === undefined || started === '' ? undefined : {...thisProcess(), pid, started};
}

/** An owner in another container or on another machine is judged by the age of its heartbeat file. */
export function isAlive(owner: Owner, heartbeatFile: string): boolean {
	const here = thisProcess();
	if (owner.boot === here.boot && owner.namespace === here.namespace) {
		return startTimeOf(owner.pid) === owner.started;
	}

	const hasRebooted = owner.host === here.host && owner.boot !== here.boot;
	const lastBeat = fs.statSync(heartbeatFile, {throwIfNoEntry: false})?.mtimeMs ?? 0;
	return !hasRebooted && Date.now() - lastBeat < heartbeatTimeoutMs;
}

/** Touches `file` until the returned function is called. */
export function keepBeating(file: string): () => void {
	const timer = setInterval(() => {
		ifPossible(() => {
			fs.utimesSync(file, new Date(), new Date());
		});
	}, heartbeatIntervalMs).unref();
	return () => {
		clearInterval(timer);
	};
}
