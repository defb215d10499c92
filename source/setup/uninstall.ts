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
import {removeAgentHooks} from './agent-hooks/install.js';
import {findOurHooks, removeHooks, type HookRemoval} from './hooks/remove.js';
import {arePrivate, huskyScriptsOf} from './hooks/site.js';
import {endInPlace} from './in-place.js';
import {excludePath} from './init.js';
import {childrenFirst, resolveLinks} from './paths.js';
import {
	readReceipt, removeReceipt, setupLock, type Receipt,
} from './receipt.js';
import {revokeShellKey} from './shell/key.js';
import {tidyWorkspaces, type TidiedWorkspaces} from './tidy-workspaces.js';
import {toldOfWrappersPath} from './wrappers/first-use.js';
import {removeWrappers} from './wrappers/wrappers.js';

type RemovedHooks = HookRemoval & {
	/** Tracked or global folders in which someone else installed our hooks. */
	shared: string[];
};

export type UninstallResult = RemovedHooks & TidiedWorkspaces & {
	/** The programs whose wrappers were removed. */
	unwrapped: string[];
	hasRestoredExclusions: boolean;
	agentHooks: Awaited<ReturnType<typeof removeAgentHooks>>;
};

/** Every folder that may hold our hooks: `core.hooksPath` may have changed, and the receipt may be gone. */
async function possibleHookFolders(repository: Repository, {edited}: Receipt): Promise<Set<string>> {
	const current = await hooksFolder(repository);
	const folders = [...edited, defaultHooksFolder(repository), current, huskyScriptsOf(current) ?? current];
	return new Set(folders.map(folder => resolveLinks(folder)));
}

async function holdsOnlyPrivateHooks(repository: Repository, folder: string): Promise<boolean> {
	return arePrivate(repository, findOurHooks(folder).map(({file}) => file));
}

async function removeAllHooks(repository: Repository, receipt: Receipt, canShare: boolean): Promise<RemovedHooks> {
	const outcome: RemovedHooks = {restored: [], left: [], shared: []};
	for (const folder of await possibleHookFolders(repository, receipt)) {
		if (canShare || receipt.edited.includes(folder) || await holdsOnlyPrivateHooks(repository, folder)) {
			const {restored, left} = removeHooks(folder);
			outcome.restored.push(...restored);
			outcome.left.push(...left);
		} else {
			outcome.shared.push(folder);
		}
	}

	return outcome;
}

/** Takes our lines out of `info/exclude`, and returns whether it had any. */
function restoreExclusions(repository: Repository): boolean {
	const file = realPath(excludePath(repository));
	if (!file) {
		return false;
	}

	const before = readText(file);
	const {mode} = fs.statSync(file);
	removeExclusions(repository);
	const hasChanged = before !== readText(file);
	if (hasChanged) {
		// The rewritten file's mode went through the umask.
		fs.chmodSync(file, mode);
	}

	return hasChanged;
}

/** Removes each file and folder that `init` had to make, unless something has been put in it since. */
function removeMadePaths({made}: Receipt): void {
	for (const file of childrenFirst(made)) {
		const found = inspect(file);
		if (found?.isFile() && found.size === 0) {
			remove(file);
		} else {
			removeIfEmpty(file);
		}
	}
}

function removeEmptyStateFolders(repository: Repository): void {
	const stateFolder = statePath(repository);
	for (const name of listDirectory(stateFolder)) {
		removeIfEmpty(path.join(stateFolder, name));
	}

	removeIfEmpty(stateFolder);
}

/** Undoes `init`, and drops the workspaces that hold nothing. Records, notes and all work stay. */
export async function uninstall(project: Project, {canShare}: {canShare: boolean}): Promise<UninstallResult> {
	const {repository} = project;
	const result = await withLock(setupLock(repository), async () => {
		const receipt = readReceipt(repository);
		const hooks = await removeAllHooks(repository, receipt, canShare);
		const agentHooks = await removeAgentHooks(repository);
		endInPlace(repository);
		revokeShellKey(repository);
		remove(toldOfWrappersPath(repository));
		const unwrapped = await removeWrappers(repository);
		const workspaces = await tidyWorkspaces(project);
		const hasRestoredExclusions = restoreExclusions(repository);
		removeMadePaths(receipt);
		removeReceipt(repository);
		remove(sparesPath(repository));
		return {
			...hooks, ...workspaces, unwrapped, hasRestoredExclusions, agentHooks,
		};
	});

	// The lock was in one of them until now.
	removeEmptyStateFolders(repository);
	return result;
}
