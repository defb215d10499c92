import path from 'node:path';
import {exists} from '../../system/files/read.js';
import type {Checkout} from '../repository.js';
import {gitFields, type Place} from '../run.js';

export type StatusEntry = {
	/** A nested repository is one untracked entry that ends in a slash. */
	path: string;
	isUntracked: boolean;
	isStaged: boolean;
	/** The file differs from the index. */
	isEdited: boolean;
	isUnmerged: boolean;
	isDeleted: boolean;
	/** It is a submodule with uncommitted edits of its own. */
	hasEditsInside: boolean;
};

export type Status = {
	/** Absent before the first commit. */
	head: string | undefined;
	branch: string | undefined;
	upstream: string | undefined;
	behind: number;
	entries: StatusEntry[];
};

// How many space-separated fields come before the path, by kind of line.
const fieldsBeforePath: Record<string, number> = {1: 8, u: 10, '?': 1};

function parseEntry(line: string): StatusEntry {
	const fields = line.split(' ');
	const [kind = '', state = '', submodule = ''] = fields;
	const isUntracked = kind === '?';
	return {
		path: fields.slice(fieldsBeforePath[kind]).join(' '),
		isUntracked,
		isStaged: !isUntracked && !state.startsWith('.'),
		isEdited: isUntracked || !state.endsWith('.'),
		isUnmerged: kind === 'u',
		isDeleted: kind === '1' && state.endsWith('D'),
		hasEditsInside: !isUntracked && /[MU]/u.test(submodule),
	};
}

/** Reads the state of a checkout without writing to it, whatever the user's status settings are. */
export async function readStatus(place: Place, untracked: 'all' | 'normal' | 'no' = 'all'): Promise<Status> {
	const lines = await gitFields(place, ['status', '--porcelain=v2', '-z', '--branch', '--no-renames', `--untracked-files=${untracked}`, '--ignore-submodules=none']);
	const header = (name: string) => lines.find(line => line.startsWith(`# branch.${name} `))?.slice(name.length + 10);
	return {
		head: header('oid') === '(initial)' ? undefined : header('oid'),
		branch: header('head') === '(detached)' ? undefined : header('head'),
		upstream: header('upstream'),
		behind: Number(header('ab')?.split(' -')[1] ?? 0),
		entries: lines.filter(line => !line.startsWith('#')).map(line => parseEntry(line)),
	};
}

const operationFiles = [
	['rebase-merge', 'rebase'],
	['rebase-apply/applying', 'am'],
	['rebase-apply', 'rebase'],
	['MERGE_HEAD', 'merge'],
	['CHERRY_PICK_HEAD', 'cherry-pick'],
	['REVERT_HEAD', 'revert'],
	['sequencer', 'cherry-pick'],
	['BISECT_LOG', 'bisect'],
] as const;

/** The git command that has stopped halfway in this checkout, if any. */
export const operationInProgress = ({gitDirectory}: Checkout): string | undefined =>
	operationFiles.find(([file]) => exists(path.join(gitDirectory, file)))?.[1];

/** Everything on disk that the index lacks, ignored or not. A wholly untracked folder is one entry, ending in a slash. */
export const listUntracked = async (place: Place) => gitFields(place, ['ls-files', '-z', '--others', '--directory']);

/** Like `listUntracked`, but only what is ignored. */
export const listIgnored = async (place: Place) => gitFields(place, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);

/** Those of `paths` that the index lacks, by whether they are ignored. */
export async function listNotTracked(place: Place, paths: readonly string[]): Promise<{ignored: string[]; untracked: string[]}> {
	const list = async (...flags: string[]) => paths.length === 0 ? [] : gitFields(place, ['ls-files', '-z', '--others', '--exclude-standard', ...flags, '--', ...paths]);
	const [ignored, untracked] = await Promise.all([list('--ignored'), list()]);
	return {ignored, untracked};
}
