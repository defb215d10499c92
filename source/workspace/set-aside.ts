// Files that are in no commit are moved, never deleted. Under the git folder, `git clean` cannot reach them and no
// push can send them.
import path from 'node:path';
import type {Repository} from '../git/repository.js';
import {parentsOf} from '../system/files/paths.js';
import {exists, inspect, listDirectory} from '../system/files/read.js';
import {move, removeIfEmpty} from '../system/files/write.js';

export const keptPath = (repository: Repository, ...parts: string[]) =>
	path.join(repository.commonDirectory, 'ait-kept', ...parts);

/** Whether something can be put at `entry` without replacing a file or passing through a link. */
export function hasRoomFor(root: string, entry: string): boolean {
	const isFolderOrAbsent = (parent: string) => inspect(path.join(root, parent))?.isDirectory() ?? true;
	return parentsOf(entry).every(parent => isFolderOrAbsent(parent)) && !exists(path.join(root, entry));
}

/** Moves entries of `root` to the attempt's folder of kept files. What is already there is never replaced. */
export function setAside(repository: Repository, id: string, root: string, entries: readonly string[]): void {
	for (const entry of entries) {
		let folder = keptPath(repository, id);
		for (let number = 2; !hasRoomFor(folder, entry); number++) {
			folder = keptPath(repository, `${id}-${number}`);
		}

		move(path.join(root, entry), path.join(folder, entry));
	}
}

function moveBack(kept: string, root: string, entry: string, canReplace: (entry: string) => boolean): void {
	const from = path.join(kept, entry);
	const to = path.join(root, entry);
	// Git leaves an empty folder where a submodule goes, and that must not keep a kept submodule out.
	removeIfEmpty(to);
	if (!exists(to) || canReplace(entry)) {
		move(from, to);
	} else if (inspect(from)?.isDirectory() && inspect(to)?.isDirectory()) {
		for (const name of listDirectory(from)) {
			moveBack(kept, root, path.join(entry, name), canReplace);
		}

		removeIfEmpty(from);
	}
}

/** Returns kept files to a rebuilt workspace, wherever there is room for them. */
export function bringBack(
	repository: Repository,
	id: string,
	root: string,
	canReplace: (entry: string) => boolean,
): void {
	const kept = keptPath(repository, id);
	for (const name of listDirectory(kept)) {
		moveBack(kept, root, name, canReplace);
	}

	removeIfEmpty(kept);
}
