import type {Settings} from '../config/settings.js';
import {statePath, type Repository} from '../git/repository.js';
import {describeUnreadable} from '../store/lookup.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';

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

export function warnOfUnreadable({notify}: Project, unreadable: readonly Unreadable[]): void {
	for (const record of unreadable.filter(({kind}) => kind !== 'forgotten')) {
		notify(`${describeUnreadable(record)} Skipped.`);
	}
}
