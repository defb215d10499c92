// Gives up an attempt's workspace. Save first, delete second; any doubt keeps the files.
import path from 'node:path';
import process from 'node:process';
import {treeOf} from '../../git/commands/revision-range.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import {messageOf} from '../../system/failure.js';
import {readText} from '../../system/files/read.js';
import {endMarkedUsers} from '../../system/process/processes.js';
import {someOf} from '../../system/text/wording.js';
import {runMark} from '../../workspace/environment.js';
import {openFolders} from '../../workspace/folder-access.js';
import {listLeftovers} from '../../workspace/leftovers.js';
import {readProvided, runningLock} from '../../workspace/markers.js';
import {removeFromRoot} from '../../workspace/root.js';
import {keptPath, setAside} from '../../workspace/set-aside.js';
import {withSnapshot} from '../../workspace/snapshot.js';
import {retireFiles} from '../../workspace/spares.js';
import {findSubmoduleWork} from '../../workspace/submodules.js';
import {asSavedHere} from '../capture/capture.js';
import {saveCheckpoint} from '../capture/checkpoints.js';
import type {Saved} from '../capture/save-work.js';
import {stopServing} from '../evidence/stop.js';
import type {Project} from '../project.js';
import {runStep, withSession} from '../run/session.js';

/** Why a workspace has to stay, or nothing if the next step may go ahead. */
type ReasonToKeep = string | undefined;

const maxNamedProcesses = 3;

/** Ends what the run left in the background. Resolves with a reason to keep the workspace, if anything else uses it. */
export async function stopBackgroundProcesses(attempt: Attempt): Promise<ReasonToKeep> {
	const users = attempt.workspace ? await endMarkedUsers(attempt.workspace, runMark(attempt.id)) : [];
	// This process is named only if it is the one user.
	const named = users.length === 1 ? users : users.filter(({pid}) => pid !== process.pid);
	const names = named.map(({name, pid}) => `${name} (process ${pid})`);
	return names.length > 0 ? `it is in use by ${someOf(names, maxNamedProcesses)}` : undefined;
}

async function runTeardown(project: Project, attempt: Attempt, {root}: Checkout): Promise<ReasonToKeep> {
	const {workspace: {teardown}} = await project.settings();
	if (teardown.length === 0) {
		return undefined;
	}

	return withSession(project, attempt, root, async session => {
		for (const command of teardown) {
			const {exitCode} = await runStep(project, session, 'Teardown', command);
			if (exitCode !== 0) {
				return `the teardown command exited with ${exitCode}`;
			}
		}

		// The teardown commands may have left processes of their own.
		return stopBackgroundProcesses(attempt);
	});
}

/** Saves a checkpoint of whatever the attempt's head lacks, and lists what no checkpoint can hold. */
async function saveLastCheckpoint(project: Project, attempt: Attempt, workspace: Checkout) {
	const {workspace: {maxFileSize, keep}} = await project.settings();
	return withSnapshot(workspace, {maxFileSize, isFinal: true}, async (snapshot, place) => {
		const head = attempt.head ?? attempt.base;
		const isSaved = snapshot.head === head
			&& snapshot.stagedTree === undefined
			&& snapshot.tree === await treeOf(project.repository, head);
		if (!isSaved) {
			await saveCheckpoint(project, attempt, workspace, {reason: 'left at release', snapshot});
		}

		return {
			leftovers: await listLeftovers(place, {provided: readProvided(workspace), keep, skipped: snapshot.skipped}),
			submodules: await findSubmoduleWork(place),
		};
	});
}

/** Puts all that is in the workspace either in a checkpoint or in the folder of kept files, then takes it away. */
async function saveAndRemoveFiles(project: Project, attempt: Attempt, workspace: Checkout): Promise<ReasonToKeep> {
	const {repository, notify} = project;
	const {workspace: {keep}} = await project.settings();
	const closed = openFolders(workspace.root);
	if (closed.length > 0) {
		return `these folders belong to another user, so their files cannot be moved: ${someOf(closed)}`;
	}

	const {leftovers, submodules} = await saveLastCheckpoint(project, attempt, workspace);
	// This comes before anything is moved, so that a workspace which stays is whole.
	if (submodules.stuck.length > 0) {
		return `these submodules hold work that exists nowhere else: ${someOf(submodules.stuck)}`;
	}

	const entries = [...new Set([...leftovers, ...submodules.movable])];
	setAside(repository, attempt.id, workspace.root, entries);
	if (entries.length > 0) {
		const folder = keptPath(repository, attempt.id);
		notify(`Set aside, since no commit holds them: ${someOf(entries)}\n  in ${folder}`);
	}

	await retireFiles(repository, workspace, {keep, canReuse: !submodules.hasAny && !attempt.facts.isFromFork});
	return undefined;
}

async function tryRelease(project: Project, attempt: Attempt, workspace: Checkout): Promise<ReasonToKeep> {
	// A run that was killed just as it ended leaves its own lock behind.
	const lock = readText(path.join(workspace.gitDirectory, 'locked'));
	if (lock !== undefined && lock.trim() !== runningLock(attempt.shortId)) {
		return 'it is locked (git worktree unlock undoes that)';
	}

	try {
		await stopServing(project.repository, attempt);
		// Teardown needs the files, and both it and background processes may write. So the files are saved last.
		return await stopBackgroundProcesses(attempt)
			?? await runTeardown(project, attempt, workspace)
			?? await saveAndRemoveFiles(project, asSavedHere(attempt), workspace);
	} catch (error) {
		return messageOf(error);
	}
}

/** Releases the workspace of an attempt whose work was just saved, or says why it stays. */
export async function releaseWorkspace(project: Project, {attempt, workspace}: Saved): Promise<Attempt> {
	if (!workspace) {
		return attempt;
	}

	const reason = await tryRelease(project, attempt, workspace);
	if (reason !== undefined) {
		project.notify(`Kept the workspace ${workspace.root}: ${reason}.\ngit ait cleanup --apply releases it later.`);
		return attempt;
	}

	// The record changes last, so that a kill never leaves a folder or a worktree that no attempt names.
	await removeFromRoot(project.repository, workspace);
	const facts = {workspace: undefined, rebase: undefined, skipped: undefined};
	return amendAttempt(project.store, attempt, {facts});
}
