import os from 'node:os';
import path from 'node:path';
import type {Repository} from '../git/repository.js';
import type {CustomAdapter} from './adapter-schema.js';
import {secretPattern, type FileSettings} from './schema.js';
import {readRepositorySettings, readUserSettings} from './settings-file.js';
import {guardedSettings, isTrusted, withoutGuarded} from './trust.js';

export type Settings = {
	adapters: Record<string, CustomAdapter>;
	check: string[];
	/** In bytes: the most that a hand-off recalls. */
	contextBudget: number;
	redact: RegExp[];
	storePrompts: boolean;
	workspace: {
		/** Absolute. */
		root: string;
		copy: string[];
		keep: string[];
		setup: string[];
		teardown: string[];
		env: Record<string, string>;
		maxFileSize: number;
	};
	/** Keys in the repository's settings that are ignored until `git ait trust`. */
	untrusted: string[];
};

export const defaultSettings = ({mainRoot}: Repository): Settings => ({
	adapters: {},
	check: [],
	contextBudget: 6 * 1024,
	redact: [],
	storePrompts: true,
	workspace: {
		root: path.join(mainRoot, '.ait', 'worktrees'), copy: ['.env*'], keep: [], setup: [], teardown: [], env: {}, maxFileSize: 25 * 1024 * 1024,
	},
	untrusted: [],
});

/** Either file can make records more private, and neither can undo the other. */
const privacyOf = (files: readonly FileSettings[]) => ({
	redact: files.flatMap(({redact}) => redact ?? []).map(source => secretPattern(source)),
	storePrompts: files.every(({storePrompts}) => storePrompts !== false),
});

/** The repository's settings over the user's. They come from the main checkout, never from a workspace. */
export async function loadSettings(repository: Repository, warn?: (message: string) => void): Promise<Settings> {
	const [user, own] = await Promise.all([readUserSettings(), readRepositorySettings(repository.mainRoot)]);
	const guarded = guardedSettings(own?.settings ?? {});
	const untrusted = isTrusted(repository, guarded) ? [] : guarded.map(([key]) => key);
	if (own && untrusted.length > 0) {
		warn?.(`Ignoring ${untrusted.join(', ')} in ${path.relative(repository.mainRoot, own.file)} until you approve: git ait trust`);
	}

	const upper = own && (untrusted.length > 0 ? withoutGuarded(own.settings) : own.settings);
	const lower = user?.settings;
	const defaults = defaultSettings(repository);
	const top = <Key extends 'check' | 'contextBudget'>(key: Key) => upper?.[key] ?? lower?.[key] ?? defaults[key];
	const pick = <Key extends keyof Settings['workspace']>(key: Key) => upper?.workspace?.[key] ?? lower?.workspace?.[key] ?? defaults.workspace[key];
	return {
		adapters: {...lower?.adapters, ...upper?.adapters},
		check: top('check'),
		contextBudget: top('contextBudget'),
		...privacyOf([user, own].flatMap(file => file?.settings ?? [])),
		workspace: {
			root: path.resolve(repository.mainRoot, pick('root').replace(/^~(?=\/|$)/u, () => os.homedir())),
			copy: pick('copy'),
			keep: pick('keep'),
			setup: pick('setup'),
			teardown: pick('teardown'),
			env: {...lower?.workspace?.env, ...upper?.workspace?.env},
			maxFileSize: pick('maxFileSize'),
		},
		untrusted,
	};
}
