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

const userKeyPath = () => path.join(xdgDirectory('XDG_STATE_HOME'), 'shell-key');

const copyPath = (repository: Repository) => statePath(repository, 'shell-key');

const readKey = (file: string) => canAccess(file, fs.constants.R_OK) ? /^[\da-f]{32}\n$/u.exec(readText(file) ?? '')?.[0] : undefined;

/** A link could lead to the real key without knowing it. */
export const hasShellKey = (repository: Repository) =>
	inspect(copyPath(repository))?.isFile() === true && readKey(userKeyPath()) !== undefined && readKey(userKeyPath()) === readKey(copyPath(repository));

async function ensureUserKey(): Promise<string> {
	return readKey(userKeyPath()) ?? withLock(`${userKeyPath()}.lock`, async () => {
		const key = readKey(userKeyPath()) ?? `${randomBytes(16).toString('hex')}\n`;
		writeAtomically(userKeyPath(), key, 0o600);
		return key;
	});
}

/** Does nothing for a user without a home to write to, who has no shell file to activate either. */
export async function grantShellKey(repository: Repository): Promise<void> {
	try {
		if (!hasShellKey(repository)) {
			const key = await ensureUserKey();
			// Whatever is there may have come with the folder, and is about to go on PATH.
			remove(privateShims(repository));
			writeAtomically(copyPath(repository), key, 0o600);
		}
	} catch (error) {
		if (!hasCode(error, 'EACCES', 'EROFS', 'ENOENT', 'ENOTDIR', 'EEXIST', 'EPERM')) {
			throw error;
		}
	}
}

export function revokeShellKey(repository: Repository): void {
	remove(copyPath(repository));
}
