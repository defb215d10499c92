import path from 'node:path';
import {exists} from '../system/files.js';
import {modes} from './objects.js';
import {
	git, gitFields, runGit, type Place,
} from './run.js';

export type Gitlink = {path: string; oid: string};

/** Marks a clone as ours, and the commit it started at. */
const startRef = 'refs/ait-local/start';

export async function listGitlinks(place: Place): Promise<Gitlink[]> {
	const entries = await gitFields(place, ['ls-files', '-z', '--stage']);
	return entries.filter(entry => entry.startsWith(modes.submodule)).map(entry => ({path: entry.slice(entry.indexOf('\t') + 1), oid: entry.split(' ')[1]!}));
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

	const clone = {root, gitDirectory: path.join(root, '.git')};
	await runGit({root: source.root}, ['clone', '--quiet', '--no-checkout', '--origin=origin', '--', source.root, root], {config: ['protocol.file.allow=always']});
	await runGit(clone, ['checkout', '--quiet', '--detach', oid]);
	await runGit(clone, ['update-ref', startRef, oid]);
	// A push from the workspace should go where the user's would, not into their checkout.
	const url = await git(source, ['config', 'remote.origin.url'], {allow: [1]});
	await runGit(clone, url ? ['config', 'remote.origin.url', url] : ['config', '--unset', 'remote.origin.url']);
	return true;
}

/** Whether a submodule holds any file, commit or stash that it was not cloned with. */
export async function hasOwnWork(submodule: Place): Promise<boolean> {
	const [files, commits] = await Promise.all([
		git(submodule, ['status', '--porcelain', '--ignored', '--untracked-files=normal', '--ignore-submodules=none']),
		git(submodule, ['rev-list', '--max-count=1', '--ignore-missing', '--all', '--reflog', '--not', '--remotes', startRef, '--']),
	]);
	return files !== '' || commits !== '';
}

export async function isOurClone(submodule: Place): Promise<boolean> {
	return await git(submodule, ['for-each-ref', startRef]) !== '';
}

/** Copies a submodule's HEAD into another clone of it, under `ref`. */
export async function fetchHead(into: Place, from: Place, ref: string): Promise<void> {
	await runGit(into, ['fetch', '--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules', '--', from.root, `+HEAD:${ref}`], {config: ['protocol.file.allow=always']});
}

/** Checks out a commit, fetching it from `source` if need be. False if it is not to be had, or edits are in the way. */
export async function checkOutCommit(submodule: Place, oid: string, source: Place | undefined): Promise<boolean> {
	if (source) {
		await runGit(submodule, ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules', '--', source.root, `+${oid}:refs/remotes/origin/ait-${oid.slice(0, 12)}`], {config: ['protocol.file.allow=always', 'protocol.version=2'], allow: 'any'});
	}

	const {exitCode} = await runGit(submodule, ['checkout', '--quiet', '--detach', '--no-overwrite-ignore', oid], {allow: 'any'});
	return exitCode === 0;
}
