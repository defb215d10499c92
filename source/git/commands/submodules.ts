import path from 'node:path';
import {exists, listDirectory, readText} from '../../system/files/read.js';
import {makeDirectory, remove, writeAtomically} from '../../system/files/write.js';
import {modes} from '../objects/formats.js';
import {
	git, GitError, gitFields, gitLines, runGit, type Place,
} from '../run.js';

export type Gitlink = {path: string; oid: string};

/** Marks a clone as ours, and the commit it started at. */
const startRef = 'refs/ait-local/start';

/** Lists the commits that a clone came with. Tags and a detached HEAD are on no remote-tracking branch. */
const inheritedPath = ({gitDirectory}: Place) => path.join(gitDirectory!, 'ait-inherited');

export async function listGitlinks(place: Place): Promise<Gitlink[]> {
	const entries = await gitFields(place, ['ls-files', '-z', '--stage']);
	return entries.filter(entry => entry.startsWith(modes.submodule)).map(entry => ({path: entry.slice(entry.indexOf('\t') + 1), oid: entry.split(' ')[1]!}));
}

/** The `.git` of each repository that was made in a folder of tracked files. No git command lists those. */
export async function listHiddenRepositories(place: Place): Promise<string[]> {
	const files = await gitFields(place, ['ls-files', '-z']);
	const folders = new Set(files.map(file => path.dirname(file)));
	for (const folder of folders) {
		folders.add(path.dirname(folder));
	}

	return [...folders].filter(folder => folder !== '.').map(folder => `${folder}/.git`).filter(entry => exists(path.join(place.root, entry)));
}

/** The git folders that `git submodule` and `git rm` have put under `folder`. They outlive their checkouts. */
export function listAbsorbed(folder: string): string[] {
	const isRepository = exists(path.join(folder, 'HEAD')) && exists(path.join(folder, 'objects'));
	return isRepository ? [folder, ...listAbsorbed(path.join(folder, 'modules'))] : listDirectory(folder).flatMap(name => listAbsorbed(path.join(folder, name)));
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
	await runGit({root: source.root}, ['clone', '--quiet', '--no-checkout', '--origin=origin', '--', source.root, root], {config: ['protocol.file.allow=always']});
	// A shallow repository is not copied whole.
	if (exists(path.join(clone.gitDirectory, 'shallow'))) {
		await fetchCommit(clone, source, oid);
	}

	await runGit(clone, ['checkout', '--quiet', '--detach', oid]);
	const inherited = await gitLines(clone, ['rev-list', '--no-walk', '--all', '--reflog']);
	writeAtomically(inheritedPath(clone), inherited.map(commit => `^${commit}\n`).join(''));
	await runGit(clone, ['update-ref', startRef, oid]);
	// A push from the workspace should go where the user's would, not into their checkout.
	const url = await git(source, ['config', 'remote.origin.url'], {allow: [1]});
	await runGit(clone, url ? ['config', 'remote.origin.url', url] : ['config', '--unset', 'remote.origin.url']);
}

export async function hasOwnCommits(submodule: Place): Promise<boolean> {
	const input = readText(inheritedPath(submodule)) ?? '';
	return await git(submodule, ['rev-list', '--max-count=1', '--ignore-missing', '--stdin', '--all', '--reflog', '--not', '--remotes', startRef, '--'], {input}) !== '';
}

/** Whether a submodule holds any file, commit or stash that it was not cloned with. */
export async function hasOwnWork(submodule: Place): Promise<boolean> {
	const [files, commits] = await Promise.all([
		git(submodule, ['status', '--porcelain', '--ignored', '--untracked-files=normal', '--ignore-submodules=none']),
		hasOwnCommits(submodule),
	]);
	return files !== '' || commits;
}

export async function isOurClone(submodule: Place): Promise<boolean> {
	return await git(submodule, ['for-each-ref', startRef]) !== '';
}

/** Copies a submodule's HEAD into another clone of it, under `ref`. */
export async function fetchHead(into: Place, from: Place, ref: string): Promise<void> {
	await runGit(into, ['fetch', '--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules', '--', from.root, `+HEAD:${ref}`], {config: ['protocol.file.allow=always']});
}

async function fetchCommit(into: Place, source: Place, oid: string): Promise<void> {
	const refspec = `+${oid}:refs/remotes/origin/ait-${oid.slice(0, 12)}`;
	await runGit(into, ['fetch', '--quiet', '--no-tags', '--update-shallow', '--no-recurse-submodules', '--', source.root, refspec], {config: ['protocol.file.allow=always', 'protocol.version=2'], allow: 'any'});
}

/** Checks out a commit, fetching it from `source` if need be. False if it is not to be had, or edits are in the way. */
export async function checkOutCommit(submodule: Place, oid: string, source: Place | undefined): Promise<boolean> {
	if (source) {
		await fetchCommit(submodule, source, oid);
	}

	const {exitCode} = await runGit(submodule, ['checkout', '--quiet', '--detach', '--no-overwrite-ignore', oid], {allow: 'any'});
	return exitCode === 0;
}
