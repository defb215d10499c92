// Which of the user's checkouts a path is in, if any.
import path from 'node:path';
import {spellingsOf} from '../../agents/transcripts/locations.js';
import {listCheckouts} from '../../git/commands/worktree.js';
import {shortIdLength} from '../../store/refs/names.js';
import type {Store} from '../../store/store.js';
import {isWithin, parentsOf} from '../../system/files/paths.js';
import {exists, readText} from '../../system/files/read.js';
import {isOurs} from '../../workspace/user-checkout.js';
import {notesOfKind} from './switch.js';

export type Located = {root: string; path: string};

/** Where agents make worktrees of their own, which they may have removed by now. */
const agentWorktree = /^\.(?:claude|gemini|codex)\/worktrees\/[^/]+/u;

/** The post-commit hook notes each worktree, since it may be gone before its conversations are read. */
function removedWorktrees({repository}: Store): string[] {
	return notesOfKind(repository, 'worktree')
		.flatMap(({file}) => readText(file)?.trim() ?? [])
		.filter(root => path.isAbsolute(root) && !exists(root));
}

export class Places {
	/** The tops of the user's checkouts, innermost first. */
	readonly roots: string[];
	readonly #workspaces: string[];

	/** `otherRoots` stand for this repository too, as in a transcript from another machine. */
	constructor(private readonly store: Store, otherRoots: readonly string[] = []) {
		const checkouts = listCheckouts(store.repository);
		const rootsOf = (areOurs: boolean) =>
			checkouts.filter(checkout => isOurs(checkout) === areOurs).flatMap(({root}) => spellingsOf(root));
		this.roots = [...rootsOf(false), ...removedWorktrees(store), ...otherRoots].toSorted((a, b) =>
			b.length - a.length);
		this.#workspaces = rootsOf(true);
	}

	/** A workspace that has been released is known by its name, which is its attempt's. */
	isInWorkspace(file: string): boolean {
		const isAttemptName = (name: string) =>
			name.length === shortIdLength && this.store.records.idsEndingIn(name).length > 0;
		return this.#workspaces.some(root => isWithin(file, root))
			|| file.split(path.sep).some(name => isAttemptName(name));
	}

	/** Nothing for a path in a workspace, in git's own folder, or in another repository inside the checkout. */
	locate(file: string): Located | undefined {
		const root = this.roots.find(root => isWithin(file, root));
		if (root === undefined || this.isInWorkspace(file)) {
			return undefined;
		}

		const [worktree = ''] = agentWorktree.exec(path.relative(root, file)) ?? [];
		const top = path.join(root, worktree);
		const relative = path.relative(top, file);
		const isElsewhere = /(?:^|\/)\.git(?:\/|$)|^\.ait(?:\/|$)/u.test(relative)
			|| (relative !== '' && parentsOf(`${relative}/`).some(folder => exists(path.join(top, folder, '.git'))));
		return isElsewhere ? undefined : {root: top, path: relative};
	}
}
