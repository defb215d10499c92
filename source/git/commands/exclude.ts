import fs from 'node:fs';
import path from 'node:path';
import {readBytes} from '../../system/files/read.js';
import {makeDirectory, writeAtomically} from '../../system/files/write.js';
import type {Repository} from '../repository.js';

// Each line follows a comment of ours, so that it can be told from the same line written by the user.
const comment = '# git-ait\n';

const excludeFile = (repository: Repository) => path.join(repository.commonDirectory, 'info', 'exclude');

/** Hides a folder of the main checkout from git, through `info/exclude`. */
export function excludeFolder(repository: Repository, folder: string): void {
	const file = excludeFile(repository);
	const pattern = `/${folder.replaceAll(/[*?[\\]/gu, String.raw`\$&`)}/`;
	const present = readBytes(file)?.toString() ?? '';
	if (!present.split('\n').includes(pattern)) {
		makeDirectory(path.dirname(file));
		fs.appendFileSync(file, `\n${comment}${pattern}\n`);
	}
}

/** Takes out exactly what `excludeFolder` added. */
export function removeExclusions(repository: Repository): void {
	const file = excludeFile(repository);
	const present = readBytes(file)?.toString('latin1');
	const restored = present?.replaceAll(new RegExp(`\n${comment}/.*/\n`, 'gu'), '');
	if (restored !== undefined && restored !== present) {
		writeAtomically(fs.realpathSync(file), Uint8Array.from(restored, character => character.codePointAt(0)!), fs.statSync(file).mode);
	}
}
