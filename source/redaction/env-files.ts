// Finds the `.env` files that no commit holds, in the user's checkout and in the other worktrees.
import fs from 'node:fs';
import path from 'node:path';
import * as v from 'valibot';
import {listUntracked} from '../git/commands/ls-files.js';
import {listCheckouts} from '../git/commands/worktree.js';
import type {Checkout, Repository} from '../git/repository.js';
import {ifPossible} from '../system/failure.js';
import {exists, readText} from '../system/files/read.js';
import {parseJson} from '../system/text/json.js';

const envFileName = /(?:^|\/)\.(?:env|flaskenv)[^/]*$|\.env$|(?:^|\/)\.dev\.vars[^/]*$/u;

/** `.env.example` is there to be shared. */
export const isExampleName = (file: string) =>
	/(?:^|[._-])(?:example|sample|template|dist|defaults|schema)(?:$|\.)/u.test(path.basename(file));

const isEnvFile = (file: string) => envFileName.test(file) && !isExampleName(file);

/** An untracked folder may be a vast tree of build output. So many folders are entered, the shallowest first. */
const maxFoldersEntered = 200;

const notOursToRead = ['.git', 'pyvenv.cfg', 'CACHEDIR.TAG'];

const isWorthEntering = (folder: string) =>
	!['node_modules', '.ait'].includes(path.basename(folder))
	&& !notOursToRead.some(name => ifPossible(() => exists(path.join(folder, name))));

const entriesOf = (folder: string) => ifPossible(() => fs.readdirSync(folder, {withFileTypes: true})) ?? [];

/** The `.env` files of a checkout that git does not track, from its top. */
export async function listEnvFiles(checkout: Checkout): Promise<string[]> {
	const untracked = await listUntracked(checkout);
	const files = untracked.filter(entry => !entry.endsWith('/'));
	const folders = untracked.filter(entry => entry.endsWith('/'));
	let foldersLeft = maxFoldersEntered;
	// The loop also comes to the folders that it adds.
	for (const folder of folders) {
		const location = path.join(checkout.root, folder);
		if (foldersLeft > 0 && isWorthEntering(location)) {
			foldersLeft--;
			for (const entry of entriesOf(location)) {
				(entry.isDirectory() ? folders : files).push(path.join(folder, entry.name));
			}
		}
	}

	return files.filter(file => isEnvFile(file));
}

/** The file in a workspace's git folder that lists what was copied into it, and what setup made there. */
export const providedMarker = 'ait-provided.json';

const namedFiles = v.array(v.looseTuple([v.string()]));
const providedSchema = v.object({copied: namedFiles, made: namedFiles});

function providedEnvFiles({gitDirectory}: Checkout): string[] {
	const provided = parseJson(providedSchema, readText(path.join(gitDirectory, providedMarker)));
	return [...provided?.copied ?? [], ...provided?.made ?? []].map(([file]) => file).filter(file => isEnvFile(file));
}

export type EnvFile = {root: string; file: string};

/**
The files to read in every worktree. A workspace's may differ from the checkout's: they can be older, edited or made by
setup. Asking git about each workspace would be slow, so `usualFiles` are tried in all. Not all of these exist.
*/
export function envFilesEverywhere(repository: Repository, usualFiles: readonly string[]): EnvFile[] {
	return listCheckouts(repository).flatMap(checkout => {
		const files = new Set([...usualFiles, ...providedEnvFiles(checkout)]);
		return [...files].map(file => ({root: checkout.root, file}));
	});
}
