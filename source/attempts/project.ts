// The life of an attempt. Everything in this folder works on a `Project`, which open-project.ts makes.
//
//   run/            runs a command in a workspace, for the first time or again
//   capture/        turns what is in a workspace into the attempt's commits and checkpoints
//   shared-state/   watches the stash, config, hooks and branches, which all worktrees share
//   conversation/   reads an agent's transcript into the record
//   in-place/       records an agent that commits in the user's own checkout
//   review/         comments on lines, picking part of a change, and what is new since the last look
//   landing/        apply, promote, rebase and undo
//   recovery/       recover, rewind, and rebuilding a lost workspace
//   cleanup/        discard, and removing what is no longer needed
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

/** Where a run notes its terminal's modes, so that the next command can restore them after a crash. */
export const modesFolder = (repository: Repository) => statePath(repository, 'terminals');

export function warnOfUnreadable({notify}: Project, unreadable: readonly Unreadable[]): void {
	for (const record of unreadable.filter(({kind}) => kind !== 'forgotten')) {
		notify(`${describeUnreadable(record)} Skipped.`);
	}
}
