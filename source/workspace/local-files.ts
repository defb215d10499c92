// Ignored files that a project needs in order to run, such as `.env`, and that a fresh worktree would lack.
import fs from 'node:fs';
import path from 'node:path';
import {parseEnv} from 'node:util';
import type {Settings} from '../config/settings.js';
import {readUserFile} from '../config/user-file.js';
import {listIgnored} from '../git/commands/ls-files.js';
import type {Checkout, Repository} from '../git/repository.js';
import type {Redactor} from '../redaction/redactor.js';
import {isWithin} from '../system/files/paths.js';
import {
	canAccess, inspect, readText, realPath, walkFiles,
} from '../system/files/read.js';
import {copy} from '../system/files/write.js';
import {isCache} from './caches.js';
import {fingerprint, writeProvided} from './markers.js';
import {leadsInto, pathMatcher} from './patterns.js';
import {hasRoomFor} from './set-aside.js';

const envFileName = /(?:^|\/)\.env[^/]*$|\.env$|\.dev\.vars$/u;
const maxEnvFileBytes = 1024 * 1024;

/** The folders in this checkout that hold workspaces. */
function workspaceFolders(root: string, {workspace}: Settings): string[] {
	// `workspace.root` may be a folder above the checkout, or above the workspace that we were started in.
	const folders = [realPath(workspace.root) ?? workspace.root, path.join(root, '.ait')];
	return folders.filter(folder => isWithin(folder, root));
}

/** The ignored files of the user's checkout that `.worktreeinclude` or `workspace.copy` names. */
export async function listLocalFiles(repository: Repository, settings: Settings): Promise<string[]> {
	const {root, mainRoot} = repository;
	const included = readUserFile(path.join(mainRoot, '.worktreeinclude'))?.split('\n') ?? [];
	const patterns = [...settings.workspace.copy, ...included];
	if (patterns.length === 0) {
		return [];
	}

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
	const ignored = await listIgnored(repository);
	const files = ignored
		.filter(entry => !holdsWorkspaces(entry))
		.filter(entry => !entry.endsWith('/') || isWorthEntering(entry))
		.flatMap(entry => [...walkFiles(root, entry)]);
	const canCopy = (file: string) => file.isWellFormed() && canAccess(path.join(root, file), fs.constants.R_OK);
	return [...new Set(files)].filter(file => matches(file) && canCopy(file));
}

/** Teaches the redactor the values in those of `files` that are `.env` files. */
export function learnValues(redactor: Redactor, root: string, files: Iterable<string>): void {
	for (const file of files) {
		const location = path.join(root, file);
		const stats = envFileName.test(file) ? fs.statSync(location, {throwIfNoEntry: false}) : undefined;
		if (stats?.isFile() && stats.size < maxEnvFileBytes) {
			redactor.learnPrivate(parseEnv(readText(location) ?? ''));
		}
	}
}

/** A linked `.env` is copied as a file, or the agent would edit the original. Links among packages stay links. */
function copySource(root: string, file: string): string {
	const location = path.join(root, file);
	const followsLink = fs.statSync(location).isFile() && !file.includes('node_modules/');
	return followsLink ? fs.realpathSync(location) : location;
}

function isFileOrLink(location: string): boolean {
	const stats = inspect(location);
	return stats !== undefined && (stats.isFile() || stats.isSymbolicLink());
}

/** Copies files into a workspace, never over or through what is checked out there. Returns their fingerprints. */
export function copyLocalFiles(
	repository: Repository,
	workspace: Checkout,
	files: readonly string[],
): Map<string, string> {
	const copied = new Map<string, string>();
	for (const file of files) {
		const source = copySource(repository.root, file);
		if (hasRoomFor(workspace.root, file) && isFileOrLink(source)) {
			const destination = path.join(workspace.root, file);
			copy(source, destination);
			copied.set(file, fingerprint(destination));
		}
	}

	writeProvided(workspace, {copied, made: new Map()});
	return copied;
}
