import path from 'node:path';
import type {Range} from '../attempts/diff-range.js';
import {changedEntries} from '../git/commands/diff.js';
import type {Repository} from '../git/repository.js';

/**
What git is given for a path that the user typed, which starts from their current folder. It is a glob only if no
changed file or folder has that very name, as `pages/[id].js` may.
*/
export async function pathspecOf(repository: Repository, {from, to}: Range, file: string): Promise<string> {
	const fromTop = path.isAbsolute(file) ? file : `${repository.prefix}${file}` || '.';
	const literal = `:(literal)${fromTop}`;
	if (!/[*?[]/u.test(file) || fromTop.startsWith(':')) {
		return literal;
	}

	const named = await changedEntries(repository, from, to, [literal]);
	return named.length > 0 ? literal : fromTop;
}
