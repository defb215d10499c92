// An uncommitted edit to an agent's tracked settings binds a plain agent, so it is laid over the workspace's version.
// It stays only while the command runs: it is not the attempt's work, and would be in the way of a rebase.
import path from 'node:path';
import {filesMatching, restoreFromIndex} from '../../git/commands/file-versions.js';
import {listNotTracked} from '../../git/commands/ls-files.js';
import {assumeUnchanged, watchAgain} from '../../git/commands/update-index.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {inspect} from '../../system/files/read.js';
import {agentFilesAmong, isConfining} from '../../workspace/agent-files.js';
import {isInRealFolders, isUntouched, replaceWithLocalFile} from '../../workspace/local-files.js';
import {forgetProvided, readProvided, writeProvided} from '../../workspace/markers.js';
import type {ActiveRun} from './plan.js';

/** The settings that the user has edited, unless the attempt has a version of its own. */
async function findReplaceable({root}: Repository, {start}: ActiveRun, workspace: Checkout): Promise<string[]> {
	const {head, entries} = start.status;
	const edited = entries.filter(entry => !entry.isUntracked && isConfining(entry.path)).map(entry => entry.path);
	if (head === undefined || edited.length === 0 || root === workspace.root) {
		return [];
	}

	const {copied, made} = readProvided(workspace);
	const isPlainFile = (file: string) =>
		isInRealFolders(workspace, file) && inspect(path.join(workspace.root, file))?.isFile();
	const present = agentFilesAmong(root, edited).filter(file => !copied.has(file) && isPlainFile(file));
	const {ignored, untracked} = await listNotTracked(workspace, present);
	const tracked = present.filter(file => !ignored.includes(file) && !untracked.includes(file));
	const asCommitted = await filesMatching(workspace, head, tracked);
	// A run that was killed leaves the edits in place.
	return tracked.filter(file => asCommitted.has(file) || isUntouched(workspace, made, file));
}

async function layOver(repository: Repository, workspace: Checkout, files: readonly string[]): Promise<void> {
	// This keeps them out of the agent's own `git commit --all`.
	await assumeUnchanged(workspace, files);
	const {copied, made} = readProvided(workspace);
	for (const file of files) {
		made.set(file, replaceWithLocalFile(repository, workspace, file));
	}

	writeProvided(workspace, {copied, made});
}

/** A file that the agent has changed since stays as the agent left it. */
async function takeBack(workspace: Checkout, files: readonly string[]): Promise<void> {
	const {made} = readProvided(workspace);
	await watchAgain(workspace, files);
	await restoreFromIndex(workspace, files.filter(file => isUntouched(workspace, made, file)));
	forgetProvided(workspace, files);
}

export async function withEditedSettings<T>(
	repository: Repository,
	run: ActiveRun,
	workspace: Checkout,
	work: () => Promise<T>,
): Promise<T> {
	const files = await findReplaceable(repository, run, workspace);
	if (files.length === 0) {
		return work();
	}

	await layOver(repository, workspace, files);
	try {
		return await work();
	} finally {
		// The agent may have left the index locked or without these files. Snapshots pass over the edits all the same.
		await takeBack(workspace, files).catch(() => undefined);
	}
}
