// Sets a clone up, for `git ait init`. The rest of this folder:
//
//   hooks/         puts our lines in git's hooks, takes them out, and does the work that they call for
//   wrappers/      scripts with the names of agents, so that typing an agent's name starts an attempt
//   shell/         the lines in a shell's start-up file that put the wrappers on PATH
//   agent-hooks/   puts our hooks in the agents' own settings; in-place.ts begins to record their conversations
//   health/        what `status` and `doctor` find
//   receipt.ts     what `init` did, for repair.ts and uninstall.ts
import path from 'node:path';
import {warnOfUnreadable, type Project} from '../attempts/project.js';
import {defaultSettings} from '../config/settings.js';
import {resolveCommit} from '../git/commands/revision-range.js';
import type {Repository} from '../git/repository.js';
import {loadOutlines} from '../store/lookup.js';
import {notesRef} from '../store/refs/names.js';
import {noteLandings, landedCommits} from '../store/refs/notes.js';
import {withLock} from '../system/files/lock.js';
import {hideAitFolder} from '../workspace/ait-folder.js';
import {findRoot} from '../workspace/root-choice.js';
import {installAgentHooks, wantsAgentHooks} from './agent-hooks/install.js';
import {
	installHooks, pathsTouched, planHooks, type HookChange,
} from './hooks/install.js';
import {arePrivate, findHookSite, missingHooks} from './hooks/site.js';
import {beginInPlace, type InPlaceState} from './in-place.js';
import {missingPaths} from './paths.js';
import {addToReceipt, setupLock} from './receipt.js';
import {grantShellKey} from './shell/key.js';
import {findAgentPrograms, knownAdapters} from './wrappers/agent-programs.js';
import {
	hideWrappers, planWrappers, programNames, writeWrappers,
} from './wrappers/wrappers.js';

type InstalledHooks = {
	kind: 'installed';
	folder: string;
	changes: Array<Pick<HookChange, 'name' | 'action'>>;
	/** Hooks that git will not run, since they are not executable. */
	disabled: string[];
};

/** The hooks folder is tracked, could be, or serves other repositories too. */
type SharedHooks = {kind: 'shared'; folder: string};

export type HooksOutcome = InstalledHooks | SharedHooks | {kind: 'off'};

export type WrappersOutcome = {
	/** The programs that have a wrapper. */
	names: string[];
	written: string[];
	removed: string[];
	/** Files that are in the way of a wrapper, and not ours to change. */
	blocked: string[];
};

export type InitResult = {
	hooks: HooksOutcome;
	wrappers: WrappersOutcome;
	/** Why workspaces cannot go beside the checkout, if they cannot. */
	rootObstacle: string | undefined;
	hasRebuiltNotes: boolean;
	hasCommits: boolean;
	/** Absent for a repair. */
	inPlace: InPlaceState | undefined;
	/** Absent unless this clone has asked for them. */
	agentHooks: Awaited<ReturnType<typeof installAgentHooks>> | undefined;
};

export const excludePath = (repository: Repository) => path.join(repository.commonDirectory, 'info', 'exclude');

async function setUpHooks(repository: Repository, canShare: boolean): Promise<HooksOutcome> {
	const site = await findHookSite(repository, {canShare});
	if (!site) {
		return {kind: 'off'};
	}

	const {folder} = site;
	const changes = await planHooks(site);
	if (!canShare && !await arePrivate(repository, pathsTouched(site, changes))) {
		return {kind: 'shared', folder};
	}

	// Shared hooks that somebody else installed stay out of the receipt, so that `uninstall` leaves them alone.
	if (changes.length > 0 || canShare || await arePrivate(repository, [path.join(folder, 'post-commit')])) {
		addToReceipt(repository, {edited: [folder], made: missingPaths(folder)});
		installHooks(site, changes);
	}

	return {
		kind: 'installed',
		folder,
		changes: changes.map(({name, action}) => ({name, action})),
		disabled: missingHooks(site),
	};
}

async function setUpWrappers(project: Project, onlyAgent?: string): Promise<WrappersOutcome> {
	const {repository, notify} = project;
	const {adapters, settingsFault} = await knownAdapters(project);
	if (settingsFault !== undefined) {
		notify(`Custom agents were not wrapped. ${settingsFault}`);
	}

	const programs = findAgentPrograms(adapters)
		.filter(({routes}) => onlyAgent === undefined || routes.some(({adapter}) => adapter.name === onlyAgent));
	await grantShellKey(repository);
	hideWrappers(repository, programs);
	const plan = await planWrappers(repository, programs);

	// To a plan that was made for only some agents, the wrappers of the others look obsolete.
	const coversAllAgents = settingsFault === undefined && onlyAgent === undefined;
	const obsolete = coversAllAgents ? plan.obsolete : [];
	writeWrappers({writes: plan.writes, obsolete});
	hideAitFolder(repository);
	return {
		names: plan.names,
		blocked: plan.blocked,
		written: programNames(plan.writes.map(({file}) => file)),
		removed: programNames(obsolete),
	};
}

/** Writes the wrappers of one agent, or of all, and does nothing else that `init` would. */
export async function wrapAgents(project: Project, onlyAgent?: string): Promise<WrappersOutcome> {
	const {repository} = project;
	return withLock(setupLock(repository), async () => {
		addToReceipt(repository, {made: missingPaths(excludePath(repository))});
		return setUpWrappers(project, onlyAgent);
	});
}

async function findRootObstacle(project: Project): Promise<string | undefined> {
	// Settings that cannot be read were reported with the wrappers.
	const settings = await project.settings().catch(() => defaultSettings(project.repository));
	return findRoot(project.repository, settings).obstacle;
}

/** Resolves with whether any note was missing. */
async function rebuildNotes(project: Project): Promise<boolean> {
	const {repository, store} = project;
	const [before, {attempts, unreadable}] = await Promise.all([
		resolveCommit(repository, notesRef),
		loadOutlines(store, store.records.ids(), attempt => landedCommits(attempt).length > 0),
	]);
	warnOfUnreadable(project, unreadable);
	await noteLandings(repository, attempts);
	return before !== await resolveCommit(repository, notesRef);
}

type InitOptions = {
	/** Allows changing tracked or global hooks. */
	canShare: boolean;
	/** Begins to record conversations in place. Only the user's own `init` does, since it says what will be read. */
	begins?: boolean;
	addsAgentHooks?: boolean;
};

/** Installs the hooks and wrappers, and rebuilds missing notes. */
export async function initialize(
	project: Project,
	{canShare, begins, addsAgentHooks}: InitOptions,
): Promise<InitResult> {
	const {repository} = project;
	return withLock(setupLock(repository), async () => {
		const hooks = await setUpHooks(repository, canShare);
		const hasHooks = hooks.kind === 'installed' && hooks.disabled.length === 0;
		addToReceipt(repository, {hasHooks, made: missingPaths(excludePath(repository))});
		return {
			hooks,
			inPlace: begins ? beginInPlace(repository) : undefined,
			agentHooks:
				addsAgentHooks === true || wantsAgentHooks(repository)
					? await installAgentHooks(repository)
					: undefined,
			wrappers: await setUpWrappers(project),
			rootObstacle: await findRootObstacle(project),
			hasRebuiltNotes: await rebuildNotes(project),
			hasCommits: (await resolveCommit(repository, 'HEAD')) !== undefined,
		};
	});
}
