// A repository's settings can run code and move data, so those that do need the user's approval. It is kept outside
// the repository, for one checkout and one exact set of values.
import path from 'node:path';
import type {Repository} from '../git/repository.js';
import {readText} from '../system/files/read.js';
import {remove, writeAtomically} from '../system/files/write.js';
import {xdgDirectory} from '../system/files/xdg.js';
import {sha256} from '../system/hash.js';
import type {FileSettings} from './schema.js';

/** Settings that need approval, as entries under their dotted keys. An approval is a hash of exactly this list. */
export type Guarded = Array<[key: string, value: unknown]>;

const guardedWorkspaceKeys = ['root', 'copy', 'setup', 'teardown', 'env', 'serve'] as const;

export function guardedSettings({adapters, check, redactAllow, workspace}: FileSettings): Guarded {
	const inWorkspace: Guarded = guardedWorkspaceKeys.map(key => [`workspace.${key}`, workspace?.[key]]);
	const all: Guarded = [['adapters', adapters], ['check', check], ['redactAllow', redactAllow], ...inWorkspace];
	return all.filter(([, value]) => value !== undefined && value !== null);
}

/** The settings that are harmless from anyone. */
export const withoutGuarded = ({assistedBy, contextBudget, workspace}: FileSettings): FileSettings => ({
	assistedBy,
	contextBudget,
	workspace: {keep: workspace?.keep, maxFileSize: workspace?.maxFileSize},
});

const approvalFile = ({mainRoot}: Repository) => path.join(xdgDirectory('XDG_STATE_HOME'), 'trust', sha256(mainRoot));
const approval = ({mainRoot}: Repository, guarded: Guarded) => `${sha256(JSON.stringify(guarded))} ${mainRoot}\n`;

export const isTrusted = (repository: Repository, guarded: Guarded) =>
	guarded.length === 0 || readText(approvalFile(repository)) === approval(repository, guarded);

export function grantTrust(repository: Repository, guarded: Guarded): void {
	writeAtomically(approvalFile(repository), approval(repository, guarded), 0o600);
}

export function revokeTrust(repository: Repository): void {
	remove(approvalFile(repository));
}
