import type {Settings} from '../config/settings.js';
import {openRepository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {findAttempt} from '../store/lookup.js';
import {openStore} from '../store/store.js';
import {mendModes} from '../system/terminal/modes.js';
import {modesFolder, type Notify, type Project} from './project.js';

export type OpenOptions = {
	/** Gives no warning of settings that await `git ait trust`, for a caller that reports them itself. */
	isQuietOnTrust?: boolean;
};

/** Opens the repository around the current folder, first mending what a prune or a crash left undone. */
export async function openProject(notify: Notify, {isQuietOnTrust}: OpenOptions = {}): Promise<Project> {
	const repository = await openRepository();
	mendModes(modesFolder(repository));
	const store = await openStore(repository);

	async function readSettings(): Promise<Settings> {
		const {loadSettings} = await import('../config/settings.js');
		return loadSettings(repository, isQuietOnTrust ? undefined : notify);
	}

	let settings: Promise<Settings> | undefined;
	const project: Project = {
		repository,
		store,
		notify,
		async settings() {
			settings ??= readSettings();
			return settings;
		},
	};
	if (project.store.pending.size > 0) {
		const {settleCutOffMoves} = await import('./landing/journal.js');
		await settleCutOffMoves(project);
	}

	return project;
}

export async function openAttempt(name: string, notify: Notify): Promise<{project: Project; attempt: Attempt}> {
	const project = await openProject(notify);
	return {project, attempt: await findAttempt(project.store, name)};
}
