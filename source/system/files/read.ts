// Looking at files. A missing file is an answer, not an error, and a name need not be valid UTF-8.
import fs from 'node:fs';
import path from 'node:path';
import {hasCode} from '../failure.js';
import {decodeBytes, toFsPath} from '../text/bytes.js';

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
export const inspect = (file: string) => unlessMissing(() => fs.lstatSync(toFsPath(file), {throwIfNoEntry: false}));

export const exists = (file: string) => inspect(file) !== undefined;

export const readBytes = (file: string) => unlessMissing(() => fs.readFileSync(toFsPath(file)));

export const readText = (file: string) => readBytes(file)?.toString();

export const realPath = (file: string) => unlessMissing(() => fs.realpathSync(file));

export const listDirectory = (directory: string): string[] =>
	unlessMissing(() => fs.readdirSync(toFsPath(directory), 'buffer'))?.map(name => decodeBytes(name)) ?? [];

export function canAccess(file: string, mode: number): boolean {
	try {
		fs.accessSync(toFsPath(file), mode);
		return true;
	} catch {
		return false;
	}
}

export const canRead = (file: string) => canAccess(file, fs.constants.R_OK);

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

const bytesPerBlock = 512;

/** Bytes on disk at or under a path. */
export function diskUsage(file: string): number {
	const found = inspect(file);
	const children = found?.isDirectory() && canAccess(file, fs.constants.R_OK) ? listDirectory(file) : [];
	const ownBytes = (found?.blocks ?? 0) * bytesPerBlock;
	return children.reduce((total, name) => total + diskUsage(path.join(file, name)), ownBytes);
}
