import path from 'node:path';
import {releaseWorkspace} from '../attempts/cleanup/release.js';
import {withAttemptLock} from '../attempts/locks.js';
import type {Project} from '../attempts/project.js';
import {defaultRoot, nestedRoot} from '../config/default-root.js';
import {readReflog} from '../git/commands/reflog.js';
import {operationInProgress, readStatus} from '../git/commands/status.js';
import {listUntracked} from '../git/commands/ls-files.js';
import {isLinked, listCheckouts} from '../git/commands/worktree.js';
import type {Checkout, Repository} from '../git/repository.js';
import {hasChanges, type Attempt} from '../store/attempt.js';
import {loadAttempts} from '../store/lookup.js';
import {isWithin} from '../system/files/paths.js';
import {exists, readText} from '../system/files/read.js';
import {remove, removeIfEmpty, writeAtomically} from '../system/files/write.js';
import {intactWorkspace} from '../workspace/locate.js';
import {markerPath, readMarker} from '../workspace/markers.js';
import {removeRootIfEmpty} from '../workspace/root.js';

export type TidiedWorkspaces = {released: string[]; kept: string[]};

const ignoreAll = '# git-ait: the workspaces that were kept\n*\n';

/** Any doubt counts as work: an ignored file, a submodule, or a commit that only the workspace's reflog knows. */
async function holdsNoWork(project: Project, attempt: Attempt, workspace: Checkout): Promise<boolean> {
	const isInUse = attempt.facts.owner !== undefined
		|| workspace.root === project.repository.root
		|| operationInProgress(workspace) !== undefined;
	if (isInUse || hasChanges(attempt) || exists(path.join(workspace.root, '.gitmodules'))) {
		return false;
	}

	// In the index as it was at the start, no flag such as assume-unchanged can hide an edit.
	const withStartIndex = {...workspace, indexFile: markerPath(workspace, 'startIndex')};
	const [status, statusSinceStart, untracked, reflog] = await Promise.all([
		readStatus(workspace),
		readStatus(withStartIndex),
		listUntracked(withStartIndex),
		readReflog(workspace),
	]);
	const hasStayedAtBase = status.head === attempt.base && reflog.every(({oid}) => oid === attempt.base);
	const isClean = status.entries.length === 0 && statusSinceStart.entries.length === 0 && untracked.length === 0;
	return hasStayedAtBase && isClean;
}

/** Resolves with whether the attempt is left without a workspace. */
const releaseIfEmpty = async (project: Project, id: string) => withAttemptLock(project, id, async attempt => {
	const workspace = intactWorkspace(project.repository, attempt);
	if (workspace && await holdsNoWork(project, attempt, workspace)) {
		const released = await releaseWorkspace(project, {attempt, workspace});
		return released.workspace === undefined;
	}

	return attempt.workspace === undefined;
});

/** Once `info/exclude` is restored, a folder of workspaces needs a `.gitignore` of its own to stay hidden. */
function hideOrRemove(folder: string, holdsWorkspaces: boolean): void {
	const file = path.join(folder, '.gitignore');
	if (holdsWorkspaces && !exists(file)) {
		writeAtomically(file, ignoreAll);
	} else if (!holdsWorkspaces && readText(file) === ignoreAll) {
		remove(file);
	}

	removeIfEmpty(folder);
}

/** Tidies the folders inside the checkout that hold, or held, the workspaces at these paths. */
function tidyParentFolders(repository: Repository, all: readonly string[], kept: readonly string[]): void {
	const {mainRoot} = repository;
	for (const folder of new Set([nestedRoot(repository), ...all.map(root => path.dirname(root))])) {
		if (folder !== mainRoot && isWithin(folder, mainRoot)) {
			hideOrRemove(folder, kept.some(root => path.dirname(root) === folder));
		}
	}
}

/** A workspace whose record cannot be read is still known to git. */
function workspacesKnownToGit(repository: Repository): string[] {
	return listCheckouts(repository)
		.filter(checkout => readMarker(checkout, 'attempt') && isLinked(checkout))
		.map(({root}) => root);
}

/** For `uninstall`: releases the workspaces that hold no work, and hides the others from git. */
export async function tidyWorkspaces(project: Project): Promise<TidiedWorkspaces> {
	const {repository, store} = project;
	const {attempts} = await loadAttempts(store, store.records.localIds(), ({workspace}) => workspace !== undefined);
	const released: string[] = [];
	for (const attempt of attempts) {
		if (attempt.workspace && await releaseIfEmpty(project, attempt.id)) {
			released.push(attempt.workspace);
		}
	}

	const recorded = attempts.flatMap(attempt => attempt.workspace ?? []);
	const all = [...new Set([...recorded, ...workspacesKnownToGit(repository)])];
	const kept = all.filter(root => exists(root));
	tidyParentFolders(repository, all, kept);
	await removeRootIfEmpty(repository, defaultRoot(repository));
	await removeRootIfEmpty(repository, nestedRoot(repository));
	return {released, kept};
}
