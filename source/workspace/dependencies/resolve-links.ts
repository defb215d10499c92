import fs from 'node:fs';

/** Where a path leads. One that leads nowhere, in a circle or through a closed folder stands for itself. */
export function resolveLinks(file: string): string {
	try {
		return fs.realpathSync.native(file);
	} catch {
		return file;
	}
}
