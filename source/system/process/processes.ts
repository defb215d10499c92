// Who is using a folder, from /proc on Linux and from lsof and ps elsewhere.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import process from 'node:process';
import {setTimeout} from 'node:timers/promises';
import {ifPossible} from '../failure.js';
import {isWithin} from '../files/paths.js';

export type FolderUser = {pid: number; name: string; isMarked: boolean};

function usersFromProc(folder: string, mark: string, isAnywhere: boolean): FolderUser[] {
	return fs.readdirSync('/proc').filter(name => /^\d+$/u.test(name)).flatMap(pid => {
		const read = (file: string) => ifPossible(() => fs.readFileSync(`/proc/${pid}/${file}`, 'utf8')) ?? '';
		const links = ['cwd', 'exe', ...(ifPossible(() => fs.readdirSync(`/proc/${pid}/fd`)) ?? []).map(descriptor => `fd/${descriptor}`)];
		const isUser = links.some(link => isWithin(ifPossible(() => fs.readlinkSync(`/proc/${pid}/${link}`)) ?? '', folder));
		const isMarked = (isUser || isAnywhere) && read('environ').split('\0').includes(mark);
		return isUser || isMarked ? [{pid: Number(pid), name: read('comm').trim(), isMarked}] : [];
	});
}

function usersFromLsof(folder: string, mark: string): FolderUser[] {
	const output = (file: string, ...arguments_: string[]) => ifPossible(() => spawnSync(file, arguments_, {encoding: 'utf8', maxBuffer: 2 ** 28, cwd: '/'}).stdout.toString()) ?? '';
	return output('lsof', '-nPw', '-Fpcn', '-u', String(process.getuid?.())).split(/^p/mu).slice(1).flatMap(section => {
		const [pid = '', ...fields] = section.split('\n');
		const isUser = fields.some(field => field.startsWith('n') && isWithin(field.slice(1), folder));
		const name = fields.find(field => field.startsWith('c'))?.slice(1) ?? '';
		return isUser ? [{pid: Number(pid), name, isMarked: output('ps', '-Eww', '-o', 'command=', '-p', pid).includes(mark)}] : [];
	});
}

/** Processes that stand in a folder or hold a file in it. `mark` is a `NAME=value` to look for in their environment. */
export const usersOf = (folder: string, mark: string, isAnywhere = false) => process.platform === 'linux' ? usersFromProc(folder, mark, isAnywhere) : usersFromLsof(folder, mark);

/** Ends the marked processes that use a folder, and returns whoever still uses it. On Linux, `isAnywhere` also ends marked ones that have left it. */
export async function endMarkedUsers(folder: string, mark: string, isAnywhere = false): Promise<FolderUser[]> {
	// A process that inherited the mark itself is part of what it would be ending.
	const isInside = Object.entries(process.env).some(([name, value]) => `${name}=${value}` === mark);
	const signalled = new Set<number>();
	const started = Date.now();
	let users = usersOf(folder, mark, isAnywhere);
	const patience = isInside ? 0 : 5000;
	while (users.some(({isMarked}) => isMarked) && Date.now() - started < patience) {
		const isOverdue = Date.now() - started > 3000;
		for (const {pid} of users.filter(({pid, isMarked}) => isMarked && (isOverdue || !signalled.has(pid)))) {
			signalled.add(pid);
			ifPossible(() => process.kill(pid, isOverdue ? 'SIGKILL' : 'SIGTERM'));
		}

		await setTimeout(25);
		users = usersOf(folder, mark, isAnywhere);
	}

	return users;
}
