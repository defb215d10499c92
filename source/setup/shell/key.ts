// Shell activation needs proof that this user ran `init` here. A clone cannot carry a file in the git folder, but an
// archive can, so the file holds a secret that is otherwise only in the user's own state folder.
import {randomBytes} from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import {statePath, type Repository} from '../../git/repository.js';
import {hasCode} from '../../system/failure.js';
import {withLock} from '../../system/files/lock.js';
import {canAccess, inspect, readText} from '../../system/files/read.js';
import {remove, writeAtomically} from '../../system/files/write.js';
import {xdgDirectory} from '../../system/files/xdg.js';
import {privateShims} from '../wrappers/wrappers.js';

const keyBytes = 16;
const keyPattern = /^[\da-f]{32}\n$/u;
const ownerOnlyMode = 0o600;

const userKeyPath = () => path.join(xdgDirectory('XDG_STATE_HOME'), 'shell-key');

const repositoryKeyPath = (repository: Repository) => statePath(repository, 'shell-key');

function readKey(file: string): string | undefined {
	const text = canAccess(file, fs.constants.R_OK) ? readText(file) : undefined;
	return text !== undefined && keyPattern.test(text) ? text : undefined;
}

export function hasShellKey(repository: Repository): boolean {
	// It must be a regular file: whoever made a link could point it at the user's key without knowing the key.
	if (!inspect(repositoryKeyPath(repository))?.isFile()) {
		return false;
	}

	const userKey = readKey(userKeyPath());
	return userKey !== undefined && userKey === readKey(repositoryKeyPath(repository));
}

async function ensureUserKey(): Promise<string> {
	return readKey(userKeyPath()) ?? withLock(`${userKeyPath()}.lock`, async () => {
		const key = readKey(userKeyPath()) ?? `${randomBytes(keyBytes).toString('hex')}\n`;
		writeAtomically(userKeyPath(), key, ownerOnlyMode);
		return key;
	});
}

/** Does nothing for a user without a home to write to, who has no shell start-up file either. */
export async function grantShellKey(repository: Repository): Promise<void> {
	try {
		if (!hasShellKey(repository)) {
			const key = await ensureUserKey();
			// Programs in the wrappers' folder may have come in an archive, and the key would put them on PATH.
			remove(privateShims(repository));
			writeAtomically(repositoryKeyPath(repository), key, ownerOnlyMode);
		}
	} catch (error) {
		if (!hasCode(error, 'EACCES', 'EROFS', 'ENOENT', 'ENOTDIR', 'EEXIST', 'EPERM')) {
			throw error;
		}
	}
}

export function revokeShellKey(repository: Repository): void {
	remove(repositoryKeyPath(repository));
}
