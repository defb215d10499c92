// Finds the processes that use a folder, from /proc on Linux and from lsof and ps elsewhere. A process is "marked" if
// it has a given `NAME=value` in its environment, which shows that it descends from a command that we started.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import {ifPossible} from '../failure.js';
import {isWithin} from '../files/paths.js';

export type FolderUser = {pid: number; name: string; isMarked: boolean};

const killAfterMs = 3000;
const giveUpAfterMs = 5000;
const pollIntervalMs = 25;
const maxListingBytes = 256 * 1024 * 1024;

const readProcFile = (pid: string, file: string) =>
	ifPossible(() => fs.readFileSync(`/proc/${pid}/${file}`, 'utf8')) ?? '';

function usesFolder(pid: string, folder: string): boolean {
	const descriptors = ifPossible(() => fs.readdirSync(`/proc/${pid}/fd`)) ?? [];
	const links = ['cwd', 'exe', ...descriptors.map(descriptor => `fd/${descriptor}`)];
	return links.some(link => isWithin(ifPossible(() => fs.readlinkSync(`/proc/${pid}/${link}`)) ?? '', folder));
}

function usersFromProc(folder: string, mark: string, isAnywhere: boolean): FolderUser[] {
	const pids = fs.readdirSync('/proc').filter(name => /^\d+$/u.test(name));
	return pids.flatMap(pid => {
		const isUser = usesFolder(pid, folder);
		const isMarked = (isUser || isAnywhere) && readProcFile(pid, 'environ').split('\0').includes(mark);
		return isUser || isMarked ? [{pid: Number(pid), name: readProcFile(pid, 'comm').trim(), isMarked}] : [];
	});
}

function outputOf(program: string, ...arguments_: string[]): string {
	const options = {encoding: 'utf8', maxBuffer: maxListingBytes, cwd: '/'} as const;
	return ifPossible(() => spawnSync(program, arguments_, options).stdout.toString()) ?? '';
}

function usersFromLsof(folder: string, mark: string): FolderUser[] {
	// Each line starts with a letter: `p` for a process id, then `c` for its command and `n` for each of its files.
	const listing = outputOf('lsof', '-nPw', '-Fpcn', '-u', String(process.getuid?.()));
	return listing.split(/^p/mu).slice(1).flatMap(section => {
		const [pid = '', ...fields] = section.split('\n');
		if (!fields.some(field => field.startsWith('n') && isWithin(field.slice(1), folder))) {
			return [];
		}

		const name = fields.find(field => field.startsWith('c'))?.slice(1) ?? '';
		const commandAndEnvironment = outputOf('ps', '-Eww', '-o', 'command=', '-p', pid);
		return [{pid: Number(pid), name, isMarked: commandAndEnvironment.includes(mark)}];
	});
}

/**
Processes that have their working directory or an open file in a folder.
On Linux, `isAnywhere` adds marked ones that have left it.
*/
export const usersOf = (folder: string, mark: string, isAnywhere = false) =>
	process.platform === 'linux' ? usersFromProc(folder, mark, isAnywhere) : usersFromLsof(folder, mark);

/**
Ends the marked processes that use a folder, and returns whoever still uses it.
On Linux, `isAnywhere` also ends marked ones that have left it.
*/
export async function endMarkedUsers(folder: string, mark: string, isAnywhere = false): Promise<FolderUser[]> {
	const started = Date.now();
	let users = usersOf(folder, mark, isAnywhere);
	// If this process inherited the mark, it is itself part of what it would be ending.
	if (Object.entries(process.env).some(([name, value]) => `${name}=${value}` === mark)) {
		return users;
	}

	const signalled = new Set<number>();
	while (users.some(({isMarked}) => isMarked) && Date.now() - started < giveUpAfterMs) {
		const isOverdue = Date.now() - started > killAfterMs;
		const targets = users.filter(({pid, isMarked}) => isMarked && (isOverdue || !signalled.has(pid)));
		for (const {pid} of targets) {
			signalled.add(pid);
			ifPossible(() => process.kill(pid, isOverdue ? 'SIGKILL' : 'SIGTERM'));
		}

		await setTimeout(pollIntervalMs);
		users = usersOf(folder, mark, isAnywhere);
	}

	return users;
}
