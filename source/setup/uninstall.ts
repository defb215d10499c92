import fs from 'node:fs';
import path from 'node:path';
import type {Project} from '../attempts/project.js';
import {removeExclusions} from '../git/commands/exclude.js';
import {defaultHooksFolder, hooksFolder} from '../git/commands/hooks-path.js';
import {statePath, type Repository} from '../git/repository.js';
import {withLock} from '../system/files/lock.js';
import {
	inspect, listDirectory, readText, realPath,
} from '../system/files/read.js';
import {remove, removeIfEmpty} from '../system/files/write.js';
import {sparesPath} from '../workspace/spares.js';
import {findOurHooks, removeHooks, type HookRemoval} from './hooks/remove.js';
import {arePrivate, huskyScriptsOf, resolveLinks} from './hooks/site.js';
import {excludePath} from './init.js';
import {
	readReceipt, removeReceipt, setupLock, type Receipt,
} from './receipt.js';
import {revokeShellKey} from './shell/key.js';
import {tidyWorkspaces, type TidiedWorkspaces} from './tidy-workspaces.js';
import {removeWrappers} from './wrappers/wrappers.js';

export type UninstallResult = HookRemoval & TidiedWorkspaces & {
	/** Tracked or global folders in which someone else installed our hooks. */
	shared: string[];
	/** The programs whose wrappers were removed. */
	unwrapped: string[];
	hasRestoredExclusions: boolean;
};

async function removeAllHooks(repository: Repository, {edited}: Receipt, canShare: boolean) {
	// `core.hooksPath` may have changed since `init`, and the receipt may be gone.
	const current = await hooksFolder(repository);
	const candidates = [...edited, defaultHooksFolder(repository), current, huskyScriptsOf(current) ?? current];
	const outcome: HookRemoval & {shared: string[]} = {restored: [], left: [], shared: []};
	for (const folder of new Set(candidates.map(folder => resolveLinks(folder)))) {
		if (canShare || edited.includes(folder) || await arePrivate(repository, findOurHooks(folder).map(({file}) => file))) {
			const {restored, left} = removeHooks(folder);
			outcome.restored.push(...restored);
			outcome.left.push(...left);
		} else {
			outcome.shared.push(folder);
		}
	}

	return outcome;
}

function restoreExclusions(repository: Repository): boolean {
	const file = realPath(excludePath(repository));
	if (!file) {
		return false;
	}

	const [before, {mode}] = [readText(file), fs.statSync(file)];
	removeExclusions(repository);
	const hasChanged = before !== readText(file);
	if (hasChanged) {
		// The rewritten file's mode went through the umask.
		fs.chmodSync(file, mode);
	}

	return hasChanged;
}

/** Removes what `init` had to make, unless something has been put in it since. */
function removeMade({made}: Receipt): void {
	for (const file of made.toSorted((a, b) => b.length - a.length)) {
		const found = inspect(file);
		if (found?.isFile() && found.size === 0) {
			remove(file);
		} else {
			removeIfEmpty(file);
		}
	}
}

/** Undoes `init`, and drops the workspaces that hold nothing. Records, notes and all work stay. */
export async function uninstall(project: Project, {canShare}: {canShare: boolean}): Promise<UninstallResult> {
	const {repository} = project;
	const result = await withLock(setupLock(repository), async () => {
		const receipt = readReceipt(repository);
		const hooks = await removeAllHooks(repository, receipt, canShare);
		revokeShellKey(repository);
		const unwrapped = await removeWrappers(repository);
		const workspaces = await tidyWorkspaces(project);
		const hasRestoredExclusions = restoreExclusions(repository);
		removeMade(receipt);
		removeReceipt(repository);
		remove(sparesPath(repository));
		return {
			...hooks, ...workspaces, unwrapped, hasRestoredExclusions,
		};
	});
	for (const name of [...listDirectory(statePath(repository)), '']) {
		removeIfEmpty(path.join(statePath(repository), name));
	}

	return result;
}
