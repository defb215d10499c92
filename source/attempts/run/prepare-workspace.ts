// Builds an attempt's workspace and makes it ready to work in: submodules, local files, setup commands.
import path from 'node:path';
import {readStatus} from '../../git/commands/status.js';
import {statePath, type Checkout, type Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {Failure} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import {exists, walkFiles} from '../../system/files/read.js';
import {writeAtomically} from '../../system/files/write.js';
import {someOf} from '../../system/text/wording.js';
import {createWorkspace, markReady} from '../../workspace/create.js';
import {listLeftovers} from '../../workspace/leftovers.js';
import {copyLocalFiles, learnValues, listLocalFiles} from '../../workspace/local-files.js';
import {fingerprint, writeProvided} from '../../workspace/markers.js';
import {bringBack, keptPath} from '../../workspace/set-aside.js';
import {followGitlinks, populateSubmodules} from '../../workspace/submodules.js';
import type {Project} from '../project.js';
import type {NamedFiles} from './named-files.js';
import {runStep, type Session} from './session.js';

/** How a workspace's path is stored. */
export const workspaceFact = ({mainRoot}: Repository, root: string) => ({path: isWithin(root, mainRoot) ? path.relative(mainRoot, root) : root});

/** The ignored files to copy into workspaces. From here on, their values are redacted. */
export async function findLocalFiles(project: Project): Promise<string[]> {
	const files = await listLocalFiles(project.repository, await project.settings());
	learnValues(project.store.redactor, project.repository.root, files);
	return files;
}

/** Everything that differs from the commit, with its fingerprint. */
async function inventory(workspace: Checkout, keep: readonly string[]): Promise<Map<string, string>> {
	const {entries} = await readStatus(workspace);
	const ignored = await listLeftovers(workspace, {provided: {copied: new Map(), made: new Map()}, keep, skipped: []});
	const files = [...entries.map(entry => entry.path), ...ignored.flatMap(entry => [...walkFiles(workspace.root, entry)])];
	return new Map(files.map(file => [file, fingerprint(path.join(workspace.root, file))]));
}

/** Runs the setup commands. Returns the error if one fails. */
async function setUp(project: Project, session: Session, commands: readonly string[]): Promise<Failure | undefined> {
	for (const command of commands) {
		const {exitCode} = await runStep(project, session, 'Setup', command);
		if (exitCode !== 0 || session.interruption.signal) {
			return new Failure(`The setup command exited with ${exitCode}: ${command}`, {hint: 'Nothing else was run. Mend workspace.setup and try again.'});
		}
	}

	return undefined;
}

/** Said once for each clone, since many attempts need no dependencies. */
function mentionDependencies({repository, notify}: Project, workspace: Checkout): void {
	const said = statePath(repository, 'said-setup');
	const missing = ['node_modules', '.venv', 'venv'].filter(folder => exists(path.join(repository.root, folder)) && !exists(path.join(workspace.root, folder)));
	if (missing.length > 0 && !exists(said)) {
		notify(`Workspaces start without your ${someOf(missing)}. To install dependencies in each, set workspace.setup in .aitrc.`);
		writeAtomically(said, '');
	}
}

export type PreparedWorkspace = {workspace: Checkout; setupFailure: Failure | undefined};

export async function prepareWorkspace(project: Project, attempt: Attempt, session: Session, {localFiles, namedFiles}: {localFiles: readonly string[]; namedFiles?: NamedFiles}): Promise<PreparedWorkspace> {
	const {repository, notify} = project;
	const settings = await project.settings();
	const workspace = await createWorkspace(repository, settings, {root: session.root, commit: attempt.head ?? attempt.base, marker: ['attempt', attempt.id]});
	const empty = await populateSubmodules(repository.root, workspace, folder => exists(keptPath(repository, attempt.id, folder, '.git')));
	if (empty.length > 0) {
		notify(`These submodules are empty in the workspace, since your checkout does not have them at that commit: ${someOf(empty)}`);
	}

	const copied = copyLocalFiles(repository, workspace, [...localFiles, ...namedFiles?.ignored ?? []]);
	// Like what setup makes, these become part of the attempt only if it changes them.
	const lent = copyLocalFiles(repository, workspace, namedFiles?.untracked ?? []);
	const {setup, keep} = settings.workspace;
	if (setup.length === 0) {
		mentionDependencies(project, workspace);
	}

	const setupFailure = await setUp(project, session, setup);
	const made = setup.length > 0 ? await inventory(workspace, keep) : lent;
	// Setup often adds a port or a database name to a copied `.env`.
	writeProvided(workspace, {copied: new Map([...copied].map(([file, print]) => [file, made.get(file) ?? print])), made});
	markReady(workspace);
	// Only now, since an unready workspace is deleted without a look.
	if (exists(keptPath(repository, attempt.id))) {
		bringBack(repository, attempt.id, workspace.root, file => copied.has(file) || made.has(file));
		// The attempt may have been rebased or rewound while its submodules were set aside.
		await followGitlinks(repository, workspace);
	}

	return {workspace, setupFailure};
}
