// Gives up an attempt's workspace. Save first, delete second; any doubt keeps the files.
import path from 'node:path';
import process from 'node:process';
import {treeOf} from '../../git/commands/history.js';
import {unregisterWorktree} from '../../git/commands/worktree.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import {messageOf} from '../../system/failure.js';
import {readText} from '../../system/files/read.js';
import {endMarkedUsers} from '../../system/process/processes.js';
import {someOf} from '../../system/text/wording.js';
import {runMark} from '../../workspace/environment.js';
import {listLeftovers} from '../../workspace/leftovers.js';
import {readProvided, runningLock} from '../../workspace/markers.js';
import {keptPath, setAside} from '../../workspace/set-aside.js';
import {withSnapshot} from '../../workspace/snapshot.js';
import {retireFiles} from '../../workspace/spares.js';
import {findSubmoduleWork} from '../../workspace/submodules.js';
import {asSavedHere} from '../capture/capture.js';
import {saveCheckpoint} from '../capture/checkpoints.js';
import type {Saved} from '../capture/save-work.js';
import type {Project} from '../project.js';
import {runStep, withSession} from '../run/session.js';

/** Ends what the run left in the background. Resolves with a reason to keep the workspace, if anything else uses it. */
export async function stopBackgroundProcesses(attempt: Attempt): Promise<string | undefined> {
	const users = attempt.workspace ? await endMarkedUsers(attempt.workspace, runMark(attempt.id)) : [];
	const others = users.filter(({pid}) => users.length === 1 || pid !== process.pid);
	return others.length > 0 ? `it is in use by ${someOf(others.map(({name, pid}) => `${name} (process ${pid})`), 3)}` : undefined;
}

async function tearDown(project: Project, attempt: Attempt, {root}: Checkout): Promise<string | undefined> {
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

		return stopBackgroundProcesses(attempt);
	});
}

/** Puts all that is in the workspace either in a checkpoint or in the folder of kept files, then takes it away. */
async function dismantle(project: Project, attempt: Attempt, workspace: Checkout): Promise<string | undefined> {
	const {repository, notify} = project;
	const {workspace: {maxFileSize, keep}} = await project.settings();
	const {leftovers, submodules} = await withSnapshot(workspace, {maxFileSize, isFinal: true}, async (snapshot, place) => {
		const {base, head = base} = attempt;
		if (snapshot.head !== head || snapshot.stagedTree !== undefined || snapshot.tree !== await treeOf(repository, head)) {
			await saveCheckpoint(project, attempt, workspace, {reason: 'left at release', snapshot});
		}

		return {
			leftovers: await listLeftovers(place, {provided: readProvided(workspace), keep, skipped: snapshot.skipped}),
			submodules: await findSubmoduleWork(place),
		};
	});
	if (submodules.stuck.length > 0) {
		return `these submodules hold work that exists nowhere else: ${someOf(submodules.stuck)}`;
	}

	const entries = [...new Set([...leftovers, ...submodules.movable])];
	setAside(repository, attempt.id, workspace.root, entries);
	if (entries.length > 0) {
		notify(`Set aside, since no commit holds them: ${someOf(entries)}\n  in ${keptPath(repository, attempt.id)}`);
	}

	await retireFiles(repository, workspace, {keep, canReuse: !submodules.hasAny});
	return undefined;
}

async function tryRelease(project: Project, attempt: Attempt, workspace: Checkout): Promise<string | undefined> {
	// A run that was killed just as it ended leaves its own lock behind.
	const lock = readText(path.join(workspace.gitDirectory, 'locked'));
	if (lock !== undefined && lock.trim() !== runningLock(attempt.shortId)) {
		return 'it is locked (git worktree unlock undoes that)';
	}

	try {
		return await stopBackgroundProcesses(attempt) ?? await tearDown(project, attempt, workspace) ?? await dismantle(project, asSavedHere(attempt), workspace);
	} catch (error) {
		return messageOf(error);
	}
}

/** Releases the workspace of an attempt whose work was just saved, or says why it stays. */
export async function releaseWorkspace(project: Project, {attempt, workspace}: Saved): Promise<Attempt> {
	if (!workspace) {
		return attempt;
	}

	const obstacle = await tryRelease(project, attempt, workspace);
	if (obstacle !== undefined) {
		project.notify(`Kept the workspace ${workspace.root}: ${obstacle}.\ngit ait cleanup --apply releases it later.`);
		return attempt;
	}

	await unregisterWorktree(project.repository, workspace);
	return amendAttempt(project.store, attempt, {facts: {workspace: undefined, rebase: undefined, skipped: undefined}});
}
