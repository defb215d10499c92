// Rewrites this machine's paths as relative ones, and hides its name.
import os from 'node:os';
import path from 'node:path';
import {defaultRoot, nestedRoot, rootSuffix} from '../config/default-root.js';
import {listCheckouts} from '../git/commands/worktree.js';
import type {Repository} from '../git/repository.js';
import {realPath} from '../system/files/read.js';

export type Replacement = {pattern: RegExp; standIn: string};

const escapeRegExp = (text: string) => text.replaceAll(/[$()*+.?[\\\]^{|}]/gu, String.raw`\$&`);

// A path does not start within a longer one, such as `~/tmp` or `[id]/tmp`, nor within the `://` of `mysql://root`.
const notWithinPath = String.raw`(?<![\p{L}\p{N}_.~*)\]\}\-]|:/)`;

// But it may start straight after an escape or a flag: `\n/home`, `-I/home`.
const afterEscapeOrFlag = String.raw`(?<=\\[nrt]|(?:^|\s)-[A-Za-z])`;

const endOfName = String.raw`(?![\p{L}\p{N}_-]|\.\w)`;

const folderPattern = (source: string) =>
	new RegExp(`(?:${notWithinPath}|${afterEscapeOrFlag})${source}${endOfName}`, 'gu');

// A host called `build` or `ubuntu` says nothing of the machine, and the word is too common to hide.
const isDistinctive = (host: string) => /[\d.-]/u.test(host) && host.length >= 6;

/** A repository that was moved or renamed may still have workspaces beside its old place. */
function rootsBeside(repository: Repository): string[] {
	const root = defaultRoot(repository);
	const parents = listCheckouts(repository).map(checkout => path.dirname(checkout.root));
	return [...new Set([root, realPath(root) ?? root, ...parents.filter(parent => parent.endsWith(rootSuffix))])];
}

/** In the order in which to apply them, since one folder may be within another. */
export function machineDetails(repository: Repository): Replacement[] {
	const {mainRoot, root} = repository;
	const beside = rootsBeside(repository);
	const anyRoot = [...beside, nestedRoot(repository)].map(folder => escapeRegExp(folder)).join('|');
	const anyWorkspace = String.raw`(?:${anyRoot})/(?:[\da-hjkmnp-tv-z]{8}|landing)(?:-\d+)?`;
	const replacements = [{pattern: folderPattern(anyWorkspace), standIn: '.'}];
	const folders = [
		{folder: root, standIn: '.'},
		{folder: mainRoot, standIn: '.'},
		...beside.map(folder => ({folder, standIn: '..'})),
		{folder: os.homedir(), standIn: '~'},
		{folder: os.tmpdir(), standIn: '$TMPDIR'},
	];
	for (const {folder, standIn} of folders) {
		// A home of `/`, or none, would match everywhere.
		if (folder.length > 1) {
			replacements.push({pattern: folderPattern(escapeRegExp(folder)), standIn});
		}
	}

	const host = os.hostname();
	if (isDistinctive(host)) {
		const pattern = new RegExp(String.raw`(?<![\w-])${escapeRegExp(host)}(?![\w-])`, 'giu');
		replacements.push({pattern, standIn: '[host]'});
	}

	return replacements;
}

export function hideDetails(text: string, details: readonly Replacement[]): string {
	let hidden = text;
	for (const {pattern, standIn} of details) {
		hidden = hidden.replaceAll(pattern, () => standIn);
	}

	return hidden;
}
