// Go, renv and Bazel leave folders read-only. Nothing can be moved out of those, and git cannot see into a closed one.
import fs from 'node:fs';
import path from 'node:path';
import {hasCode} from '../system/failure.js';
import {canAccess, inspect, listDirectory} from '../system/files/read.js';
import {decodeBytes, toFsPath} from '../system/text/bytes.js';
import {isCache} from './caches.js';

/* eslint-disable no-bitwise */
const fullAccess = fs.constants.R_OK | fs.constants.W_OK | fs.constants.X_OK;
const withOwnerAccess = (mode: number) => mode | fs.constants.S_IRWXU;
/* eslint-enable no-bitwise */

/** Returns whether the folder is open to us afterwards. */
function open(folder: string): boolean {
	const stats = canAccess(folder, fullAccess) ? undefined : inspect(folder);
	try {
		if (stats) {
			fs.chmodSync(toFsPath(folder), withOwnerAccess(stats.mode));
		}

		return true;
	} catch (error) {
		if (hasCode(error, 'EPERM')) {
			return false;
		}

		throw error;
	}
}

/**
Lets us read and change every folder of a workspace, but for the insides of caches. No link is followed.
Returns the folders that stay closed, since another user owns them, and that may hold something.
*/
export function openFolders(root: string, folder = '.'): string[] {
	const location = path.join(root, folder);
	if (!open(location)) {
		const isEmpty = canAccess(location, fs.constants.R_OK) && listDirectory(location).length === 0;
		return isEmpty ? [] : [folder];
	}

	if (folder !== '.' && isCache(root, folder)) {
		return [];
	}

	return fs.readdirSync(toFsPath(location), {withFileTypes: true, encoding: 'buffer'})
		.filter(entry => entry.isDirectory())
		.flatMap(entry => openFolders(root, path.join(folder, decodeBytes(entry.name))));
}
