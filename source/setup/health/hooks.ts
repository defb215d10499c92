import path from 'node:path';
import type {Project} from '../../attempts/project.js';
import {statePath, type Repository} from '../../git/repository.js';
import {Failure} from '../../system/failure.js';
import {exists, isExecutable} from '../../system/files/read.js';
import {placementOf} from '../hooks/file.js';
import {pathsTouched, planHooks} from '../hooks/install.js';
import {arePrivate, findHookSite, missingHooks} from '../hooks/site.js';
import {hookNames} from '../hooks/text.js';
import {initialize} from '../init.js';
import {readReceipt} from '../receipt.js';
import {shownPath} from '../shown-path.js';
import {fine, type Finding} from './finding.js';

export type HooksState
	= | {kind: 'active' | 'off'}
		| {kind: 'damaged'; problem: string; hint: string | undefined}
		| {kind: 'absent' | 'displaced' | 'outdated'; names: string[]; isShared: boolean}
		| {kind: 'disabled'; files: string[]};

/** Whether `init` has run here. Its receipt may be gone, and hooks in a tracked folder come with any clone. */
export async function isInitialised(repository: Repository): Promise<boolean> {
	if (exists(statePath(repository, 'init.json'))) {
		return true;
	}

	const site = await findHookSite(repository, {canShare: false});
	const ours = site ? hookNames.map(name => path.join(site.folder, name)).filter(file => placementOf(file)) : [];
	return ours.length > 0 && arePrivate(repository, ours);
}

export async function readHooksState(repository: Repository): Promise<HooksState> {
	const site = await findHookSite(repository, {canShare: false});
	if (!site) {
		return {kind: 'off'};
	}

	try {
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

		return {kind: readReceipt(repository).hasHooks || missing.length < site.names.length ? 'displaced' : 'absent', names: missing, isShared};
	} catch (error) {
		if (error instanceof Failure) {
			return {kind: 'damaged', problem: error.message, hint: error.bare.hint};
		}

		throw error;
	}
}

const cost = 'Commits of unwrapped agents go unrecorded, and notes follow a rewrite late. No work is lost.';

export async function checkHooks(project: Project): Promise<Finding> {
	const {repository} = project;
	const state = await readHooksState(repository);
	const check = 'hooks';
	const finding = (level: Finding['level'], summary: string, remedy: string): Finding => ({
		check, level, summary, cost, remedy: [remedy],
	});
	switch (state.kind) {
		case 'active': {
			return fine(check, 'in place');
		}

		case 'off': {
			return finding('note', 'turned off by core.hooksPath', 'git config --unset core.hooksPath && git ait init');
		}

		case 'damaged': {
			return finding('fault', state.problem, state.hint ?? 'git ait init');
		}

		case 'disabled': {
			return finding('warning', `not executable: ${state.files.map(file => shownPath(repository, file)).join(', ')}`, 'chmod +x each, unless you turned it off on purpose.');
		}

		case 'absent': {
			return state.isShared ? finding('note', 'not installed; the hooks folder is tracked or shared', 'git ait init --shared') : finding('warning', 'not installed', 'git ait init');
		}

		case 'displaced':
		case 'outdated': {
			const canFix = !state.isShared && await isInitialised(repository);
			const found = finding(state.kind === 'displaced' ? 'fault' : 'warning', `${state.kind}: ${state.names.join(', ')}`, canFix ? 'git ait repair' : `git ait init${state.isShared ? ' --shared' : ''}`);
			return canFix ? {...found, fix: async () => initialize(project, {canShare: false})} : found;
		}
	}
}
