// The settings that a command works with: the repository's file over the user's, over the defaults.
//
// settings-file.ts  finds the two files, with cosmiconfig as explorer.ts sets it up
// schema.ts         says what they may hold, and validate.ts what is wrong with one
// trust.ts          holds back what could run code until the user approves it
// default-root.ts   says where workspaces go
// user-file.ts      reads any text that a person wrote, and user-data.ts parses it as YAML or JSON
// yaml/             reads the commands and prompts in YAML as their writer meant them
import os from 'node:os';
import path from 'node:path';
import type {Repository} from '../git/repository.js';
import type {CustomAdapter} from './adapter-schema.js';
import {allowedValue} from './allowed-value.js';
import {defaultRoot} from './default-root.js';
import type {FileSettings} from './schema.js';
import {secretPatterns} from './secret-pattern.js';
import {readRepositorySettings, readUserSettings} from './settings-file.js';
import {guardedSettings, isTrusted, withoutGuarded} from './trust.js';
import type {Warn} from './user-file.js';

export type Settings = {
	adapters: Record<string, CustomAdapter>;
	/** Whether commits that land get an `Assisted-by` trailer. */
	assistedBy: boolean;
	check: string[];
	/** In bytes: the most that a hand-off recalls. */
	contextBudget: number;
	/** Run when an agent waits for a person. */
	notify?: string;
	redact: RegExp[];
	/** Exact values and patterns that look like secrets and are none. */
	redactAllow: Array<string | RegExp>;
	storePrompts: boolean;
	workspace: {
		/** Absolute. */
		root: string;
		copy: string[];
		keep: string[];
		/** Whether workspaces get copies of the checkout's installed dependencies. */
		dependencies: boolean;
		setup: string[];
		teardown: string[];
		serve?: string;
		env: Record<string, string>;
		maxFileSize: number;
	};
	/** Keys in the repository's settings that are ignored until `git ait trust`. */
	untrusted: string[];
};

export const defaultSettings = (repository: Repository): Settings => ({
	adapters: {},
	assistedBy: false,
	check: [],
	contextBudget: 6 * 1024,
	redact: [],
	redactAllow: [],
	storePrompts: true,
	workspace: {
		root: defaultRoot(repository),
		copy: ['.env*'],
		keep: [],
		dependencies: true,
		setup: [],
		teardown: [],
		env: {},
		maxFileSize: 25 * 1024 * 1024,
	},
	untrusted: [],
});

/** Either file can make records more private, and neither can undo the other. */
const privacyOf = (files: readonly FileSettings[]) => ({
	redact: files.flatMap(({redact}) => redact ?? []).flatMap(source => secretPatterns(source)),
	storePrompts: files.every(({storePrompts}) => storePrompts !== false),
});

type WorkspaceSettings = Settings['workspace'];

function mergeWorkspace(repository: Repository, user: FileSettings, own: FileSettings): WorkspaceSettings {
	const defaults = defaultSettings(repository).workspace;
	const pick = <Key extends keyof WorkspaceSettings>(key: Key) =>
		own.workspace?.[key] ?? user.workspace?.[key] ?? defaults[key];
	const root = pick('root').replace(/^~(?=\/|$)/u, () => os.homedir());
	return {
		root: path.resolve(repository.mainRoot, root),
		copy: pick('copy'),
		keep: pick('keep'),
		dependencies: pick('dependencies'),
		setup: pick('setup'),
		teardown: pick('teardown'),
		serve: pick('serve'),
		env: {...user.workspace?.env, ...own.workspace?.env},
		maxFileSize: pick('maxFileSize'),
	};
}

/** The repository's settings come from the main checkout, never from a workspace, where an agent could write them. */
export function loadSettings(repository: Repository, warn?: Warn): Settings {
	const user = readUserSettings(warn)?.settings ?? {};
	const ownFile = readRepositorySettings(repository.mainRoot, warn);
	const written = ownFile?.settings ?? {};

	const guarded = guardedSettings(written);
	const untrusted = isTrusted(repository, guarded) ? [] : guarded.map(([key]) => key);
	if (ownFile && untrusted.length > 0) {
		const file = path.relative(repository.mainRoot, ownFile.file);
		warn?.(`Ignoring ${untrusted.join(', ')} in ${file} until you approve: git ait trust`);
	}

	if (ownFile && written.notify) {
		const file = path.relative(repository.mainRoot, ownFile.file);
		warn?.(`Ignoring notify in ${file}: it counts only in your own settings.`);
	}

	const own = untrusted.length > 0 ? withoutGuarded(written) : written;
	const defaults = defaultSettings(repository);
	return {
		adapters: {...user.adapters, ...own.adapters},
		assistedBy: [own, user].some(file => file.assistedBy === true),
		check: own.check ?? user.check ?? defaults.check,
		contextBudget: own.contextBudget ?? user.contextBudget ?? defaults.contextBudget,
		notify: user.notify ?? undefined,
		...privacyOf([user, written]),
		redactAllow: [...user.redactAllow ?? [], ...own.redactAllow ?? []].flatMap(entry => allowedValue(entry) ?? []),
		workspace: mergeWorkspace(repository, user, own),
		untrusted,
	};
}
