import path from 'node:path';
import {inspect, readText} from './read.js';

/** The kernel writes a space, tab, newline or backslash in a path as three octal digits. */
const unescape = (field: string) =>
	field.replaceAll(/\\([0-7]{3})/gu, (_, digits: string) => String.fromCodePoint(Number.parseInt(digits, 8)));

/** Whether a folder, given by its real path, is on another mount than the folder above it. */
export function isMountPoint(folder: string): boolean {
	if (inspect(folder)?.dev !== inspect(path.dirname(folder))?.dev) {
		return true;
	}

	// A bind mount may be of the same device.
	const mounts = readText('/proc/self/mountinfo')?.split('\n') ?? [];
	return mounts.some(line => unescape(line.split(' ')[4] ?? '') === folder);
}
