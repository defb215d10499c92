import {gitFields, runGit, type Place} from '../run.js';

export type ReflogEntry = {oid: string; action: string};

/** Where a checkout's HEAD has been, newest first. */
export async function readReflog(place: Place, limit = -1): Promise<ReflogEntry[]> {
	const flags = ['--walk-reflogs', `--max-count=${limit}`, '--no-show-signature', '-z', '--format=%H %gs'];
	const entries = await gitFields(place, ['log', ...flags, 'HEAD', '--'], {allow: [128]});
	return entries.map(entry => {
		const space = entry.indexOf(' ');
		return {oid: entry.slice(0, space), action: entry.slice(space + 1)};
	});
}

/** `time` is when the ref moved, in seconds. */
export type RefMove = ReflogEntry & {time: number};

const maxMoves = 1000;

/** The latest moves of a ref, newest first. None if it has no reflog. */
export async function readMoves(place: Place, ref: string): Promise<RefMove[]> {
	const flags = ['--walk-reflogs', `--max-count=${maxMoves}`, '--no-show-signature', '--date=unix', '-z'];
	const entries = await gitFields(place, ['log', ...flags, '--format=%H%n%gd%n%gs', ref, '--'], {allow: [128]});
	return entries.map(entry => {
		const [oid = '', selector = '', action = ''] = entry.split('\n');
		return {oid, action, time: Number(/@\{(\d+)\}$/u.exec(selector)?.[1])};
	});
}

/** Git keeps a reflog for notes, which would hold on to every earlier version. */
export async function dropReflog(place: Place, ref: string): Promise<void> {
	await runGit(place, ['reflog', 'expire', '--expire=all', ref], {allow: 'any'});
}
