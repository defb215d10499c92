// Builds an attempt's workspace and makes it ready to work in: submodules, dependencies, local files, setup commands.
import path from 'node:path';
import {readStatus} from '../../git/commands/status.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {Failure} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import {exists, inspect, walkFiles} from '../../system/files/read.js';
import {someOf} from '../../system/text/wording.js';
import {createWorkspace, markReady} from '../../workspace/create.js';
import {listInstalled, notNamedBySetup} from '../../workspace/dependencies/installed.js';
import {listLeftovers} from '../../workspace/leftovers.js';
import {copyLocalFiles} from '../../workspace/local-files.js';
import {
	dependencyTest, fingerprint, readDependencies, writeProvided,
} from '../../workspace/markers.js';
import {bringBack, keptPath} from '../../workspace/set-aside.js';
import {followGitlinks, populateSubmodules} from '../../workspace/submodules.js';
import type {Project} from '../project.js';
import {mentionStaleLockFiles, provideDependencies} from './dependencies.js';
import type {NamedFiles} from './named-files.js';
import {runPostCheckout} from './post-checkout.js';
import {runStep, type Session} from './session.js';

/** Files of the user's checkout that no commit holds, and that the workspace needs all the same. */
export type FilesToCopy = {localFiles: readonly string[]; namedFiles?: NamedFiles};

export type PreparedWorkspace = {workspace: Checkout; setupFailure: Failure | undefined};

/** A fingerprint of each file's content, by its path in the workspace. */
type Fingerprints = Map<string, string>;

/** What git ait and setup put in the workspace, as opposed to what the attempt wrote. */
type ProvidedFiles = {copied: Fingerprints; made: Fingerprints};

/** Somebody else's code gets the committed files and the setup commands, and nothing that the checkout ignores. */
async function prepareForFork(project: Project, attempt: Attempt, session: Session): Promise<PreparedWorkspace> {
	const settings = await project.settings();
	const withoutCaches = {...settings, workspace: {...settings.workspace, keep: []}};
	const workspace = await createWorkspace(project.repository, withoutCaches, {
		root: session.root, commit: attempt.head ?? attempt.base, marker: ['attempt', attempt.id],
	});
	await fillSubmodules(project, attempt, workspace);
	const setupFailure = await runSetup(project, session, workspace, settings.workspace.setup);
	const provided = {copied: new Map<string, string>(), made: await fingerprintUncommitted(workspace, [])};
	recordProvidedFiles(workspace, provided);
	markReady(workspace);
	await restoreSetAsideFiles(project, attempt, workspace, provided);
	await session.refresh();
	return {workspace, setupFailure};
}

export async function prepareWorkspace(
	project: Project,
	attempt: Attempt,
	session: Session,
	{localFiles, namedFiles}: FilesToCopy,
): Promise<PreparedWorkspace> {
	if (attempt.facts.isFromFork) {
		return prepareForFork(project, attempt, session);
	}

	const {repository} = project;
	const settings = await project.settings();
	const {setup, keep} = settings.workspace;
	const commit = attempt.head ?? attempt.base;
	const [workspace, installed] = await Promise.all([
		createWorkspace(repository, settings, {root: session.root, commit, marker: ['attempt', attempt.id]}),
		listInstalled(repository),
	]);
	await fillSubmodules(project, attempt, workspace);
	// The hook finds the bare files that `git worktree add` would give it. What it provides, we do not.
	const hasRunHook = await runPostCheckout(project, session, workspace, commit);
	await provideDependencies(project, session, workspace, notNamedBySetup(workspace.root, installed, setup));

	const copied = copyLocalFiles(repository, workspace, [...localFiles, ...namedFiles?.ignored ?? []]);
	// Like what setup makes, these become part of the attempt only if it changes them.
	const untracked = copyLocalFiles(repository, workspace, namedFiles?.untracked ?? []);

	const setupFailure = await runSetup(project, session, workspace, setup);
	if (setup.length > 0 && !setupFailure) {
		// Setup may have named a folder without making it.
		await provideDependencies(project, session, workspace, installed);
	}

	const made = setup.length > 0 || hasRunHook ? await fingerprintUncommitted(workspace, keep) : untracked;
	// A local file stays out of commits all the same if the hook was first to copy it.
	for (const [file, asMade] of [...made].filter(([file]) => !copied.has(file) && localFiles.includes(file))) {
		copied.set(file, asMade);
	}

	recordProvidedFiles(workspace, {copied, made});
	markReady(workspace);

	// This must follow `markReady`, since a workspace that is not ready is deleted without a look at its files.
	await restoreSetAsideFiles(project, attempt, workspace, {copied, made});
	await mentionStaleLockFiles(project, workspace);
	await session.refresh(installed);
	return {workspace, setupFailure};
}

/** How a workspace's path is stored: relative to the main checkout if inside it, so that the repository can move. */
export function workspaceFact({mainRoot}: Repository, root: string): {path: string} {
	return {path: isWithin(root, mainRoot) ? path.relative(mainRoot, root) : root};
}

async function fillSubmodules({repository, notify}: Project, attempt: Attempt, workspace: Checkout): Promise<void> {
	const isSetAside = (folder: string) => exists(keptPath(repository, attempt.id, folder, '.git'));
	const empty = await populateSubmodules(repository.root, workspace, isSetAside);
	if (empty.length > 0) {
		const reason = 'your checkout does not have them at that commit';
		notify(`These submodules are empty in the workspace, since ${reason}: ${someOf(empty)}`);
	}
}

/** Runs the setup commands. Returns the error if one fails. */
async function runSetup(
	project: Project,
	session: Session,
	workspace: Checkout,
	commands: readonly string[],
): Promise<Failure | undefined> {
	const copies = readDependencies(workspace);
	const aboutCopies = copies.length > 0
		? ` If the copy of ${someOf(copies)} was in its way, set workspace.dependencies to false.`
		: '';
	for (const command of commands) {
		const {exitCode} = await runStep(project, session, 'Setup', command);
		if (exitCode !== 0 || session.interruption.signal) {
			return new Failure(`The setup command exited with ${exitCode}: ${command}`, {
				hint: `Nothing else was run. Mend workspace.setup and try again.${aboutCopies}`,
			});
		}
	}

	return undefined;
}

/** Everything that differs from the commit, with its fingerprint. */
async function fingerprintUncommitted(workspace: Checkout, keep: readonly string[]): Promise<Fingerprints> {
	const {entries} = await readStatus(workspace);
	const ignored = await listLeftovers(workspace, {provided: {copied: new Map(), made: new Map()}, keep, skipped: []});
	const ignoredFiles = ignored.flatMap(entry => [...walkFiles(workspace.root, entry)]);
	const files = [...entries.map(entry => entry.path), ...ignoredFiles];
	return new Map(files.map(file => [file, fingerprint(path.join(workspace.root, file))]));
}

function recordProvidedFiles(workspace: Checkout, {copied, made}: ProvidedFiles): void {
	// Setup often adds a port or a database name to a copied `.env`.
	const copiedAfterSetup = new Map([...copied].map(([file, asCopied]) => [file, made.get(file) ?? asCopied]));
	writeProvided(workspace, {copied: copiedAfterSetup, made});
}

/** Brings back the files that were set aside when an earlier workspace of the attempt was removed. */
async function restoreSetAsideFiles(
	{repository}: Project,
	attempt: Attempt,
	workspace: Checkout,
	{copied, made}: ProvidedFiles,
): Promise<void> {
	if (exists(keptPath(repository, attempt.id))) {
		const isDependency = dependencyTest(workspace);
		const isCopiedFile = (file: string) =>
			isDependency(file) && !inspect(path.join(workspace.root, file))?.isDirectory();
		const canReplace = (file: string) => copied.has(file) || made.has(file) || isCopiedFile(file);
		bringBack(repository, attempt.id, workspace.root, canReplace);
		// The attempt may have been rebased or rewound while its submodules were set aside.
		await followGitlinks(repository, workspace);
	}
}
