// Starts a run's command in its workspace, with whatever its adapter adds.
import fs from 'node:fs';
import path from 'node:path';
import type {Entry, Prepared} from '../../agents/adapter.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {saveLastCommand} from '../../store/last-command.js';
import {amendAttempt} from '../../store/records/append.js';
import {readConversation} from '../../store/refs/transcript.js';
import {isWithin, parentsOf} from '../../system/files/paths.js';
import {inspect} from '../../system/files/read.js';
import {makeDirectory} from '../../system/files/write.js';
import {findExecutable} from '../../system/process/executable.js';
import {launchRecorded, launchPiped, type Exit} from '../../system/process/launch.js';
import {contextPath} from '../../workspace/environment.js';
import {scratchPath} from '../conversation/record.js';
import {modesFolder, type Project} from '../project.js';
import {
	agentOf, cannotRun, userDirectory, type Invocation,
} from './invocation.js';
import type {Session} from './session.js';

export type Launching = {
	invocation: Invocation;
	/** Where the command's standard output goes. Without one it is only recorded, and the command gets no input. */
	stdout: NodeJS.WriteStream | undefined;
	/** Markdown to add to the context file. */
	story?: string;
	/** The context file holds `story` and nothing else. */
	noContext?: boolean;
	checks?: string[];
};

/** The subfolder that the attempt was started in. A record may be anyone's, so it must not lead out of the workspace. */
function workingDirectory(root: string, {directory = ''}: Attempt): string {
	const folder = path.resolve(root, directory);
	const isPlain = isWithin(folder, root) && parentsOf(`${path.relative(root, folder)}/`).every(parent => inspect(path.join(root, parent))?.isDirectory() ?? true);
	// It may hold no tracked file, and so not exist yet.
	makeDirectory(isPlain ? folder : root);
	return isPlain ? folder : root;
}

async function conversationSoFar({store}: Project, attempt: Attempt): Promise<Entry[]> {
	const lines = await readConversation(store, attempt);
	return lines.filter(line => line.kind !== 'gap');
}

/** Lets the adapter prepare the command, and notes how to find the transcript even after a crash. */
async function prepare(project: Project, attempt: Attempt, {root, environment}: Session, {invocation, directory}: {invocation: Invocation; directory: string}): Promise<Prepared> {
	const {adapter, command, conversation} = invocation;
	if (!adapter) {
		return {command};
	}

	const scratch = scratchPath(project, attempt.id);
	makeDirectory(scratch);
	const since = Date.now();
	const prepared = adapter.prepare({
		root, directory, scratch, environment, command, conversation,
		contextFile: contextPath(project.repository, attempt.id),
		history: conversation === undefined ? undefined : await conversationSoFar(project, attempt),
	});
	const agentRun = {
		agent: adapter.name, part: newId(), since, notes: prepared.notes ?? {}, directory: path.relative(root, directory),
	};
	await amendAttempt(project.store, attempt, {facts: {agentRun}});
	return prepared;
}

export async function launchCommand(project: Project, attempt: Attempt, session: Session, {invocation, stdout, story = '', noContext, checks}: Launching): Promise<Exit> {
	const {repository} = project;
	const directory = workingDirectory(session.root, attempt);
	fs.writeFileSync(contextPath(repository, attempt.id), story && `\n${story}`, {flag: noContext ? 'w' : 'a'});
	saveLastCommand(repository, attempt.id, {agent: agentOf(invocation), command: invocation.command, checks});
	const prepared = await prepare(project, attempt, session, {invocation, directory});
	const isPromptPassed = invocation.adapter && invocation.command.some(word => word.includes(invocation.prompt ?? ''));
	const environment = {...session.environment, AIT_PROMPT: isPromptPassed ? undefined : invocation.prompt, ...prepared.environment};
	const [program = '', ...arguments_] = prepared.command;
	// A script of the user's may not be committed.
	const file = findExecutable(program, directory, session.environment.PATH) ? program : findExecutable(program, userDirectory(project));
	if (file === undefined) {
		throw cannotRun(program, directory);
	}

	const launch = {
		command: [file, ...arguments_], directory, environment, interruption: session.interruption,
	};
	return stdout ? launchRecorded(launch, session.record!, stdout, modesFolder(repository)) : launchPiped(launch, session.record!);
}
