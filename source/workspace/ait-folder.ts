// `.ait/` in the checkout holds wrappers, and workspaces that could not go beside it. `info/exclude` hides them from
// git alone. A `.gitignore` also keeps them out of what npm, pnpm and Yarn pack.
import fs from 'node:fs';
import path from 'node:path';
import {nestedRoot} from '../config/default-root.js';
import {statePath, type Repository} from '../git/repository.js';
import {exists, inspect, readText} from '../system/files/read.js';
import {remove, removeIfEmpty} from '../system/files/write.js';

const ignoreOurs = '# git-ait\n/.gitignore\n/shims/\n/worktrees/\n';

/** Keeps `.ait/.gitignore` for as long as anything of ours is in that folder. One that is not ours is left alone. */
export function hideAitFolder(repository: Repository): void {
	const folder = path.dirname(nestedRoot(repository));
	if (!inspect(folder)?.isDirectory()) {
		return;
	}

	const file = path.join(folder, '.gitignore');
	// With no copies in the git folder, any wrappers here came with the clone.
	const hasWrappers = exists(path.join(folder, 'shims')) && exists(statePath(repository, 'shims'));
	if (hasWrappers || exists(nestedRoot(repository))) {
		if (!exists(file)) {
			fs.writeFileSync(file, ignoreOurs);
		}

		return;
	}

	if (inspect(file)?.isFile() && readText(file) === ignoreOurs) {
		remove(file);
	}

	removeIfEmpty(folder);
}
