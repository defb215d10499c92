// Ways to watch hooks from outside.
import fs from 'node:fs';
import path from 'node:path';
import {cli, createRepository} from './sandbox.js';

/** The bytes, mode or link target of everything under these paths. */
export function snapshot(folder, ...entries) {
	const describe = entry => {
		const stats = fs.lstatSync(folder.path(entry), {throwIfNoEntry: false});
		if (stats?.isDirectory()) {
			return [[entry, 'folder'], ...fs.readdirSync(folder.path(entry)).flatMap(name => describe(path.join(entry, name)))];
		}

		return stats ? [[entry, stats.isSymbolicLink() ? `-> ${fs.readlinkSync(folder.path(entry))}` : `${stats.mode.toString(8)} ${fs.readFileSync(folder.path(entry), 'latin1')}`]] : [];
	};

	return Object.fromEntries(entries.flatMap(entry => describe(entry)));
}

export const setupFiles = repo => snapshot(repo, '.git/hooks', '.git/hooks.before-ait', '.git/info', '.git/config', '.ait');

/** Puts a script in the place of `git-ait`. The link goes first, or the script would overwrite the build. */
export function replaceCli(repo, body) {
	const {folder} = repo.sandbox;
	fs.rmSync(folder.path('bin/git-ait'));
	folder.script('bin/git-ait', body);
}

/** Returns a function that lists the hook calls that have reached `git-ait` since. */
export function recordCalls(repo) {
	const home = repo.sandbox.folder.at('home').write({calls: ''});
	replaceCli(repo, `[ "$1" != hook ] || echo "$3" >>"$HOME/calls"\nexec '${cli}' "$@"`);
	return () => home.read('calls').split('\n').filter(Boolean);
}

/** An ended attempt's workspace. Nothing watches it, so only a hook can capture a commit there. */
export async function idleWorkspace(repo) {
	const {workspace} = await repo.run('echo first >first');
	return repo.at(workspace);
}

export async function capturedHead(repo) {
	const {head} = await repo.json('show', 'latest');
	return head;
}

export async function initializedWorkspace(t, prepare = () => {}) {
	const repo = await createRepository(t);
	await prepare(repo);
	const before = setupFiles(repo);
	await repo.json('init');
	return {repo, before, workspace: await idleWorkspace(repo)};
}
