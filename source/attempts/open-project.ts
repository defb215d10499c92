import type {Settings} from '../config/settings.js';
import {openRepository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {findAttempt} from '../store/find.js';
import {openStore} from '../store/store.js';
import {mendModes} from '../system/terminal/modes.js';
import {beginningOf} from './in-place/switch.js';
import {modesFolder, type Notify, type Project} from './project.js';

export type OpenOptions = {
	/** Gives no warning of settings that await `git ait trust`, for a caller that reports them itself. */
	isQuietOnTrust?: boolean;
	/** Does not read what is new in the conversations held in the user's checkouts. */
	skipsConversations?: boolean;
};

/** Opens the repository around the current folder, first mending what a prune or a crash left undone. */
export async function openProject(notify: Notify, options: OpenOptions = {}): Promise<Project> {
	const {isQuietOnTrust, skipsConversations} = options;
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

	if (!skipsConversations) {
		await readConversations(project);
	}

	return project;
}

/** Records what is new in the conversations held in the user's checkouts. It may replace the project's store. */
export async function readConversations(project: Project): Promise<void> {
	const since = beginningOf(project.repository);
	if (since !== undefined) {
		const {catchUp} = await import('./in-place/catch-up.js');
		await catchUp(project, since);
	}
}

export async function openAttempt(name: string, notify: Notify): Promise<{project: Project; attempt: Attempt}> {
	const project = await openProject(notify);
	return {project, attempt: await findAttempt(project.store, name)};
}
