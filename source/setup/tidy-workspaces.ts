import path from 'node:path';
import {releaseWorkspace} from '../attempts/cleanup/release.js';
import {withAttemptLock} from '../attempts/locks.js';
import type {Project} from '../attempts/project.js';
import {readReflog} from '../git/commands/history.js';
import {listUntracked, operationInProgress, readStatus} from '../git/commands/status.js';
import {isLinked, listCheckouts} from '../git/commands/worktree.js';
import type {Checkout} from '../git/repository.js';
import {hasChanges, type Attempt} from '../store/attempt.js';
import {loadAttempts} from '../store/lookup.js';
import {isWithin} from '../system/files/paths.js';
import {exists, readText} from '../system/files/read.js';
import {remove, removeIfEmpty, writeAtomically} from '../system/files/write.js';
import {intactWorkspace} from '../workspace/locate.js';
import {markerPath, readMarker} from '../workspace/markers.js';
import {defaultWorkspaceFolder} from './init.js';

export type TidiedWorkspaces = {released: string[]; kept: string[]};

const ignoreAll = '# git-ait: the workspaces that were kept\n*\n';

/** Any doubt keeps it: an ignored file, a submodule, or a commit that only its reflog knows. */
async function holdsNothing(project: Project, attempt: Attempt, workspace: Checkout): Promise<boolean> {
	const isBusy = attempt.facts.owner !== undefined || workspace.root === project.repository.root || operationInProgress(workspace) !== undefined;
	if (isBusy || hasChanges(attempt) || exists(path.join(workspace.root, '.gitmodules'))) {
		return false;
	}

	// Against the index as it was at the start, where no flag can hide an edit.
	const start = {...workspace, indexFile: markerPath(workspace, 'startIndex')};
	const [now, sinceStart, untracked, reflog] = await Promise.all([readStatus(workspace), readStatus(start), listUntracked(start), readReflog(workspace)]);
	const hasStayed = now.head === attempt.base && reflog.every(({oid}) => oid === attempt.base);
	return hasStayed && now.entries.length + sinceStart.entries.length + untracked.length === 0;
}

const releaseIfEmpty = async (project: Project, id: string) => withAttemptLock(project, id, async attempt => {
	const workspace = intactWorkspace(project.repository, attempt);
	const after = workspace && await holdsNothing(project, attempt, workspace) ? await releaseWorkspace(project, {attempt, workspace}) : attempt;
	return after.workspace === undefined;
});

/** With `info/exclude` restored, a folder of workspaces has to hide itself. */
function hideOrRemove(folder: string, holdsWorkspaces: boolean): void {
	const file = path.join(folder, '.gitignore');
	if (holdsWorkspaces && !exists(file)) {
		writeAtomically(file, ignoreAll);
	} else if (!holdsWorkspaces && readText(file) === ignoreAll) {
		remove(file);
	}

	removeIfEmpty(folder);
}

/** Releases the workspaces that hold no work, and hides the others from git. */
export async function tidyWorkspaces(project: Project): Promise<TidiedWorkspaces> {
	const {repository, store} = project;
	const {attempts} = await loadAttempts(store, store.records.localIds(), ({workspace}) => workspace !== undefined);
	const released: string[] = [];
	for (const attempt of attempts) {
		if (attempt.workspace && await releaseIfEmpty(project, attempt.id)) {
			released.push(attempt.workspace);
		}
	}

	// A workspace whose record cannot be read is still known to git.
	const registered = listCheckouts(repository).filter(checkout => readMarker(checkout, 'attempt') && isLinked(checkout));
	const known = new Set([...attempts.flatMap(attempt => attempt.workspace ?? []), ...registered.map(({root}) => root)]);
	const kept = [...known].filter(root => exists(root));
	const usual = path.join(repository.mainRoot, defaultWorkspaceFolder);
	for (const folder of new Set([usual, ...[...known].map(root => path.dirname(root))])) {
		if (folder !== repository.mainRoot && isWithin(folder, repository.mainRoot)) {
			hideOrRemove(folder, kept.some(root => path.dirname(root) === folder));
		}
	}

	removeIfEmpty(path.dirname(usual));
	return {released, kept};
}
