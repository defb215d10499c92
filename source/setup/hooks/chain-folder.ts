// A hook that cannot take our lines is "chained": it moves to the chain folder, beside the hooks folder, and a hook of
// ours calls it. There it has the same name and depth, so relative links still resolve. The chain folder also gets
// links to the hook's former neighbours, so that it finds whatever it loads from beside itself.
//
// In this file, `folder` is always the hooks folder.
import fs from 'node:fs';
import path from 'node:path';
import {
	exists, inspect, listDirectory, realPath,
} from '../../system/files/read.js';
import {makeDirectory, remove, removeIfEmpty} from '../../system/files/write.js';
import {placementOf} from './file.js';
import {hookNames} from './text.js';

export const chainFolderOf = (folder: string) => `${folder}.before-ait`;

export const chainedPath = (folder: string, name: string) => path.join(chainFolderOf(folder), name);

/** The target of a link that leads from either of the two folders to a file in `directory`, which is one of them. */
const siblingTarget = (directory: string, name: string) => `../${path.basename(directory)}/${name}`;

const readLink = (file: string) => inspect(file)?.isSymbolicLink() ? fs.readlinkSync(file) : undefined;

/**
 Whether `linkNeighbours` made this entry of the chain folder. No moved hook has a target of either form: in the hooks
 folder, the first would have been a link to itself.
 */
function isNeighbourLink(folder: string, name: string): boolean {
	const target = readLink(chainedPath(folder, name));
	if (target === undefined) {
		return false;
	}

	return target === siblingTarget(folder, name) || target.startsWith(siblingTarget(chainFolderOf(folder), ''));
}

/** A path in the chain folder that nothing has taken. */
export function unusedChainedPath(folder: string, name: string): string {
	let file = chainedPath(folder, name);
	for (let number = 2; exists(file); number++) {
		file = chainedPath(folder, `${name}-${number}`);
	}

	return file;
}

/** A symbolic link is copied as a link, and a file gets a hard link. */
function duplicate(from: string, to: string): void {
	const target = readLink(from);
	if (target !== undefined) {
		fs.symlinkSync(target, to);
		return;
	}

	try {
		fs.linkSync(from, to);
	} catch {
		// Not every file system has hard links.
		fs.copyFileSync(from, to);
	}
}

/** Copies a hook to the chain folder. The caller then replaces it in the hooks folder, so git is never without it. */
export function keepOriginal(folder: string, name: string): void {
	const kept = chainedPath(folder, name);
	makeDirectory(chainFolderOf(folder));
	if (isNeighbourLink(folder, name)) {
		remove(kept);
	} else if (exists(kept)) {
		// Another tool overwrote our hook, which was all that called this older one.
		fs.renameSync(kept, unusedChainedPath(folder, `${name}.older`));
	}

	duplicate(path.join(folder, name), kept);
}

export function findOriginal(folder: string, name: string): string | undefined {
	const kept = chainedPath(folder, name);
	return exists(kept) && !isNeighbourLink(folder, name) ? kept : undefined;
}

function neighbourTarget(folder: string, name: string, chainedHooks: readonly string[]): string {
	// One script may serve several hooks through links, and tell them apart by name. A link to a hook that has
	// moved must lead to the script, and not to the hook of ours that took its place.
	const movedHook = chainedHooks.find(hook => realPath(path.join(folder, name)) === path.join(folder, hook));
	return movedHook ? siblingTarget(chainFolderOf(folder), movedHook) : siblingTarget(folder, name);
}

export function linkNeighbours(folder: string): void {
	const chainedHooks = hookNames.filter(name => placementOf(path.join(folder, name)) === 'chained');
	if (chainedHooks.length === 0) {
		return;
	}

	const neighbours = listDirectory(folder).filter(name => !name.endsWith('.sample') && !chainedHooks.includes(name));
	const unlinked = neighbours.filter(name => !exists(chainedPath(folder, name)));
	for (const name of unlinked) {
		makeDirectory(chainFolderOf(folder));
		fs.symlinkSync(neighbourTarget(folder, name, chainedHooks), chainedPath(folder, name));
	}
}

/** Removes the chain folder. Returns the files in it that are not ours, and so keep it there. */
export function clearChainFolder(folder: string): string[] {
	const chainFolder = chainFolderOf(folder);
	const ourLinks = listDirectory(chainFolder).filter(name => isNeighbourLink(folder, name));
	for (const name of ourLinks) {
		remove(chainedPath(folder, name));
	}

	removeIfEmpty(chainFolder);
	return listDirectory(chainFolder).map(name => chainedPath(folder, name));
}
