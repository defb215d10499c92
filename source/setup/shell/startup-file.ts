// Finds, reads and edits a shell's start-up file. Its text is handled as Latin-1, in which any bytes survive.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {Failure, messageOf} from '../../system/failure.js';
import {
	canAccess, exists, inspect, readBytes,
} from '../../system/files/read.js';
import {makeDirectory} from '../../system/files/write.js';
import {xdgDirectory} from '../../system/files/xdg.js';
import {resolveLinks} from '../paths.js';
import type {Shell} from './scripts.js';
import {isDamaged} from './startup-text.js';

export function startupFile(shell: Shell): string {
	switch (shell) {
		case 'bash': {
			return path.join(os.homedir(), '.bashrc');
		}

		case 'zsh': {
			return path.resolve(os.homedir(), process.env.ZDOTDIR ?? '', '.zshrc');
		}

		case 'fish': {
			// Fish's folder is beside ours.
			return path.join(xdgDirectory('XDG_CONFIG_HOME'), '..', 'fish', 'config.fish');
		}
	}
}

/** Where a write to this path lands, even through a link to a file that does not exist yet. */
export function followLinks(file: string): string {
	const resolved = resolveLinks(file);
	if (!inspect(resolved)?.isSymbolicLink()) {
		return resolved;
	}

	return followLinks(path.resolve(path.dirname(resolved), fs.readlinkSync(resolved)));
}

/** Empty if there is no such file. */
export function readStartupFile(file: string): string {
	try {
		return readBytes(file)?.toString('latin1') ?? '';
	} catch (error) {
		throw new Failure(`Cannot read ${file}: ${messageOf(error)}`, {hint: 'Nothing was changed.'});
	}
}

export function requireEditable(file: string, text: string, hintIfReadOnly: string): void {
	if (isDamaged(text)) {
		throw new Failure(`The git-ait lines in ${file} were edited.`, {
			changedNothing: true,
			hint: 'Delete them and both marker lines, then try again.',
		});
	}

	if (exists(file) && !canAccess(file, fs.constants.W_OK)) {
		throw new Failure(`Cannot write to ${file}.`, {changedNothing: true, hint: hintIfReadOnly});
	}
}

function commonPrefixLength(first: string, second: string): number {
	let length = 0;
	while (length < first.length && first[length] === second[length]) {
		length++;
	}

	return length;
}

/** Writes in place, which keeps the file's links, owner and mode, and only from the first byte that differs. */
export function rewriteInPlace(file: string, before: string, after: string): void {
	const start = commonPrefixLength(before, after);
	makeDirectory(path.dirname(file));
	const descriptor = fs.openSync(file, exists(file) ? 'r+' : 'wx');
	try {
		fs.writeSync(descriptor, Buffer.from(after, 'latin1'), start, after.length - start, start);
		fs.ftruncateSync(descriptor, after.length);
	} finally {
		fs.closeSync(descriptor);
	}
}
