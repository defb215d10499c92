import type {Settings} from '../config/settings.js';
import {openRepository, statePath, type Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {describeUnreadable, findAttempt} from '../store/lookup.js';
import {wasForgotten, type Unreadable} from '../store/records/record.js';
import {openStore, type Store} from '../store/store.js';
import {mendModes} from '../system/terminal/modes.js';

/** Told of progress and warnings, in plain text. The core itself never prints. */
export type Notify = (message: string) => void;

/** What every use case works on. */
export type Project = {
	repository: Repository;
	store: Store;
	notify: Notify;
	/** If given, it is told of each setup or check command, whose output is then only recorded. */
	onStep?: Notify;
	/** Read on first use, so that a mistake in the settings never stands between people and their history. */
	settings: () => Promise<Settings>;
};

export const modesFolder = (repository: Repository) => statePath(repository, 'terminals');

/** Opens the repository around the current folder, first mending what a prune or a crash left undone. */
export async function openProject(notify: Notify): Promise<Project> {
	const repository = await openRepository();
	mendModes(modesFolder(repository));
	let settings: Promise<Settings> | undefined;
	const project: Project = {
		repository,
		store: await openStore(repository),
		notify,
		async settings() {
			settings ??= import('../config/settings.js').then(async ({loadSettings}) => {
				const loaded = await loadSettings(repository, notify);
				project.store.redactor.learnPatterns(loaded.redact);
				return loaded;
			});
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

export function warnOfUnreadable({notify}: Project, unreadable: readonly Unreadable[]): void {
	for (const record of unreadable.filter(({problem}) => problem !== wasForgotten)) {
		notify(`${describeUnreadable(record)} Skipped.`);
	}
}
