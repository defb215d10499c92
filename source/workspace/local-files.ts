// Ignored files that a project needs in order to run, such as `.env`, and that a fresh worktree would lack.
// The agents' own ignored files are among them.
import fs from 'node:fs';
import path from 'node:path';
import type {Settings} from '../config/settings.js';
import {readUserFile} from '../config/user-file.js';
import {listIgnored} from '../git/commands/ls-files.js';
import type {Checkout, Repository} from '../git/repository.js';
import {isWithin, parentsOf} from '../system/files/paths.js';
import {
	canAccess, inspect, realPath, walkFiles,
} from '../system/files/read.js';
import {copy, makeDirectory, remove} from '../system/files/write.js';
import {agentFilesAmong} from './agent-files.js';
import {isCache} from './caches.js';
import {fingerprint, readProvided, writeProvided} from './markers.js';
import {leadsInto, pathMatcher} from './patterns.js';
import {findPipes, isPipe} from './pipes.js';
import {hasRoomFor} from './set-aside.js';

/** The folders in this checkout that hold workspaces. */
function workspaceFolders(root: string, {workspace}: Settings): string[] {
	// `workspace.root` may be a folder above the checkout, or above the workspace that we were started in.
	const folders = [realPath(workspace.root) ?? workspace.root, path.join(root, '.ait')];
	return folders.filter(folder => isWithin(folder, root));
}

/** `a/` and `a/b/` for `a/b/c`. */
function foldersOnTheWay(name: string): string[] {
	const folders = parentsOf(name.trim().replace(/^\.?\//u, ''));
	return folders.filter(folder => !folder.split('/').includes('..')).map(folder => `${folder}/`);
}

/** The ignored files of the checkout that an agent obeys, or that `.worktreeinclude` or `workspace.copy` names. */
export async function listLocalFiles(repository: Repository, settings: Settings): Promise<string[]> {
	const {root, mainRoot} = repository;
	const included = readUserFile(path.join(mainRoot, '.worktreeinclude'))?.split('\n') ?? [];
	const patterns = [...settings.workspace.copy, ...included];
	const matches = pathMatcher(patterns);
	const ourFolders = workspaceFolders(root, settings);

	function holdsWorkspaces(entry: string): boolean {
		const location = path.resolve(root, entry);
		return ourFolders.some(folder => isWithin(folder, location) || isWithin(location, folder));
	}

	// A cache, or a virtual environment called `.env`, is entered only if a pattern names the way into it.
	function isWorthEntering(folder: string): boolean {
		return patterns.some(pattern => leadsInto(pattern, folder)) || (matches(folder) && !isCache(root, folder));
	}

	// Git gives a wholly ignored folder as one entry, which ends in a slash.
	const ignored = new Set(await listIgnored(repository));
	const entries = [...ignored].filter(entry => !holdsWorkspaces(entry));
	const files = entries
		.filter(entry => !entry.endsWith('/') || isWorthEntering(entry))
		.flatMap(entry => [...walkFiles(root, entry)]);
	const namedFolders = [repository.prefix, ...patterns].flatMap(name => foldersOnTheWay(name));
	const pipes = findPipes(root, namedFolders, folder => !ignored.has(folder) && !holdsWorkspaces(folder));
	const named = [...files, ...pipes].filter(file => matches(file));
	const canCopy = (file: string) => file.isWellFormed() && canAccess(path.join(root, file), fs.constants.R_OK);
	return [...new Set([...named, ...agentFilesAmong(root, entries)])].filter(file => canCopy(file));
}

/** A linked `.env` is copied as a file, or the agent would edit the original. Links among packages stay links. */
function copySource(root: string, file: string): string {
	const location = path.join(root, file);
	const followsLink = fs.statSync(location).isFile() && !file.includes('node_modules/');
	return followsLink ? fs.realpathSync(location) : location;
}

/** Returns the fingerprint of the copy. A pipe gets a link, since each read of it takes what its writer sends. */
function copyLocalFile(repository: Repository, workspace: Checkout, file: string): string {
	const source = copySource(repository.root, file);
	const destination = path.join(workspace.root, file);
	if (isPipe(source)) {
		makeDirectory(path.dirname(destination));
		fs.symlinkSync(source, destination);
	} else {
		copy(source, destination);
	}

	return fingerprint(destination);
}

function isCopyable(location: string): boolean {
	const stats = inspect(location);
	const isOfKnownKind = stats !== undefined && (stats.isFile() || stats.isSymbolicLink() || stats.isFIFO());
	return isOfKnownKind && canAccess(location, fs.constants.R_OK);
}

function copyWhereRoom(repository: Repository, workspace: Checkout, files: readonly string[]): Map<string, string> {
	const copied = new Map<string, string>();
	for (const file of files) {
		if (hasRoomFor(workspace.root, file) && isCopyable(path.join(repository.root, file))) {
			copied.set(file, copyLocalFile(repository, workspace, file));
		}
	}

	return copied;
}

/** Copies files into a workspace, never over or through what is checked out there. Returns their fingerprints. */
export function copyLocalFiles(
	repository: Repository,
	workspace: Checkout,
	files: readonly string[],
): Map<string, string> {
	const copied = copyWhereRoom(repository, workspace, files);
	writeProvided(workspace, {copied, made: new Map()});
	return copied;
}

/** Like `copyLocalFiles`, for a workspace that has been given files before. */
export function addLocalFiles(repository: Repository, workspace: Checkout, files: readonly string[]): void {
	const added = copyWhereRoom(repository, workspace, files);
	if (added.size > 0) {
		const {copied, made} = readProvided(workspace);
		writeProvided(workspace, {copied: new Map([...copied, ...added]), made});
	}
}

/** Whether no folder above a file has become a link, which could lead out of the workspace. */
export const isInRealFolders = ({root}: Checkout, file: string) =>
	parentsOf(file).every(parent => inspect(path.join(root, parent))?.isDirectory());

/** Whether a file is still as it was when its fingerprint was taken. */
export const isUntouched = (workspace: Checkout, fingerprints: ReadonlyMap<string, string>, file: string) =>
	fingerprints.has(file)
	&& isInRealFolders(workspace, file)
	&& fingerprints.get(file) === fingerprint(path.join(workspace.root, file));

/** The caller has made sure that nothing is lost with the workspace's file. Returns the new fingerprint. */
export function replaceWithLocalFile(repository: Repository, workspace: Checkout, file: string): string {
	remove(path.join(workspace.root, file));
	return copyLocalFile(repository, workspace, file);
}
