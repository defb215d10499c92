// Ignored files that a project needs in order to run, such as `.env`, and that a fresh worktree would lack.
import fs from 'node:fs';
import path from 'node:path';
import {parseEnv} from 'node:util';
import ignore from 'ignore';
import type {Settings} from '../config/settings.js';
import {readUserFile} from '../config/user-file.js';
import {listIgnored} from '../git/commands/status.js';
import type {Checkout, Repository} from '../git/repository.js';
import type {Redactor} from '../redaction/redactor.js';
import {isWithin, parentsOf} from '../system/files/paths.js';
import {
	canAccess, exists, inspect, readText, realPath, walkFiles,
} from '../system/files/read.js';
import {copy} from '../system/files/write.js';
import {isCache} from './caches.js';
import {fingerprint, writeProvided} from './markers.js';

/** People write `./x` for a path at the top, which gitignore syntax does not know. */
export const anchored = (pattern: string) => pattern.replace(/^(!?)\.\//u, '$1/');

/** Tests paths against gitignore patterns. A folder's path ends in a slash. */
export function matcher(patterns: readonly string[]): (entry: string) => boolean {
	const rules = ignore({ignorecase: false, allowRelativePaths: true}).add(patterns.map(pattern => anchored(pattern)));
	return entry => rules.ignores(entry);
}

/** Whether a pattern spells out the way into a folder, as `packages/*` followed by `/keys/dev.pem` does for `packages/api/keys/`. */
function leadsInto(pattern: string, folder: string): boolean {
	const depth = folder.split('/').length - 1;
	const parts = anchored(pattern.trim()).split('/').filter(Boolean);
	const way = parts.slice(0, depth);
	const isByWildcard = /[*?[]/u.test(way.at(-1) ?? '') && parts.length === depth;
	return way.length === depth && !isByWildcard && !way.includes('**') && matcher([`/${way.join('/')}/`])(folder);
}

/** The ignored files of the user's checkout that `.worktreeinclude` or `workspace.copy` names. */
export async function listLocalFiles(repository: Repository, {workspace}: Settings): Promise<string[]> {
	const {root, mainRoot} = repository;
	const included = readUserFile(path.join(mainRoot, '.worktreeinclude'))?.split('\n') ?? [];
	const patterns = [...workspace.copy, ...included];
	if (patterns.length === 0) {
		return [];
	}

	const matches = matcher(patterns);
	const isNamed = (folder: string) => patterns.some(pattern => leadsInto(pattern, folder));
	// Git gives a wholly ignored folder as one entry. A cache, or a virtual environment called `.env`, is entered only by name.
	const isWorthEntering = (folder: string) => isNamed(folder) || (matches(folder) && !isCache(root, folder));
	// `workspace.root` may be a folder above the checkout, or above the workspace that we were started in.
	const ours = [realPath(workspace.root) ?? workspace.root, path.join(root, '.ait')].filter(folder => isWithin(folder, root));
	const holdsWorkspaces = (entry: string) => ours.some(folder => isWithin(folder, path.resolve(root, entry)) || isWithin(path.resolve(root, entry), folder));
	const ignored = await listIgnored(repository);
	const files = ignored.filter(entry => !holdsWorkspaces(entry)).flatMap(entry => entry.endsWith('/') && !isWorthEntering(entry) ? [] : [...walkFiles(root, entry)]);
	return [...new Set(files)].filter(file => matches(file) && file.isWellFormed() && canAccess(path.join(root, file), fs.constants.R_OK));
}

/** Teaches the redactor the values in those of `files` that are `.env` files. */
export function learnValues(redactor: Redactor, root: string, files: Iterable<string>): void {
	for (const file of files) {
		const location = path.join(root, file);
		const found = /(?:^|\/)\.env[^/]*$|\.env$|\.dev\.vars$/u.test(file) ? fs.statSync(location, {throwIfNoEntry: false}) : undefined;
		if (found?.isFile() && found.size < 1024 * 1024) {
			redactor.learnPrivate(parseEnv(readText(location) ?? ''));
		}
	}
}

/** Copies files into a workspace, never over or through what is checked out there. Returns their fingerprints. */
export function copyLocalFiles(repository: Repository, workspace: Checkout, files: readonly string[]): Map<string, string> {
	const copied = new Map<string, string>();
	for (const file of files) {
		const [from, to] = [path.join(repository.root, file), path.join(workspace.root, file)];
		const hasRoom = !exists(to) && parentsOf(file).every(parent => inspect(path.join(workspace.root, parent))?.isDirectory() ?? true);
		// A linked `.env` is copied as a file, or the agent would be editing the original. Links within a package tree stay links.
		const source = fs.statSync(from).isFile() && !file.includes('node_modules/') ? fs.realpathSync(from) : from;
		if (hasRoom && (inspect(source)?.isFile() === true || inspect(source)?.isSymbolicLink())) {
			copy(source, to);
			copied.set(file, fingerprint(to));
		}
	}

	writeProvided(workspace, {copied, made: new Map()});
	return copied;
}
