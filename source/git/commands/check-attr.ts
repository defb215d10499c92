import {pagesOf} from '../../system/lists.js';
import {gitFields, joinFields, type Place} from '../run.js';

/** Those of `paths` that Git LFS stores, so that their size is no burden on git. */
export async function storedInLfs(place: Place, paths: readonly string[]): Promise<Set<string>> {
	const stored = new Set<string>();
	if (paths.length === 0) {
		return stored;
	}

	// Each answer is three fields: the path, the attribute's name and its value.
	const fields = await gitFields(place, ['check-attr', '-z', '--stdin', 'filter'], {input: joinFields(paths)});
	for (const [path, , filter] of pagesOf(fields, 3)) {
		if (path !== undefined && filter === 'lfs') {
			stored.add(path);
		}
	}

	return stored;
}
