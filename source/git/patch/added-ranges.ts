// Where the lines are that git blame gives to a commit: those that none of its parents has.
import path from 'node:path';
import {readText} from '../../system/files/read.js';
import {pagesOf} from '../../system/lists.js';
import type {Repository} from '../repository.js';
import {gitLines, type Place} from '../run.js';
import {unquote} from './parse.js';

/** First and last line, by path. */
export type RangesByFile = Map<string, Array<[number, number]>>;

const pageSize = 250;

/** Adds a line that comes after all the others of its file. */
export function addLine(files: RangesByFile, file: string, line: number): void {
	const ranges = files.get(file) ?? [];
	const last = ranges.at(-1);
	if (last?.[1] === line - 1) {
		last[1] = line;
	} else {
		ranges.push([line, line]);
		files.set(file, ranges);
	}
}

/** A merge's hunk has one more `@`, and its lines one more mark, for each further parent. */
function parsePatches(rows: readonly string[], commits: Map<string, RangesByFile>): void {
	let files: RangesByFile = new Map();
	let file = '';
	let parents = 0;
	let line = 0;
	for (const row of rows) {
		if (/^[\da-f]{40,64}$/u.test(row)) {
			files = new Map();
			commits.set(row, files);
		} else if (row.startsWith('diff --')) {
			parents = 0;
		} else if (row.startsWith('@@')) {
			parents = row.indexOf(' ') - 1;
			line = Number(/ \+(\d+)/u.exec(row)?.[1]);
		} else if (parents === 0) {
			file = row.startsWith('+++ ') ? unquote(row.slice(4).replace(/\t$/u, '')).slice('b/'.length) : file;
		} else if (/^\++$/u.test(row.slice(0, parents))) {
			addLine(files, file, line++);
		} else if (/^[ +]+$/u.test(row.slice(0, parents))) {
			line++;
		}
	}
}

/** Binary files and submodules have no lines. */
export async function addedRanges(place: Place, commits: readonly string[]): Promise<Map<string, RangesByFile>> {
	const added = new Map<string, RangesByFile>();
	const format = ['-r', '--root', '-c', '--patch', '--unified=0', '--find-renames', '--ignore-submodules=all'];
	for (const page of pagesOf(commits, pageSize)) {
		const input = page.map(commit => `${commit}\n`).join('');
		parsePatches(await gitLines(place, ['diff-tree', '--stdin', ...format], {input, config: ['core.quotePath=true', 'diff.suppressBlankEmpty=false']}), added);
	}

	return added;
}

/** The oldest commits of a shallow clone. Git takes each for the author of every line that it has. */
export const shallowCommits = ({commonDirectory}: Repository) => new Set(readText(path.join(commonDirectory, 'shallow'))?.split('\n'));
