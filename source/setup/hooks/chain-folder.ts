// A hook that cannot take our lines moves to a folder beside the hooks folder. There it has the same name and depth,
// so relative links still resolve, and links to its former neighbours let it find whatever it loads from beside itself.
import fs from 'node:fs';
import path from 'node:path';
import {
	exists, inspect, listDirectory, realPath,
} from '../../system/files/read.js';
import {makeDirectory, remove, removeIfEmpty} from '../../system/files/write.js';
import {placementOf} from './file.js';
import {hookNames} from './text.js';

export const chainFolderOf = (folder: string) => `${folder}.before-ait`;

const linkInto = (folder: string, name: string) => `../${path.basename(folder)}/${name}`;

const linkTarget = (file: string) => inspect(file)?.isSymbolicLink() ? fs.readlinkSync(file) : undefined;

/** No moved hook has a target of either form: the first would be a link to itself. */
function isNeighbourLink(folder: string, name: string): boolean {
	const target = linkTarget(path.join(chainFolderOf(folder), name));
	return target !== undefined && (target === linkInto(folder, name) || target.startsWith(linkInto(chainFolderOf(folder), '')));
}

/** A path in the chain folder that nothing has taken. */
export function freePlace(folder: string, name: string): string {
	let place = path.join(chainFolderOf(folder), name);
	for (let number = 2; exists(place); number++) {
		place = path.join(chainFolderOf(folder), `${name}-${number}`);
	}

	return place;
}

/** Gives the hook its second home. The caller then replaces the first, so that git is never without it. */
export function keepOriginal(folder: string, name: string): void {
	const [hook, kept] = [path.join(folder, name), path.join(chainFolderOf(folder), name)];
	makeDirectory(chainFolderOf(folder));
	if (isNeighbourLink(folder, name)) {
		remove(kept);
	} else if (exists(kept)) {
		// Another tool overwrote our hook, and with it the only way to this older one.
		fs.renameSync(kept, freePlace(folder, `${name}.older`));
	}

	const target = linkTarget(hook);
	if (target !== undefined) {
		fs.symlinkSync(target, kept);
		return;
	}

	try {
		fs.linkSync(hook, kept);
	} catch {
		// Not every file system has hard links.
		fs.copyFileSync(hook, kept);
	}
}

export function findOriginal(folder: string, name: string): string | undefined {
	const kept = path.join(chainFolderOf(folder), name);
	return exists(kept) && !isNeighbourLink(folder, name) ? kept : undefined;
}

export function linkNeighbours(folder: string): void {
	const chained = hookNames.filter(name => placementOf(path.join(folder, name)) === 'chained');
	const names = chained.length > 0 ? listDirectory(folder).filter(name => !name.endsWith('.sample') && !chained.includes(name)) : [];
	for (const name of names.filter(name => !exists(path.join(chainFolderOf(folder), name)))) {
		makeDirectory(chainFolderOf(folder));
		// One script may serve several hooks through links, and tell them apart by name.
		const shared = chained.find(hook => realPath(path.join(folder, name)) === path.join(folder, hook));
		fs.symlinkSync(shared ? linkInto(chainFolderOf(folder), shared) : linkInto(folder, name), path.join(chainFolderOf(folder), name));
	}
}

/** Removes the chain folder, and returns the files that are not ours and so keep it there. */
export function clearChainFolder(folder: string): string[] {
	const chainFolder = chainFolderOf(folder);
	for (const name of listDirectory(chainFolder).filter(name => isNeighbourLink(folder, name))) {
		remove(path.join(chainFolder, name));
	}

	removeIfEmpty(chainFolder);
	return listDirectory(chainFolder).map(name => path.join(chainFolder, name));
}
