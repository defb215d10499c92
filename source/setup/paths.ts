// Paths that setting up is about to make, and which may not exist yet.
import path from 'node:path';
import {exists, realPath} from '../system/files/read.js';

/** The path with its links resolved, as far as it exists. */
export function resolveLinks(file: string): string {
	return realPath(file) ?? path.join(resolveLinks(path.dirname(file)), path.basename(file));
}

/** What making this file would add: the file and each missing folder above it. */
export function missingPaths(file: string): string[] {
	return exists(file) ? [] : [file, ...missingPaths(path.dirname(file))];
}

/** An order in which to remove paths: each before the folder that holds it. */
export const childrenFirst = (paths: readonly string[]) => paths.toSorted((a, b) => b.length - a.length);
