// A repository's settings can run code and move data, so those that do need the user's approval. It is kept outside
// the repository, for one checkout and one exact set of values.
import {createHash} from 'node:crypto';
import path from 'node:path';
import type {Repository} from '../git/repository.js';
import {readText} from '../system/files/read.js';
import {remove, writeAtomically} from '../system/files/write.js';
import {xdgDirectory} from '../system/files/xdg.js';
import type {FileSettings} from './schema.js';

export type Guarded = Array<[key: string, value: unknown]>;

const guardedWorkspaceKeys = ['root', 'copy', 'setup', 'teardown', 'env'] as const;

/** The settings that need approval, by dotted key. */
export function guardedSettings({adapters, check, workspace}: FileSettings): Guarded {
	const all: Guarded = [['adapters', adapters], ['check', check], ...guardedWorkspaceKeys.map((key): Guarded[number] => [`workspace.${key}`, workspace?.[key]])];
	return all.filter(([, value]) => value !== undefined && value !== null);
}

export const withoutGuarded = ({contextBudget, workspace}: FileSettings): FileSettings => ({contextBudget, workspace: {keep: workspace?.keep, maxFileSize: workspace?.maxFileSize}});

const digest = (text: string) => createHash('sha256').update(text).digest('hex');
const approvalFile = ({mainRoot}: Repository) => path.join(xdgDirectory('XDG_STATE_HOME'), 'trust', digest(mainRoot));
const approval = ({mainRoot}: Repository, guarded: Guarded) => `${digest(JSON.stringify(guarded))} ${mainRoot}\n`;

export const isTrusted = (repository: Repository, guarded: Guarded) => guarded.length === 0 || readText(approvalFile(repository)) === approval(repository, guarded);

export function grantTrust(repository: Repository, guarded: Guarded): void {
	writeAtomically(approvalFile(repository), approval(repository, guarded), 0o600);
}

export function revokeTrust(repository: Repository): void {
	remove(approvalFile(repository));
}
