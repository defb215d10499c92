// Starts a run's command in its workspace, with whatever its adapter adds.
import fs from 'node:fs';
import path from 'node:path';
import type {Entry, Prepared} from '../../agents/adapter.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {saveLastCommand} from '../../store/last-command.js';
import {amendAttempt} from '../../store/records/append.js';
import {readConversation} from '../../store/refs/transcript.js';
import {Failure} from '../../system/failure.js';
import {isWithin, parentsOf} from '../../system/files/paths.js';
import {inspect} from '../../system/files/read.js';
import {makeDirectory} from '../../system/files/write.js';
import {findExecutable} from '../../system/process/executable.js';
import {launchRecorded, launchPiped} from '../../system/process/launch.js';
import type {Exit, Recorder} from '../../system/process/user-command.js';
import {contextPath} from '../../workspace/environment.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {scratchPath} from '../conversation/record.js';
import {modesFolder, type Project} from '../project.js';
import {withActivityWatched} from './activity.js';
import {prepareConfined} from './confinement.js';
import {withEditedSettings} from './edited-settings.js';
import {
	agentOf, cannotRun, userDirectory, type Invocation,
} from './invocation.js';
import type {ActiveRun} from './plan.js';
import {recordedFolder} from './recorded-folder.js';

/** Whether no part of the path from `root` down to `folder` is a link or a file. */
function hasOnlyRealFolders(root: string, folder: string): boolean {
	const parts = parentsOf(`${path.relative(root, folder)}/`);
	return parts.every(part => inspect(path.join(root, part))?.isDirectory() ?? true);
}

/** The subfolder that the attempt was started in. A record may be anyone's, so it must not lead out of `root`. */
function makeWorkingDirectory(project: Project, root: string, attempt: Attempt): string {
	const recorded = path.resolve(root, recordedFolder(project, attempt));
	const directory = isWithin(recorded, root) && hasOnlyRealFolders(root, recorded) ? recorded : root;
	// It may hold no tracked file, and so not exist yet.
	makeDirectory(directory);
	return directory;
}

/** Adds the run's context to the session's own instructions. With `noContext`, it replaces them. */
function writeContext({repository}: Project, {attempt, context, options}: ActiveRun): void {
	const text = context ? `\n${context}` : '';
	fs.writeFileSync(contextPath(repository, attempt.id), text, {flag: options.noContext ? 'w' : 'a'});
}

async function promptsAndAnswers({store}: Project, attempt: Attempt): Promise<Entry[]> {
	const lines = await readConversation(store, attempt);
	return lines.filter(line => line.kind === 'prompt' || line.kind === 'answer');
}

/** Lets the adapter prepare the command, and notes how to find the transcript even after a crash. */
async function prepareCommand(
	project: Project,
	run: ActiveRun,
	workspace: Checkout,
	directory: string,
): Promise<Prepared> {
	const {attempt} = run;
	const {root, environment} = run.session;
	const {adapter, command, conversation} = run.invocation;
	if (!adapter) {
		return {command};
	}

	const scratch = scratchPath(project, attempt.id);
	makeDirectory(scratch);
	const since = Date.now();
	const prepared = prepareConfined(project, adapter, workspace, {
		root,
		directory,
		scratch,
		environment,
		command,
		conversation,
		contextFile: contextPath(project.repository, attempt.id),
		history: conversation === undefined ? undefined : await promptsAndAnswers(project, attempt),
	});
	const agentRun = {
		agent: adapter.name,
		part: newId(),
		since,
		notes: prepared.notes ?? {},
		directory: path.relative(root, directory),
	};
	await amendAttempt(project.store, attempt, {facts: {agentRun}});
	return prepared;
}

/** The value of `AIT_PROMPT`: the prompt, unless an agent has it among its arguments already. */
function promptVariable({adapter, command, prompt}: Invocation): string | undefined {
	if (prompt === undefined) {
		return undefined;
	}

	const isInArguments = adapter !== undefined && command.some(word => word.includes(prompt));
	return isInArguments ? undefined : prompt;
}

function locateProgram(project: Project, {session}: ActiveRun, program: string, directory: string): string {
	if (findExecutable(program, directory, session.environment.PATH)) {
		return program;
	}

	// A script of the user's may not be committed, and so be missing from the workspace.
	const inUserCheckout = findExecutable(program, userDirectory(project));
	if (inUserCheckout === undefined) {
		throw cannotRun(program, directory);
	}

	return inUserCheckout;
}

async function launchIn(project: Project, run: ActiveRun, workspace: Checkout): Promise<Exit> {
	const {repository} = project;
	const {attempt, invocation, session} = run;
	const {stdout, checks} = run.options;
	const directory = makeWorkingDirectory(project, session.root, attempt);
	writeContext(project, run);
	saveLastCommand(repository, attempt.id, {
		agent: agentOf(invocation), command: invocation.command, prompt: invocation.prompt, checks,
	});
	const prepared = await prepareCommand(project, run, workspace, directory);
	const [program = '', ...arguments_] = prepared.command;
	const launch = {
		command: [locateProgram(project, run, program, directory), ...arguments_],
		directory,
		environment: {...session.environment, AIT_PROMPT: promptVariable(invocation), ...prepared.environment},
		interruption: session.interruption,
	};
	if (!stdout) {
		return launchPiped(launch, session.record);
	}

	const launchWith = async (record: Recorder) => launchRecorded(launch, record, stdout, modesFolder(repository));
	return stdout.isTTY ? withActivityWatched(project, run, launchWith) : launchWith(session.record);
}

export async function launchCommand(project: Project, run: ActiveRun): Promise<Exit> {
	const workspace = intactWorkspace(project.repository, run.attempt);
	if (!workspace) {
		throw new Failure(`The workspace of ${run.attempt.shortId} is gone.`);
	}

	return withEditedSettings(project.repository, run, workspace, async () => launchIn(project, run, workspace));
}
