// Where the lines are that git blame gives to a commit: those that none of its parents has.
import path from 'node:path';
import {readText} from '../../system/files/read.js';
import {pagesOf} from '../../system/lists.js';
import type {Repository} from '../repository.js';
import {gitLines, type Place} from '../run.js';
import {
	linesOf, parseFiles, splitByCommit, type FilePatch,
} from './parse.js';

export type RangesByFile = Map<string, Array<[first: number, last: number]>>;

const pageSize = 250;
const flags = ['-r', '--root', '-c', '--patch', '--unified=0', '--find-renames', '--ignore-submodules=all'];
const config = ['core.quotePath=true', 'diff.suppressBlankEmpty=false'];

/** Adds a line that comes after all the others of its file. */
export function addLine(files: RangesByFile, file: string, line: number): void {
	const ranges = files.get(file) ?? [];
	const [first, last] = ranges.at(-1) ?? [];
	if (first !== undefined && last === line - 1) {
		ranges[ranges.length - 1] = [first, line];
	} else {
		ranges.push([line, line]);
		files.set(file, ranges);
	}
}

export function rangesIn(files: readonly FilePatch[]): RangesByFile {
	const ranges: RangesByFile = new Map();
	for (const file of files) {
		for (const {kind, newNumber} of file.hunks.flatMap(hunk => linesOf(hunk))) {
			if (kind === 'added' && newNumber !== undefined) {
				addLine(ranges, file.path, newNumber);
			}
		}
	}

	return ranges;
}

const isCommitId = (line: string) => /^[\da-f]{40,64}$/u.test(line);

/** By commit. Binary files and submodules have no lines. */
export async function addedRanges(place: Place, commits: readonly string[]): Promise<Map<string, RangesByFile>> {
	const added = new Map<string, RangesByFile>();
	for (const page of pagesOf(commits, pageSize)) {
		const input = page.map(commit => `${commit}\n`).join('');
		const output = await gitLines(place, ['diff-tree', '--stdin', ...flags], {input, config});
		for (const {commitLine, lines} of splitByCommit(output, isCommitId)) {
			added.set(commitLine, rangesIn(parseFiles(lines, {hasPrefixes: true})));
		}
	}

	return added;
}

/** The oldest commits of a shallow clone. Git takes each for the author of every line that it has. */
export function shallowCommits({commonDirectory}: Repository): Set<string> {
	return new Set(readText(path.join(commonDirectory, 'shallow'))?.split('\n'));
}
