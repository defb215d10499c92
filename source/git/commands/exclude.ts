// What git ignores in the main checkout.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {readBytes} from '../../system/files/read.js';
import {makeDirectory, writeAtomically} from '../../system/files/write.js';
import {mainCheckout, type Repository} from '../repository.js';
import {gitFields, joinFields, type Place} from '../run.js';

// Each line follows a comment of ours, so that it can be told from the same line written by the user.
const comment = '# git-ait\n';

const excludeFile = (repository: Repository) => path.join(repository.commonDirectory, 'info', 'exclude');

/** Hides a folder of the main checkout from git, through `info/exclude`. */
export function excludeFolder(repository: Repository, folder: string): void {
	const file = excludeFile(repository);
	const escaped = folder.replaceAll(/[*?[\\]/gu, String.raw`\$&`);
	const pattern = `/${escaped}/`;
	const present = readBytes(file)?.toString() ?? '';
	if (!present.split('\n').includes(pattern)) {
		makeDirectory(path.dirname(file));
		fs.appendFileSync(file, `\n${comment}${pattern}\n`);
	}
}

/** Takes out exactly what `excludeFolder` added. */
export function removeExclusions(repository: Repository): void {
	const file = excludeFile(repository);
	// As Latin-1, the user's own lines come back byte for byte, whatever their encoding.
	const present = readBytes(file)?.toString('latin1');
	const restored = present?.replaceAll(new RegExp(`\n${comment}/.*/\n`, 'gu'), '');
	if (restored !== undefined && restored !== present) {
		writeAtomically(fs.realpathSync(file), Buffer.from(restored, 'latin1'), fs.statSync(file).mode);
	}
}

/** Those of `files` that are ignored and untracked. They need not exist: a folder's path ends in a slash. */
export async function listIgnoredAmong(place: Place, files: readonly string[]): Promise<string[]> {
	if (files.length === 0) {
		return [];
	}

	return gitFields(place, ['check-ignore', '--stdin', '-z'], {
		input: joinFields(files),
		// It fails on a path in a submodule, which then counts as tracked.
		allow: 'any',
		// It refuses literal pathspecs.
		environment: {GIT_LITERAL_PATHSPECS: undefined},
	});
}

/** Whether all these paths are ignored and untracked, so that no change to them can show or be committed. */
export async function areAllIgnored(repository: Repository, files: readonly string[]): Promise<boolean> {
	const ignored = await listIgnoredAmong(mainCheckout(repository), files);
	return ignored.length === files.length;
}
