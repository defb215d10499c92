// The one parser of patches. Nothing outside this folder knows how git spells them.
//
//   lines.ts            what kind of line each is; enough for those that colour or scan a patch as it comes
//   parse.ts            a patch as files and hunks
//   quoted-names.ts     git's quoting of odd file names
//   commit-patches.ts   the patches of many commits, from one git process
//   added-ranges.ts     the numbers of the lines that commits add
import {Buffer} from 'node:buffer';
import {encodeText} from '../../system/text/bytes.js';
import {
	combinedFileStart, createLineClassifier, kindInHunk, parentCountOf, plainFileStart, type HunkLineKind,
} from './lines.js';
import {unquote} from './quoted-names.js';

export type Hunk = {
	/** As in `@@ -1,3 +1,4 @@`. */
	range: string;
	/** The rest of that line, where git names the enclosing function. */
	heading: string;
	oldStart: number;
	newStart: number;
	/** More than 1 in the patch of a merge. */
	parentCount: number;
	/** As git printed them, signs included. A patch may have millions, so `linesOf` takes them apart only on demand. */
	rows: string[];
};

export type FilePatch = {
	path: string;
	status: 'added' | 'modified' | 'deleted' | 'renamed';
	previousPath?: string;
	/** Both are present only when the mode changed. */
	previousMode?: string;
	mode?: string;
	isBinary: boolean;
	additions: number;
	deletions: number;
	/**
	The headers that tell of a change other than to lines: of mode, existence, name or binary content.
	They are kept word for word, since stored fingerprints are made from them.
	*/
	changeHeaders: string[];
	hunks: Hunk[];
};

/** `isTruncated` says that git was stopped at a limit, and the last file may lack lines. */
export type Patch = {files: FilePatch[]; isTruncated: boolean};

/** Each number is absent if that version of the file lacks the line. In a merge, only `newNumber` is reliable. */
export type HunkLine = {kind: HunkLineKind; text: string; oldNumber: number | undefined; newNumber: number | undefined};

/** `hasPrefixes` is false for a patch that was made with `--no-prefix`, whose names lack `a/` and `b/`. */
export type PatchFormat = {hasPrefixes: boolean};

function pathIn(fileStart: string, {hasPrefixes}: PatchFormat): string {
	if (fileStart.startsWith(combinedFileStart)) {
		return unquote(fileStart.slice(combinedFileStart.length));
	}

	// Names may hold spaces, but the two are of one length. If they are not, a `rename to` header follows.
	const names = fileStart.slice(plainFileStart.length);
	const second = unquote(names.slice((names.length + 1) / 2));
	return hasPrefixes ? second.slice('b/'.length) : second;
}

const emptyFile = (path: string): FilePatch => ({
	path, status: 'modified', isBinary: false, additions: 0, deletions: 0, changeHeaders: [], hunks: [],
});

type HeaderRule = {start: string; isChange: boolean; read: (value: string) => Partial<FilePatch>};

const headerRules: HeaderRule[] = [
	{start: 'new file mode ', isChange: true, read: () => ({status: 'added'})},
	{start: 'deleted file mode ', isChange: true, read: () => ({status: 'deleted'})},
	{start: 'old mode ', isChange: false, read: previousMode => ({previousMode})},
	{start: 'new mode ', isChange: true, read: mode => ({mode})},
	{start: 'rename from ', isChange: true, read: name => ({status: 'renamed', previousPath: unquote(name)})},
	{start: 'rename to ', isChange: false, read: name => ({path: unquote(name)})},
	{start: 'Binary files ', isChange: false, read: () => ({isBinary: true})},
];

function readHeader(file: FilePatch, header: string, previousLine: string): void {
	const rule = headerRules.find(({start}) => header.startsWith(start));
	if (!rule) {
		return;
	}

	Object.assign(file, rule.read(header.slice(rule.start.length)));
	if (rule.isChange) {
		file.changeHeaders.push(header);
	}

	// All that tells one binary change from another is the blob ids, in the line before `Binary files`.
	if (file.isBinary && previousLine.startsWith('index ')) {
		file.changeHeaders.push(previousLine);
	}
}

const hunkStartPattern = /^(?<range>@@+ -(?<oldStart>\d+)[^+]* \+(?<newStart>\d+)\S* @@+)(?<heading>.*)$/su;

function emptyHunk(hunkStart: string): Hunk {
	const {range, oldStart, newStart, heading} = hunkStartPattern.exec(hunkStart)?.groups ?? {};
	if (range === undefined || heading === undefined) {
		throw new Error(`A hunk of a patch starts with "${hunkStart}", which names no lines.`);
	}

	return {
		range,
		heading,
		oldStart: Number(oldStart),
		newStart: Number(newStart),
		parentCount: parentCountOf(hunkStart),
		rows: [],
	};
}

/** The files of a patch, in its order. Git and libgit2 word some headers differently; parsed, they say the same. */
export function parseFiles(lines: Iterable<string>, format: PatchFormat): FilePatch[] {
	const classify = createLineClassifier();
	const files: FilePatch[] = [];
	let file: FilePatch | undefined;
	let hunk: Hunk | undefined;
	let previousLine = '';
	for (const line of lines) {
		const kind = classify(line);
		if (kind === 'fileStart') {
			file = emptyFile(pathIn(line, format));
			files.push(file);
		} else if (file && kind === 'fileHeader') {
			readHeader(file, line, previousLine);
		} else if (file && kind === 'hunkStart') {
			hunk = emptyHunk(line);
			file.hunks.push(hunk);
		} else if (file && hunk) {
			hunk.rows.push(line);
			file.additions += kind === 'added' ? 1 : 0;
			file.deletions += kind === 'removed' ? 1 : 0;
		}

		previousLine = line;
	}

	return files;
}

/** A last line that was cut short is dropped. */
export const wholeLinesOf = (text: string) => text.split('\n').slice(0, -1);

/** Reads one patch whose names have the prefixes `a/` and `b/`. */
export function parsePatch(text: string, isTruncated = false): Patch {
	return {files: parseFiles(wholeLinesOf(text), {hasPrefixes: true}), isTruncated};
}

const byPath = (a: FilePatch, b: FilePatch) => Buffer.compare(encodeText(a.path), encodeText(b.path));

const deletionFirst = (a: FilePatch, b: FilePatch) => Number(b.status === 'deleted') - Number(a.status === 'deleted');

/** One order for git and libgit2. A file that became a link is listed twice, and libgit2 may put its addition first. */
export function inPathOrder(patch: Patch): Patch {
	return {...patch, files: patch.files.toSorted((a, b) => byPath(a, b) || deletionFirst(a, b))};
}

export type CommitSection = {commitLine: string; lines: string[]};

/** Splits the patches of many commits at the line that git was told to print before each. */
export function splitByCommit(lines: Iterable<string>, isCommitLine: (line: string) => boolean): CommitSection[] {
	const sections: CommitSection[] = [];
	for (const line of lines) {
		if (isCommitLine(line)) {
			sections.push({commitLine: line, lines: []});
		} else {
			sections.at(-1)?.lines.push(line);
		}
	}

	return sections;
}

/** The lines of a hunk, without their signs and with their numbers. */
export function linesOf({rows, oldStart, newStart, parentCount}: Hunk): HunkLine[] {
	let nextOld = oldStart;
	let nextNew = newStart;
	return rows.map(row => {
		const kind = kindInHunk(row, parentCount);
		return {
			kind,
			text: row.slice(parentCount),
			oldNumber: kind === 'context' || kind === 'removed' ? nextOld++ : undefined,
			newNumber: kind === 'context' || kind === 'added' ? nextNew++ : undefined,
		};
	});
}
