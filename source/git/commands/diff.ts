import type {Readable} from 'node:stream';
import {pagesOf} from '../../system/lists.js';
import {decodeBytes} from '../../system/text/bytes.js';
import {modes} from '../objects/formats.js';
import {parsePatch, type FilePatch} from '../patch/parse.js';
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

/** A changed file with its two entries. For a rename, `before` is the entry at the previous path. */
export type DetailedChange = {file: FileChange; before: Entry; after: Entry};

/** Two commits or trees. */
type Range = {from: string; to: string};

type LimitedText = {text: string; isTruncated: boolean};

export const isPresent = (entry: Entry) => entry.mode !== modes.absent;

/** Paths are pathspecs here, so each may be a glob or begin with `:(literal)`. */
const globsFor = (paths: readonly string[]) =>
	paths.length > 0 ? {environment: {GIT_LITERAL_PATHSPECS: undefined}} : {};

/** Hands out, in turn, the fields that git printed with `-z`. */
class FieldReader {
	#index = 0;

	constructor(private readonly fields: readonly string[]) {}

	/** Whether an entry of the `--raw` format comes next. */
	get isAtRawEntry(): boolean {
		return this.fields[this.#index]?.startsWith(':') ?? false;
	}

	take(): string {
		const field = this.fields[this.#index++];
		if (field === undefined) {
			throw new Error('Git\'s list of changed files ends in the middle of an entry.');
		}

		return field;
	}
}

/** Reads `:MODE MODE ID ID STATUS`. The status of a rename is `R` and a score. */
function parseRawEntry(field: string): {before: Entry; after: Entry; statusLetter: string} {
	const [beforeMode, afterMode, beforeOid, afterOid, status] = field.slice(':'.length).split(' ');
	if (!beforeMode || !afterMode || !beforeOid || !afterOid || !status) {
		throw new Error(`Git described a changed file as "${field}".`);
	}

	return {
		before: {mode: beforeMode, oid: beforeOid},
		after: {mode: afterMode, oid: afterOid},
		statusLetter: status.charAt(0),
	};
}

const statusNames: Record<string, string> = {A: 'added', D: 'deleted', R: 'renamed'};

function takeChange(fields: FieldReader): DetailedChange {
	const {before, after, statusLetter} = parseRawEntry(fields.take());
	const status = statusNames[statusLetter] ?? 'modified';
	if (status === 'renamed') {
		const previousPath = fields.take();
		return {file: {path: fields.take(), status, previousPath}, before, after};
	}

	return {file: {path: fields.take(), status}, before, after};
}

function withLineCounts(file: FileChange, fields: FieldReader): FileChange {
	const [additions, deletions] = fields.take().split('\t');
	if (file.status === 'renamed') {
		// Its two names come again, as fields of their own.
		fields.take();
		fields.take();
	}

	const isBinary = additions === '-';
	return isBinary ? file : {...file, additions: Number(additions), deletions: Number(deletions)};
}

/** What changed between two commits or trees, with renames and line counts. */
export async function detailedChanges(
	place: Place,
	from: string,
	to: string,
	paths: readonly string[] = [],
): Promise<DetailedChange[]> {
	if (from === to) {
		return [];
	}

	const flags = ['-r', '-z', '-M', '--raw', '--numstat', '--ignore-submodules=none'];
	const command = ['diff-tree', ...flags, from, to, '--', ...paths];
	const fields = new FieldReader(await gitFields(place, command, globsFor(paths)));
	const changes: DetailedChange[] = [];
	while (fields.isAtRawEntry) {
		changes.push(takeChange(fields));
	}

	// The counts follow all the entries, in the same order.
	return changes.map(change => ({...change, file: withLineCounts(change.file, fields)}));
}

export async function changedFiles(...request: Parameters<typeof detailedChanges>): Promise<FileChange[]> {
	const changes = await detailedChanges(...request);
	return changes.map(({file}) => file);
}

function parseEntryChanges(output: readonly string[]): EntryChange[] {
	const fields = new FieldReader(output);
	const changes: EntryChange[] = [];
	while (fields.isAtRawEntry) {
		const {before, after} = parseRawEntry(fields.take());
		changes.push({path: fields.take(), before, after});
	}

	return changes;
}

const rawFormat = ['-z', '--raw', '--no-renames', '--no-abbrev', '--ignore-submodules=none'];

export async function changedEntries(
	place: Place,
	from: string,
	to: string,
	pathspecs: readonly string[] = [],
): Promise<EntryChange[]> {
	if (from === to) {
		return [];
	}

	const command = ['diff-tree', '-r', ...rawFormat, from, to, '--', ...pathspecs];
	return parseEntryChanges(await gitFields(place, command, globsFor(pathspecs)));
}

/** How the index differs from a tree. */
export async function stagedEntries(place: Place, tree: string): Promise<EntryChange[]> {
	return parseEntryChanges(await gitFields(place, ['diff-index', '--cached', ...rawFormat, tree, '--']));
}

/** Every path that any commit in the range adds, changes or deletes. */
export async function pathsTouched(place: Place, base: string, head: string): Promise<Set<string>> {
	const flags = ['-z', '-m', '--format=', '--name-only', '--no-renames', '--no-show-signature', '--no-relative'];
	return new Set(await gitFields(place, ['log', ...flags, head, `^${base}`, '--']));
}

/** The line before each commit in what `readPatches` gives. */
export const commitSeparator = '\u0001';

const logPatchFlags = [
	'--format=%x01%n%w(0,1,1)%B',
	'--patch',
	'--root',
	'--encoding=UTF-8',
	'--unified=0',
	'--text',
	'--diff-merges=first-parent',
	'--no-color',
	'--no-ext-diff',
	'--no-textconv',
	'--no-show-signature',
	'--no-relative',
	'--no-prefix',
	'--find-renames',
];

const plainNames = ['core.quotePath=false'];

/**
Each commit's message and changed lines, with no context, whatever the user's diff settings and attributes say. The
message is indented by one space, so that none of its lines passes for part of a patch.
*/
export async function readPatches(place: Place, base: string, head: string, maxBytes: number): Promise<LimitedText> {
	const command = ['log', ...logPatchFlags, head, `^${base}`, '--'];
	const {stdout, isTruncated} = await runGit(place, command, {maxBytes, config: plainNames});
	return {text: stdout.toString(), isTruncated};
}

export const wordDiffModes = ['plain', 'color', 'porcelain', 'none'] as const;

export type PatchOptions = {
	format: 'patch' | 'stat' | 'name-only';
	paths: readonly string[];
	ignoresSpace?: boolean;
	wordDiff?: typeof wordDiffModes[number];
};

/** Streams a diff. Unless it is by words, `git apply` takes it. With `binary`, it holds changes to binary files too. */
export function streamDiff(
	place: Place,
	{from, to}: Range,
	{format, paths, binary, ignoresSpace, wordDiff}: PatchOptions & {binary: boolean},
): {output: Readable; exitCode: Promise<number>} {
	const flags = [
		format === 'patch' && binary && !wordDiff ? '--binary' : `--${format}`,
		...(ignoresSpace ? ['--ignore-all-space'] : []),
		...(wordDiff ? [`--word-diff=${wordDiff}`] : []),
	];
	const command = ['diff-tree', '-r', '-M', '--ignore-submodules=none', ...flags, from, to, '--', ...paths];
	const child = startGit(place, command, {config: plainNames, ...globsFor(paths)}, ['ignore', 'pipe', 'inherit']);
	if (!child.stdout) {
		throw new Error('Git was started without a pipe for its output.');
	}

	return {output: child.stdout, exitCode: finished(child)};
}

/** The start of a diff as text: as many whole lines as fit into `maxBytes`. */
export async function readDiff(place: Place, {from, to}: Range, maxBytes: number): Promise<LimitedText> {
	const command = ['diff-tree', '-r', '-M', '--patch', '--ignore-submodules=none', from, to, '--'];
	const {stdout, isTruncated} = await runGit(place, command, {maxBytes, config: plainNames});
	const text = stdout.toString();
	return {text: isTruncated ? text.slice(0, text.lastIndexOf('\n') + 1) : text, isTruncated};
}

const maxPatchBytes = 32 * 1024 * 1024;
const patchFlags = ['--patch', '--unified=3', '--find-renames', '--ignore-submodules=all'];

async function readFilePatches(place: Place, command: string[]): Promise<FilePatch[]> {
	const config = [...plainNames, 'diff.suppressBlankEmpty=false'];
	const {stdout, isTruncated} = await runGit(place, command, {maxBytes: maxPatchBytes, config});
	return parsePatch(decodeBytes(stdout), isTruncated).files;
}

/** How the tracked files of a checkout differ from HEAD. Nothing is written. */
export const readUncommitted = async (place: Place) =>
	readFilePatches(place, ['diff-index', ...patchFlags, 'HEAD', '--']);

export const readFilePatchesBetween = async (place: Place, {from, to}: Range) =>
	readFilePatches(place, ['diff-tree', '-r', ...patchFlags, from, to, '--']);

/** For each of `paths` that is new and much like another of them, that other one. */
export async function readCopies(
	place: Place,
	{from, to}: Range,
	paths: readonly string[],
): Promise<Map<string, string>> {
	const flags = ['-r', '-z', '--name-status', '--find-copies', '--find-copies-harder', '--diff-filter=C'];
	const fields = await gitFields(place, ['diff-tree', ...flags, from, to, '--', ...paths]);
	// Each is three fields: its status, the original and the copy.
	return new Map(pagesOf(fields, 3).map(([, original = '', copy = '']) => [copy, original]));
}
