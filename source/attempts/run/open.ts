import path from 'node:path';
import process from 'node:process';
import type {Attempt} from '../../store/attempt.js';
import {isWithin} from '../../system/files/paths.js';
import {realPath} from '../../system/files/read.js';
import {findExecutable} from '../../system/process/executable.js';
import {launchDirectly} from '../../system/process/launch.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {withCheckpoints} from '../capture/progress.js';
import {saveWork} from '../capture/save-work.js';
import {withAttemptLock, withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {ensureWorkspace} from '../recovery/rebuild.js';
import {takeBackDiscard} from '../recovery/recover.js';
import {cannotRun} from './invocation.js';
import {withSession, type Session} from './session.js';

export type Visit = {
	/** The user's shell, if empty. */
	command: string[];
	stdout: NodeJS.WriteStream;
	onEnter?: (attempt: Attempt) => void;
};

/** The subfolder that the user stands in, if the workspace has it. */
function startingDirectory({repository}: Project, root: string): string {
	const directory = realPath(path.resolve(root, repository.prefix));
	return directory && isWithin(directory, root) ? directory : root;
}

async function launch(project: Project, {root, environment, interruption}: Session, {command, stdout}: Visit): Promise<number> {
	const directory = startingDirectory(project, root);
	const [program = process.env.SHELL ?? '/bin/sh', ...arguments_] = command;
	if (!findExecutable(program, directory, environment.PATH)) {
		throw cannotRun(program, directory);
	}

	// Without the mark, nothing that a person starts here is ever ended by us.
	const {exitCode} = await launchDirectly({
		command: [program, ...arguments_], directory, environment: {...environment, AIT_RUN: undefined}, interruption,
	}, stdout);
	return exitCode;
}

/** Gives a shell, or runs a command, in the attempt's workspace. Edits made there become part of the attempt. */
export async function openWorkspace(project: Project, found: Attempt, visit: Visit): Promise<{attempt: Attempt; exitCode: number; hasChanged: boolean}> {
	// The run that is under way does the checkpoints and the capture.
	const running = found.isLive ? intactWorkspace(project.repository, found) : undefined;
	if (running) {
		visit.onEnter?.(found);
		return {attempt: found, hasChanged: false, exitCode: await withSession(project, found, running.root, async session => launch(project, session, visit))};
	}

	const {attempt, workspace} = await withFinishedAttempt(project, found.id, async current => ensureWorkspace(project, await saveWork(project, current, 'edits')));
	visit.onEnter?.(attempt);
	return withSession(project, attempt, workspace.root, async session => {
		const exitCode = await withCheckpoints(project, attempt, workspace, async () => launch(project, session, visit));
		return withAttemptLock(project, attempt.id, async current => {
			const {attempt: saved} = await saveWork(project, current, 'edits');
			const hasChanged = saved.head !== attempt.head;
			// New work must not expire on the strength of an older decision.
			return {attempt: hasChanged && attempt.status === 'discarded' ? await takeBackDiscard(project, saved) : saved, exitCode, hasChanged};
		});
	});
}
