import fs from 'node:fs';
import {hasCode} from '../failure.js';

/** A rename is the claim: of two processes, one finds the source gone or the place taken. */
export function tryRename(from: string, to: string): boolean {
	try {
		fs.renameSync(from, to);
		return true;
	} catch (error) {
		if (hasCode(error, 'ENOENT', 'ENOTEMPTY', 'EEXIST', 'EXDEV')) {
			return false;
		}

		throw error;
	}
}
