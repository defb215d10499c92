import path from 'node:path';
import type {Repository} from '../git/repository.js';
import {isWithin} from '../system/files/paths.js';
import {oneLine} from '../system/text/printable.js';

/** A path for people: from the top of the main checkout if it lies there, and otherwise in full. */
export function shownPath({mainRoot}: Repository, file: string): string {
	if (!isWithin(file, mainRoot)) {
		return oneLine(file);
	}

	return oneLine(path.relative(mainRoot, file) || '.');
}
