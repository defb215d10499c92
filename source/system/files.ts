import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {decodeBytes, onDisk} from './bytes.js';
import {hasCode} from './failure.js';

export function unlessMissing<T>(read: () => T): T | undefined {
	try {
		return read();
	} catch (error) {
		if (hasCode(error, 'ENOENT', 'ENOTDIR')) {
			return undefined;
		}

		throw error;
	}
}

/** What is at this path, without following a symbolic link. */
export const inspect = (file: string) => unlessMissing(() => fs.lstatSync(onDisk(file), {throwIfNoEntry: false}));

export const exists = (file: string) => inspect(file) !== undefined;

export const readBytes = (file: string) => unlessMissing(() => fs.readFileSync(onDisk(file)));

export const readText = (file: string) => readBytes(file)?.toString();

export const realPath = (file: string) => unlessMissing(() => fs.realpathSync(file));

export const listDirectory = (directory: string): string[] =>
	unlessMissing(() => fs.readdirSync(onDisk(directory), 'buffer'))?.map(name => decodeBytes(name)) ?? [];

export function makeDirectory(directory: string): void {
	try {
		fs.mkdirSync(onDisk(directory), {recursive: true});
	} catch (error) {
		// Node reports a full or read-only disk as a missing folder. Made one at a time, the folders say why.
		if (!hasCode(error, 'ENOENT') || path.dirname(directory) === directory) {
			throw error;
		}

		makeDirectory(path.dirname(directory));
		fs.mkdirSync(onDisk(directory));
	}
}

export function canAccess(file: string, mode: number): boolean {
	try {
		fs.accessSync(onDisk(file), mode);
		return true;
	} catch {
		return false;
	}
}

export const isExecutable = (file: string) => canAccess(file, fs.constants.X_OK) && fs.statSync(file).isFile();

/** Every file and link at or under `entry`, relative to `root`. Links are never followed. */
export function * walkFiles(root: string, entry: string): Generator<string> {
	const found = inspect(path.join(root, entry));
	if (found?.isDirectory()) {
		for (const name of listDirectory(path.join(root, entry))) {
			yield * walkFiles(root, path.join(entry, name));
		}
	} else if (found) {
		yield entry;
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
		fs.chmodSync(onDisk(directory), 0o700);
		for (const name of listDirectory(directory)) {
			makeWritable(path.join(directory, name));
		}
	}
}

/** Deletes a file or folder. A link is removed, never its target. */
export function remove(file: string): void {
	try {
		fs.rmSync(onDisk(file), {recursive: true, force: true});
	} catch (error) {
		if (!hasCode(error, 'EACCES')) {
			throw error;
		}

		// Go and Bazel leave their caches read-only.
		makeWritable(file);
		fs.rmSync(onDisk(file), {recursive: true, force: true});
	}
}

export function removeIfEmpty(directory: string): void {
	try {
		fs.rmdirSync(onDisk(directory));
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
		fs.renameSync(onDisk(from), onDisk(to));
	} catch (error) {
		if (!hasCode(error, 'EXDEV')) {
			throw error;
		}

		copy(from, to);
		remove(from);
	}
}

export const isWithin = (file: string, directory: string) => file === directory || file.startsWith(directory + path.sep);

/** The folders above a relative path, outermost first: `a` and `a/b` for `a/b/c`. */
export function parentsOf(file: string): string[] {
	const parts = file.split('/');
	return parts.slice(1).map((_, index) => parts.slice(0, index + 1).join('/'));
}

/** Bytes on disk at or under a path. */
export function diskUsage(file: string): number {
	const found = inspect(file);
	const children = found?.isDirectory() && canAccess(file, fs.constants.R_OK) ? listDirectory(file) : [];
	return children.reduce((total, name) => total + diskUsage(path.join(file, name)), (found?.blocks ?? 0) * 512);
}
