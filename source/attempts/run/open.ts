// `git ait open`: a person's own shell or command in an attempt's workspace.
import path from 'node:path';
import process from 'node:process';
import type {Checkout} from '../../git/repository.js';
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

type OpenRequest = {
	/** It is given the top of the workspace. An empty command is the user's shell. */
	command: (root: string) => string[];
	stdout: NodeJS.WriteStream;
	onEnter?: (attempt: Attempt) => void;
};

type OpenResult = {attempt: Attempt; exitCode: number; hasChanged: boolean};

/** The subfolder that the user stands in, if the workspace has it. */
function startingDirectory({repository}: Project, root: string): string {
	const directory = realPath(path.resolve(root, repository.prefix));
	return directory && isWithin(directory, root) ? directory : root;
}

async function launch(project: Project, session: Session, {command, stdout}: OpenRequest): Promise<number> {
	const {root, environment, interruption} = session;
	const directory = startingDirectory(project, root);
	const [program = process.env.SHELL ?? '/bin/sh', ...arguments_] = command(root);
	if (!findExecutable(program, directory, environment.PATH)) {
		throw cannotRun(program, directory);
	}

	const {exitCode} = await launchDirectly({
		command: [program, ...arguments_],
		directory,
		// Only processes that carry AIT_RUN are ever ended by git ait, and what a person starts here must not be.
		environment: {...environment, AIT_RUN: undefined},
		interruption,
	}, stdout);
	return exitCode;
}

/** Saves the edits made since `opened`, which is the attempt as it was when the user entered its workspace. */
async function saveEdits(project: Project, opened: Attempt): Promise<Omit<OpenResult, 'exitCode'>> {
	return withAttemptLock(project, opened.id, async current => {
		const {attempt} = await saveWork(project, current, 'edits');
		const hasChanged = attempt.head !== opened.head;
		// New work must not expire on the strength of an older decision.
		if (hasChanged && opened.status === 'discarded') {
			return {attempt: await takeBackDiscard(project, attempt), hasChanged};
		}

		return {attempt, hasChanged};
	});
}

/** The attempt's workspace, built again if it is gone. */
export async function workspaceOf(project: Project, found: Attempt): Promise<{attempt: Attempt; workspace: Checkout}> {
	const workspace = found.isLive ? intactWorkspace(project.repository, found) : undefined;
	if (workspace) {
		return {attempt: found, workspace};
	}

	return withFinishedAttempt(project, found.id, async current => {
		const saved = await saveWork(project, current, 'edits');
		return ensureWorkspace(project, saved);
	});
}

/** Gives a shell, or runs a command, in the attempt's workspace. Edits made there become part of the attempt. */
export async function openWorkspace(project: Project, found: Attempt, request: OpenRequest): Promise<OpenResult> {
	const {attempt, workspace} = await workspaceOf(project, found);
	request.onEnter?.(attempt);
	if (attempt.isLive) {
		// The run that is under way does the checkpoints and the capture.
		const exitCode = await withSession(project, attempt, workspace.root, async session =>
			launch(project, session, request));
		return {attempt, exitCode, hasChanged: false};
	}

	return withSession(project, attempt, workspace.root, async session => {
		const runCommand = async () => launch(project, session, request);
		const exitCode = await withCheckpoints(project, attempt, workspace, runCommand);
		return {...await saveEdits(project, attempt), exitCode};
	});
}
