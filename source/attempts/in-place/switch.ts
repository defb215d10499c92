// Whether this clone records conversations in place. `init` begins that, by a file that the git hooks look for too.
import path from 'node:path';
import {isEnabled} from '../../git/commands/config.js';
import {statePath, type Repository} from '../../git/repository.js';
import {listDirectory, readText} from '../../system/files/read.js';

/** It holds the time of that `init`. It is beside our folder of caches, which people may delete. */
export const beginningPath = ({commonDirectory}: Repository) => path.join(commonDirectory, 'ait-in-place');

/** Present if our hooks in the agents are to watch this clone. */
export const agentHooksMarker = ({commonDirectory}: Repository) => path.join(commonDirectory, 'ait-agent-hooks');

/** Where hooks leave what they have seen, until it is read. */
export const inboxPath = (repository: Repository, ...parts: string[]) => statePath(repository, 'in-place', ...parts);

export const isTurnedOff = ({config}: Repository) => config.has('ait.inplace') && !isEnabled(config, 'ait.inPlace');

/** In milliseconds. Nothing, if this clone has not begun. */
export function beginningOf(repository: Repository): number | undefined {
	const time = Date.parse(readText(beginningPath(repository))?.trim() ?? '');
	return Number.isNaN(time) ? undefined : time;
}

/** The files that the post-commit hook has left of one kind, each with the rest of its name. */
export function notesOfKind(repository: Repository, kind: 'commit' | 'worktree'): Array<{file: string; name: string}> {
	return listDirectory(inboxPath(repository))
		.filter(name => name.startsWith(`${kind}-`))
		.map(name => ({file: inboxPath(repository, name), name: name.slice(kind.length + 1)}));
}
