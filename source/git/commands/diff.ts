import {modes} from '../objects/formats.js';
import {
	finished, gitFields, runGit, startGit, type Place,
} from '../run.js';

export type FileChange = {
	path: string;
	/** `added`, `modified`, `deleted` or `renamed`. */
	status: string;
	previousPath?: string;
	/** Absent for a binary file. */
	additions?: number;
	deletions?: number;
};

export type Entry = {mode: string; oid: string};

/** One path whose entry differs between two trees. A side on which it does not exist has the mode `000000`. */
export type EntryChange = {path: string; before: Entry; after: Entry};

export const isPresent = (entry: Entry) => entry.mode !== modes.absent;

const statusNames: Record<string, string> = {A: 'added', D: 'deleted', R: 'renamed'};

/** What changed between two commits or trees, with renames and line counts. */
export async function changedFiles(place: Place, from: string, to: string, paths: readonly string[] = []): Promise<FileChange[]> {
	const fields = from === to ? [] : await gitFields(place, ['diff-tree', '-r', '-z', '-M', '--raw', '--numstat', '--ignore-submodules=none', from, to, '--', ...paths]);
	const files: FileChange[] = [];
	let index = 0;
	while (fields[index]?.startsWith(':')) {
		const status = statusNames[fields[index++]!.split(' ')[4]![0]!] ?? 'modified';
		const previous = status === 'renamed' ? {previousPath: fields[index++]!} : {};
		files.push({path: fields[index++]!, status, ...previous});
	}

	// The counts follow in the same order; a rename's two names come as fields of their own.
	return files.map(file => {
		const [additions, deletions] = fields[index]!.split('\t');
		index += file.status === 'renamed' ? 3 : 1;
		return additions === '-' ? file : {...file, additions: Number(additions), deletions: Number(deletions)};
	});
}

function parseRaw(fields: readonly string[]): EntryChange[] {
	return Array.from({length: fields.length / 2}, (_, index) => {
		const [beforeMode, afterMode, before, after] = fields[index * 2]!.slice(1).split(' ');
		return {path: fields[(index * 2) + 1]!, before: {mode: beforeMode!, oid: before!}, after: {mode: afterMode!, oid: after!}};
	});
}

const rawFormat = ['-z', '--raw', '--no-renames', '--no-abbrev', '--ignore-submodules=none'];

export const changedEntries = async (place: Place, from: string, to: string) =>
	parseRaw(from === to ? [] : await gitFields(place, ['diff-tree', '-r', ...rawFormat, from, to, '--']));

/** How the index differs from a tree. */
export const stagedEntries = async (place: Place, tree: string) =>
	parseRaw(await gitFields(place, ['diff-index', '--cached', ...rawFormat, tree, '--']));

/** Every path that any commit in the range adds, changes or deletes. */
export async function pathsTouched(place: Place, base: string, head: string): Promise<Set<string>> {
	return new Set(await gitFields(place, ['log', '-z', '-m', '--format=', '--name-only', '--no-renames', '--no-show-signature', '--no-relative', head, `^${base}`, '--']));
}

/** Each commit's message and changed lines, with no context, whatever the user's diff settings and attributes say. */
export async function readPatches(place: Place, base: string, head: string, maxBytes: number): Promise<{text: string; isTruncated: boolean}> {
	const format = ['--format=%x01%n%w(0,1,1)%B', '--patch', '--root', '--encoding=UTF-8', '--unified=0', '--text', '--diff-merges=first-parent', '--no-color', '--no-ext-diff', '--no-textconv', '--no-show-signature', '--no-relative', '--no-prefix', '--find-renames'];
	const {stdout, isTruncated} = await runGit(place, ['log', ...format, head, `^${base}`, '--'], {maxBytes, config: ['core.quotePath=false']});
	return {text: stdout.toString(), isTruncated};
}

export type PatchOptions = {format: 'patch' | 'stat' | 'name-only'; paths: readonly string[]};

/** Streams an uncoloured diff that `git apply` takes. With `binary`, it also holds changes to binary files. */
export function streamDiff(place: Place, range: {from: string; to: string}, {format, paths, binary}: PatchOptions & {binary: boolean}) {
	const shape = format === 'patch' && binary ? '--binary' : `--${format}`;
	const child = startGit(place, ['diff-tree', '-r', '-M', '--ignore-submodules=none', shape, range.from, range.to, '--', ...paths], {config: ['core.quotePath=false']}, ['ignore', 'pipe', 'inherit']);
	return {output: child.stdout!, exitCode: finished(child)};
}

/** The start of a diff as text, up to a size. */
export async function readDiff(place: Place, {from, to}: {from: string; to: string}, maxBytes: number): Promise<{text: string; isTruncated: boolean}> {
	const {stdout, isTruncated} = await runGit(place, ['diff-tree', '-r', '-M', '--patch', '--ignore-submodules=none', from, to, '--'], {maxBytes, config: ['core.quotePath=false']});
	const text = stdout.toString();
	return {text: isTruncated ? text.slice(0, text.lastIndexOf('\n') + 1) : text, isTruncated};
}
