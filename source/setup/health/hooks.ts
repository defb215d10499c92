// Whether git runs our hooks, and what to do if it does not.
import path from 'node:path';
import type {Project} from '../../attempts/project.js';
import type {Repository} from '../../git/repository.js';
import {Failure} from '../../system/failure.js';
import {exists, isExecutable} from '../../system/files/read.js';
import {placementOf} from '../hooks/file.js';
import {pathsTouched, planHooks} from '../hooks/install.js';
import {
	arePrivate, findHookSite, missingHooks, type HookSite,
} from '../hooks/site.js';
import {hookNames} from '../hooks/text.js';
import {initialize} from '../init.js';
import {readReceipt, receiptPath} from '../receipt.js';
import {shownPath} from '../shown-path.js';
import {fine, type Finding} from './finding.js';

type HooksToWrite = {
	/** `absent` hooks were never installed, `displaced` ones were and have gone, `outdated` ones have another block. */
	kind: 'absent' | 'displaced' | 'outdated';
	names: string[];
	/** Writing them would change tracked or global files. */
	isShared: boolean;
};

export type HooksState
	= | {kind: 'active' | 'off'}
		| {kind: 'damaged'; problem: string; hint: string | undefined}
		| {kind: 'disabled'; files: string[]}
		| HooksToWrite;

/** Whether `init` has run here. Its receipt may be gone, and hooks in a tracked folder come with any clone. */
export async function isInitialised(repository: Repository): Promise<boolean> {
	if (exists(receiptPath(repository))) {
		return true;
	}

	const site = await findHookSite(repository, {canShare: false});
	if (!site) {
		return false;
	}

	const ours = hookNames.map(name => path.join(site.folder, name)).filter(file => placementOf(file) !== undefined);
	return ours.length > 0 && arePrivate(repository, ours);
}

async function readSiteState(repository: Repository, site: HookSite): Promise<HooksState> {
	const changes = await planHooks(site);
	const missing = missingHooks(site);
	if (changes.length === 0) {
		const files = missing.map(name => path.join(site.folder, name)).filter(file => !isExecutable(file));
		return files.length > 0 ? {kind: 'disabled', files} : {kind: 'active'};
	}

	const isShared = !await arePrivate(repository, pathsTouched(site, changes));
	if (missing.length === 0) {
		return {kind: 'outdated', names: changes.map(({name}) => name), isShared};
	}

	const wereInstalled = readReceipt(repository).hasHooks || missing.length < site.names.length;
	return {kind: wereInstalled ? 'displaced' : 'absent', names: missing, isShared};
}

export async function readHooksState(repository: Repository): Promise<HooksState> {
	const site = await findHookSite(repository, {canShare: false});
	if (!site) {
		return {kind: 'off'};
	}

	try {
		return await readSiteState(repository, site);
	} catch (error) {
		if (error instanceof Failure) {
			return {kind: 'damaged', problem: error.message, hint: error.bare.hint};
		}

		throw error;
	}
}

const check = 'hooks';

const hooksFinding = (level: Finding['level'], summary: string, remedy: string): Finding => ({
	check,
	level,
	summary,
	cost: 'Commits of unwrapped agents go unrecorded, and notes follow a rewrite late. No work is lost.',
	remedy: [remedy],
});

async function checkDisplacedOrOutdated(project: Project, {kind, names, isShared}: HooksToWrite): Promise<Finding> {
	const level = kind === 'displaced' ? 'fault' : 'warning';
	const summary = `${kind}: ${names.join(', ')}`;
	if (isShared) {
		return hooksFinding(level, summary, 'git ait init --shared');
	}

	if (!await isInitialised(project.repository)) {
		return hooksFinding(level, summary, 'git ait init');
	}

	return {...hooksFinding(level, summary, 'git ait repair'), fix: async () => initialize(project, {canShare: false})};
}

export async function checkHooks(project: Project): Promise<Finding> {
	const {repository} = project;
	const state = await readHooksState(repository);
	switch (state.kind) {
		case 'active': {
			return fine(check, 'in place');
		}

		case 'off': {
			const remedy = 'git config --unset core.hooksPath && git ait init';
			return hooksFinding('note', 'turned off by core.hooksPath', remedy);
		}

		case 'damaged': {
			return hooksFinding('fault', state.problem, state.hint ?? 'git ait init');
		}

		case 'disabled': {
			const files = state.files.map(file => shownPath(repository, file)).join(', ');
			const remedy = 'chmod +x each, unless you turned it off on purpose.';
			return hooksFinding('warning', `not executable: ${files}`, remedy);
		}

		case 'absent': {
			return state.isShared
				? hooksFinding('note', 'not installed; the hooks folder is tracked or shared', 'git ait init --shared')
				: hooksFinding('warning', 'not installed', 'git ait init');
		}

		case 'displaced':
		case 'outdated': {
			return checkDisplacedOrOutdated(project, state);
		}
	}
}
