import path from 'node:path';
import {warnOfUnreadable, type Project} from '../attempts/project.js';
import {excludeFolder} from '../git/commands/exclude.js';
import {resolveCommit} from '../git/commands/refs.js';
import type {Repository} from '../git/repository.js';
import {loadOutlines} from '../store/lookup.js';
import {notesRef} from '../store/refs/names.js';
import {noteLandings, landedCommits} from '../store/refs/notes.js';
import {withLock} from '../system/files/lock.js';
import {exists, readText} from '../system/files/read.js';
import {
	installHooks, pathsTouched, planHooks, type HookChange,
} from './hooks/install.js';
import {arePrivate, findHookSite, missingHooks} from './hooks/site.js';
import {readReceipt, setupLock, writeReceipt} from './receipt.js';
import {grantShellKey} from './shell/key.js';
import {findAgentPrograms, knownAdapters} from './wrappers/agent-programs.js';
import {hideWrappers, planWrappers, writeWrappers} from './wrappers/wrappers.js';

export type HooksOutcome
	= | {kind: 'installed'; folder: string; changes: Array<Pick<HookChange, 'name' | 'action'>>; disabled: string[]}
	/** The folder is tracked, could be, or serves other repositories too. */
		| {kind: 'shared'; folder: string}
		| {kind: 'off'};

export type WrappersOutcome = {names: string[]; written: string[]; removed: string[]; blocked: string[]};

export type InitResult = {hooks: HooksOutcome; wrappers: WrappersOutcome; hasHiddenWorkspaces: boolean; hasRebuiltNotes: boolean; hasCommits: boolean};

export const defaultWorkspaceFolder = '.ait/worktrees';

export const excludePath = (repository: Repository) => path.join(repository.commonDirectory, 'info', 'exclude');

const absentOf = (file: string): string[] => exists(file) ? [] : [file, ...absentOf(path.dirname(file))];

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

	if (changes.length > 0 || canShare || await arePrivate(repository, [path.join(folder, 'post-commit')])) {
		const receipt = readReceipt(repository);
		writeReceipt(repository, {...receipt, edited: [...receipt.edited, folder], made: [...receipt.made, ...absentOf(folder)]});
		installHooks(site, changes);
	}

	return {
		kind: 'installed', folder, changes: changes.map(({name, action}) => ({name, action})), disabled: missingHooks(site),
	};
}

const namesOf = (files: string[]) => [...new Set(files.map(file => path.basename(file)))];

async function setUpWrappers(project: Project, only: string | undefined): Promise<WrappersOutcome> {
	const {repository, notify} = project;
	const {adapters, settingsFault} = await knownAdapters(project);
	if (settingsFault !== undefined) {
		notify(`Custom agents were not wrapped. ${settingsFault}`);
	}

	const programs = findAgentPrograms(adapters).filter(({routes}) => only === undefined || routes.some(({adapter}) => adapter.name === only));
	await grantShellKey(repository);
	hideWrappers(repository, programs);
	const {names, writes, blocked, ...plan} = await planWrappers(repository, programs);
	const obsolete = settingsFault === undefined && only === undefined ? plan.obsolete : [];
	writeWrappers({writes, obsolete});
	return {
		names, blocked, written: namesOf(writes.map(({file}) => file)), removed: namesOf(obsolete),
	};
}

/** Writes the wrappers of one adapter, or of all, and nothing else that `init` would. */
export async function wrapAgents(project: Project, only?: string): Promise<WrappersOutcome> {
	const {repository} = project;
	return withLock(setupLock(repository), async () => {
		const receipt = readReceipt(repository);
		writeReceipt(repository, {...receipt, made: [...receipt.made, ...absentOf(excludePath(repository))]});
		return setUpWrappers(project, only);
	});
}

async function rebuildNotes(project: Project): Promise<boolean> {
	const {repository, store} = project;
	const [before, {attempts, unreadable}] = await Promise.all([resolveCommit(repository, notesRef), loadOutlines(store, store.records.ids(), attempt => landedCommits(attempt).length > 0)]);
	warnOfUnreadable(project, unreadable);
	await noteLandings(repository, attempts);
	return before !== await resolveCommit(repository, notesRef);
}

/** Installs the hooks and wrappers, hides the workspaces and rebuilds missing notes. `canShare` allows changing tracked or global hooks. */
export async function initialize(project: Project, {canShare}: {canShare: boolean}): Promise<InitResult> {
	const {repository} = project;
	return withLock(setupLock(repository), async () => {
		const hooks = await setUpHooks(repository, canShare);
		const receipt = readReceipt(repository);
		const exclusions = readText(excludePath(repository));
		writeReceipt(repository, {...receipt, hasHooks: hooks.kind === 'installed' && hooks.disabled.length === 0, made: [...receipt.made, ...absentOf(excludePath(repository))]});
		excludeFolder(repository, defaultWorkspaceFolder);
		return {
			hooks,
			hasHiddenWorkspaces: exclusions !== readText(excludePath(repository)),
			wrappers: await setUpWrappers(project, undefined),
			hasRebuiltNotes: await rebuildNotes(project),
			hasCommits: await resolveCommit(repository, 'HEAD') !== undefined,
		};
	});
}
