import path from 'node:path';
import {exists, readText} from '../../system/files/read.js';
import type {Checkout} from '../repository.js';
import {gitFields, gitSucceedsSync, type Place} from '../run.js';
import {refreshIndex} from './update-index.js';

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
	/** How many commits the upstream has that HEAD lacks. */
	behind: number;
	entries: StatusEntry[];
};

// How many space-separated fields come before the path, by kind of line: changed, unmerged or untracked.
const fieldsBeforePath: Record<string, number> = {1: 8, u: 10, '?': 1};

function parseEntry(line: string): StatusEntry {
	const fields = line.split(' ');
	// `state` is a letter for the index and one for the file, each a dot if there is no change.
	// `submodule` has an M if the submodule has modified files, and a U if it has untracked ones.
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
	const format = ['--porcelain=v2', '-z', '--branch', '--no-renames'];
	const scope = [`--untracked-files=${untracked}`, '--ignore-submodules=none'];
	const lines = await gitFields(place, ['status', ...format, ...scope]);
	const header = (name: string) => {
		const prefix = `# branch.${name} `;
		return lines.find(line => line.startsWith(prefix))?.slice(prefix.length);
	};

	// Such as `+1 -2`, for one ahead and two behind.
	const [, behind = '0'] = header('ab')?.split(' -') ?? [];
	return {
		head: header('oid') === '(initial)' ? undefined : header('oid'),
		branch: header('head') === '(detached)' ? undefined : header('head'),
		upstream: header('upstream'),
		behind: Number(behind),
		entries: lines.filter(line => !line.startsWith('#')).map(line => parseEntry(line)),
	};
}

/** Paths whose file differs from the index. */
export async function listEdited(place: Place): Promise<string[]> {
	await refreshIndex(place);
	return gitFields(place, ['diff-files', '-z', '--name-only', '--ignore-submodules']);
}

/** What each command leaves in the git folder while it is stopped. The first that is there counts. */
const operationFiles = [
	{file: 'rebase-merge', operation: 'rebase'},
	{file: 'rebase-apply/applying', operation: 'am'},
	{file: 'rebase-apply', operation: 'rebase'},
	{file: 'MERGE_HEAD', operation: 'merge'},
	{file: 'CHERRY_PICK_HEAD', operation: 'cherry-pick'},
	{file: 'REVERT_HEAD', operation: 'revert'},
	{file: 'sequencer', operation: 'cherry-pick'},
	{file: 'BISECT_LOG', operation: 'bisect'},
];

const refsInReftable = new Set(['CHERRY_PICK_HEAD', 'REVERT_HEAD']);

/** With reftable some are not files. Git is asked only if there is a message, as a stopped pick leaves. */
function isLeftIn(checkout: Checkout, name: string): boolean {
	const hasFile = (file: string) => exists(path.join(checkout.gitDirectory, file));
	return refsInReftable.has(name) && hasFile('reftable')
		? hasFile('MERGE_MSG') && gitSucceedsSync(checkout, ['rev-parse', '--quiet', '--verify', name])
		: hasFile(name);
}

/** The git command that has stopped halfway in this checkout, if any. */
export const operationInProgress = (checkout: Checkout): string | undefined =>
	operationFiles.find(({file}) => isLeftIn(checkout, file))?.operation;

/** `git revert --no-commit` leaves `REVERT_HEAD` behind even when it has done all that it was asked to. */
export function isCleanRevert(checkout: Checkout): boolean {
	const inGitFolder = (file: string) => path.join(checkout.gitDirectory, file);
	return operationInProgress(checkout) === 'revert'
		&& !exists(inGitFolder('sequencer'))
		&& !/^\S+ Conflicts:$/mu.test(readText(inGitFolder('MERGE_MSG')) ?? '');
}
