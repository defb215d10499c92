// Repositories within a checkout: finding them, cloning them into a workspace, and telling whether they hold work.
import path from 'node:path';
import {exists, listDirectory, readText} from '../../system/files/read.js';
import {makeDirectory, remove, writeAtomically} from '../../system/files/write.js';
import {modes} from '../objects/formats.js';
import {
	git, GitError, gitFields, gitLines, joinLines, runGit, type Place,
} from '../run.js';
import {listTracked} from './ls-files.js';

/** A submodule's entry in the index: its folder, and the commit that it is at. */
type Gitlink = {path: string; oid: string};

/** Marks a clone as ours, and the commit it started at. */
const startRef = 'refs/ait-local/start';

/** Git refuses to clone or fetch a submodule from a local path unless told that it may. */
const allowLocalPaths = 'protocol.file.allow=always';

/** The file that lists the commits a clone came with. Tags and a detached HEAD are on no remote-tracking branch. */
function inheritedPath({root, gitDirectory}: Place): string {
	if (gitDirectory === undefined) {
		throw new Error(`The git folder of the submodule at ${root} is not known.`);
	}

	return path.join(gitDirectory, 'ait-inherited');
}

/** An entry is `MODE ID STAGE<tab>PATH`. */
function parseGitlink(entry: string): Gitlink {
	const idStart = entry.indexOf(' ') + 1;
	return {path: entry.slice(entry.indexOf('\t') + 1), oid: entry.slice(idStart, entry.indexOf(' ', idStart))};
}

export async function listGitlinks(place: Place): Promise<Gitlink[]> {
	const entries = await gitFields(place, ['ls-files', '-z', '--stage']);
	return entries.filter(entry => entry.startsWith(modes.submodule)).map(entry => parseGitlink(entry));
}

/** The folders that a commit's `.gitmodules` names. None if it has no such file, or a malformed one. */
export async function declaredSubmodules(place: Place, commit: string): Promise<string[]> {
	const query = ['--blob', `${commit}:.gitmodules`, '-z', '--get-regexp', String.raw`^submodule\..*\.path$`];
	const entries = await gitFields(place, ['config', ...query], {allow: 'any'});
	// A line break parts the name from the value.
	return entries.map(entry => entry.slice(entry.indexOf('\n') + 1));
}

/** The `.git` of each repository that was made in a folder of tracked files. No git command lists those. */
export async function listHiddenRepositories(place: Place): Promise<string[]> {
	const files = await listTracked(place);
	const folders = new Set(files.map(file => path.dirname(file)));
	// A set visits what is added to it during the loop, so this climbs all the way to the top.
	for (const folder of folders) {
		folders.add(path.dirname(folder));
	}

	return [...folders]
		.filter(folder => folder !== '.')
		.map(folder => `${folder}/.git`)
		.filter(entry => exists(path.join(place.root, entry)));
}

/** The git folders that `git submodule` and `git rm` have put under `folder`. They outlive their checkouts. */
export function listAbsorbed(folder: string): string[] {
	const isRepository = exists(path.join(folder, 'HEAD')) && exists(path.join(folder, 'objects'));
	return isRepository
		? [folder, ...listAbsorbed(path.join(folder, 'modules'))]
		: listDirectory(folder).flatMap(name => listAbsorbed(path.join(folder, name)));
}

/** The repository in a submodule's folder, if it is checked out. */
export function submoduleAt(root: string, folder: string): Place | undefined {
	const gitDirectory = path.join(root, folder, '.git');
	return exists(gitDirectory) ? {root: path.join(root, folder), gitDirectory} : undefined;
}

/** Clones from the disk, with no network and no change to any shared config. False if the commit is not there. */
export async function cloneSubmodule(source: Place, root: string, oid: string): Promise<boolean> {
	const present = await runGit(source, ['cat-file', '-e', `${oid}^{commit}`], {allow: 'any'});
	if (present.exitCode !== 0) {
		return false;
	}

	try {
		await cloneAt(source, root, oid);
		return true;
	} catch (error) {
		// A partial clone has the commit, and may lack its files.
		if (!(error instanceof GitError)) {
			throw error;
		}

		remove(root);
		makeDirectory(root);
		return false;
	}
}

async function cloneAt(source: Place, root: string, oid: string): Promise<void> {
	const clone = {root, gitDirectory: path.join(root, '.git')};
	const flags = ['--quiet', '--no-checkout', '--origin=origin'];
	await runGit({root: source.root}, ['clone', ...flags, '--', source.root, root], {config: [allowLocalPaths]});
	// A shallow repository is not copied whole.
	if (exists(path.join(clone.gitDirectory, 'shallow'))) {
		await fetchCommit(clone, source, oid);
	}

	await runGit(clone, ['checkout', '--quiet', '--detach', oid]);
	const inherited = await gitLines(clone, ['rev-list', '--no-walk', '--all', '--reflog']);
	writeAtomically(inheritedPath(clone), joinLines(inherited.map(commit => `^${commit}`)));
	await runGit(clone, ['update-ref', startRef, oid]);
	// A push from the workspace should go where the user's would, not into their checkout.
	const url = await git(source, ['config', 'remote.origin.url'], {allow: [1]});
	await runGit(clone, url ? ['config', 'remote.origin.url', url] : ['config', '--unset', 'remote.origin.url']);
}

export async function hasOwnCommits(submodule: Place): Promise<boolean> {
	const input = readText(inheritedPath(submodule)) ?? '';
	const flags = ['--max-count=1', '--ignore-missing', '--stdin'];
	const revisions = ['--all', '--reflog', '--not', '--remotes', startRef];
	return await git(submodule, ['rev-list', ...flags, ...revisions, '--'], {input}) !== '';
}

/** Whether a submodule holds any file, commit or stash that it was not cloned with. */
export async function hasOwnWork(submodule: Place): Promise<boolean> {
	const [status, hasCommits] = await Promise.all([
		git(submodule, ['status', '--porcelain', '--ignored', '--untracked-files=normal', '--ignore-submodules=none']),
		hasOwnCommits(submodule),
	]);
	return status !== '' || hasCommits;
}

export async function isOurClone(submodule: Place): Promise<boolean> {
	return await git(submodule, ['for-each-ref', startRef]) !== '';
}

/** Copies a submodule's HEAD into another clone of it, under `ref`. */
export async function fetchHead(into: Place, from: Place, ref: string): Promise<void> {
	const flags = ['--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules'];
	await runGit(into, ['fetch', ...flags, '--', from.root, `+HEAD:${ref}`], {config: [allowLocalPaths]});
}

async function fetchCommit(into: Place, source: Place, oid: string): Promise<void> {
	const refspec = `+${oid}:refs/remotes/origin/ait-${oid.slice(0, 12)}`;
	const flags = ['--quiet', '--no-tags', '--update-shallow', '--no-recurse-submodules'];
	await runGit(into, ['fetch', ...flags, '--', source.root, refspec], {
		// Version 2 of the protocol lets us ask for a commit that no ref points at.
		config: [allowLocalPaths, 'protocol.version=2'],
		allow: 'any',
	});
}

/** Checks out a commit, fetching it from `source` if need be. False if it is not to be had, or edits are in the way. */
export async function checkOutCommit(submodule: Place, oid: string, source: Place | undefined): Promise<boolean> {
	if (source) {
		await fetchCommit(submodule, source, oid);
	}

	const flags = ['--quiet', '--detach', '--no-overwrite-ignore'];
	const {exitCode} = await runGit(submodule, ['checkout', ...flags, oid], {allow: 'any'});
	return exitCode === 0;
}
