// Making, moving and deleting files.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {hasCode} from '../failure.js';
import {toFsPath} from '../text/bytes.js';
import {inspect, listDirectory} from './read.js';

export function makeDirectory(directory: string): void {
	try {
		fs.mkdirSync(toFsPath(directory), {recursive: true});
	} catch (error) {
		// Node reports a full or read-only disk as a missing folder. Made one at a time, the folders say why.
		if (!hasCode(error, 'ENOENT') || path.dirname(directory) === directory) {
			throw error;
		}

		makeDirectory(path.dirname(directory));
		fs.mkdirSync(toFsPath(directory));
	}
}

let serial = 0;

/** A file name that no other live process or call uses. */
export const uniqueName = () => `${process.pid}-${++serial}-${Math.random().toString(36).slice(2, 8)}`;

/** Readers see the old content or the new, never a part. */
export function writeAtomically(file: string, content: string | Uint8Array, mode?: number): void {
	makeDirectory(path.dirname(file));
	const temporary = `${file}.${uniqueName()}`;
	try {
		fs.writeFileSync(temporary, content, {mode});
		fs.renameSync(temporary, file);
	} catch (error) {
		remove(temporary);
		throw error;
	}
}

function makeWritable(directory: string): void {
	if (inspect(directory)?.isDirectory()) {
		fs.chmodSync(toFsPath(directory), 0o700);
		for (const name of listDirectory(directory)) {
			makeWritable(path.join(directory, name));
		}
	}
}

/** Deletes a file or folder. A link is removed, never its target. */
export function remove(file: string): void {
	try {
		fs.rmSync(toFsPath(file), {recursive: true, force: true});
	} catch (error) {
		if (!hasCode(error, 'EACCES')) {
			throw error;
		}

		// Go and Bazel leave their caches read-only.
		makeWritable(file);
		fs.rmSync(toFsPath(file), {recursive: true, force: true});
	}
}

export function removeIfEmpty(directory: string): void {
	try {
		fs.rmdirSync(toFsPath(directory));
	} catch (error) {
		if (!hasCode(error, 'ENOENT', 'ENOTDIR', 'ENOTEMPTY', 'EEXIST')) {
			throw error;
		}
	}
}

export function copy(from: string, to: string): void {
	makeDirectory(path.dirname(to));
	fs.cpSync(from, to, {
		recursive: true, verbatimSymlinks: true, preserveTimestamps: true, mode: fs.constants.COPYFILE_FICLONE,
	});
}

/** Across file systems, the source goes only once the copy is whole. */
export function move(from: string, to: string): void {
	makeDirectory(path.dirname(to));
	try {
		fs.renameSync(toFsPath(from), toFsPath(to));
	} catch (error) {
		if (!hasCode(error, 'EXDEV')) {
			throw error;
		}

		copy(from, to);
		remove(from);
	}
}
