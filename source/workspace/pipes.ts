// Secret managers serve `.env` through a named pipe. Git lists no pipes, so they are looked for here.
import fs from 'node:fs';
import path from 'node:path';
import {ifPossible} from '../system/failure.js';

/** Every run pays for the search, so in a large repository it ends after the folders nearest the top. */
const maxFolders = 500;

/** It follows links, and never opens the file. */
export const isPipe = (file: string) => ifPossible(() => fs.statSync(file).isFIFO()) ?? false;

/** The pipes in the folders `first`, then in those under `root` that `canEnter`. A folder's path ends in a slash. */
export function findPipes(root: string, first: readonly string[], canEnter: (folder: string) => boolean): string[] {
	const pipes: string[] = [];
	// A loop over a set also visits what is added meanwhile.
	const folders = new Set(['', ...first]);
	for (const folder of folders) {
		const entries = ifPossible(() => fs.readdirSync(path.join(root, folder), {withFileTypes: true})) ?? [];
		for (const entry of entries) {
			const inner = `${folder}${entry.name}/`;
			if (entry.isFIFO()) {
				pipes.push(folder + entry.name);
			} else if (entry.isDirectory() && entry.name !== '.git' && folders.size < maxFolders && canEnter(inner)) {
				folders.add(inner);
			}
		}
	}

	return pipes;
}
