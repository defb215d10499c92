import path from 'node:path';
import {warnOfUnreadable, type Project} from '../attempts/project.js';
import {excludeFolder} from '../git/exclude.js';
import {resolveCommit} from '../git/refs.js';
import type {Repository} from '../git/repository.js';
import {loadAttempts} from '../store/lookup.js';
import {noteLandings} from '../store/notes.js';
import {notesRef} from '../store/ref-names.js';
import {exists, readText} from '../system/files.js';
import {withLock} from '../system/lock.js';
import {arePrivate, findHookSite, missingHooks} from './hook-site.js';
import {
	installHooks, pathsTouched, planHooks, type HookChange,
} from './install-hooks.js';
import {readReceipt, setupLock, writeReceipt} from './receipt.js';

export type HooksOutcome
	= | {kind: 'installed'; folder: string; changes: Array<Pick<HookChange, 'name' | 'action'>>; disabled: string[]}
	/** The folder is tracked, could be, or serves other repositories too. */
		| {kind: 'shared'; folder: string}
		| {kind: 'off'};

export type InitResult = {hooks: HooksOutcome; hasHiddenWorkspaces: boolean; hasRebuiltNotes: boolean; hasCommits: boolean};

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

async function rebuildNotes(project: Project): Promise<boolean> {
	const {repository, store} = project;
	const [before, {attempts, unreadable}] = await Promise.all([resolveCommit(repository, notesRef), loadAttempts(store)]);
	warnOfUnreadable(project, unreadable);
	await noteLandings(repository, attempts);
	return before !== await resolveCommit(repository, notesRef);
}

/** Installs the hooks, hides the workspaces and rebuilds missing notes. `canShare` allows changing tracked or global hooks. */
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
			hasRebuiltNotes: await rebuildNotes(project),
			hasCommits: await resolveCommit(repository, 'HEAD') !== undefined,
		};
	});
}
