// The patches of many commits, from as few git processes as their size allows.
import {pagesOf} from '../../system/lists.js';
import {decodeBytes} from '../../system/text/bytes.js';
import {runGit, type Place} from '../run.js';
import {
	parseFiles, splitByCommit, wholeLinesOf, type CommitSection, type Patch,
} from './parse.js';

export type CommitPatch = {
	commit: string;
	/** The author's address with the date, which git keeps when it rewrites a commit. */
	authorStamp: string;
	subject: string;
	patch: Patch;
};

/** `answer` is absent if the patch is too large or cannot be read. */
export type AnsweredRequest = {request: string; answer: CommitPatch | undefined};

const maxPageBytes = 32 * 1024 * 1024;
const pageSize = 500;

/** Starts the line of each commit. No line of a patch starts with it. */
const commitMarker = '\u0001';

const flags = [
	'--always',
	'--root',
	'-r',
	'--patch',
	'--unified=3',
	'--find-renames',
	'--full-index',
	'--no-prefix',
	'--ignore-submodules=none',
	'--encoding=UTF-8',
	'--format=%x01%H%x00%ae %at%x00%s',
];
const config = ['core.quotePath=false', 'core.bigFileThreshold=4m', 'diff.suppressBlankEmpty=false'];

function toCommitPatch({commitLine, lines}: CommitSection): CommitPatch {
	const [commit = '', authorStamp = '', subject = ''] = commitLine.slice(commitMarker.length).trimEnd().split('\0');
	const patch = {files: parseFiles(lines, {hasPrefixes: false}), isTruncated: false};
	return {
		commit, authorStamp, subject, patch,
	};
}

function parseCommitPatches(text: string): CommitPatch[] {
	const sections = splitByCommit(wholeLinesOf(text), line => line.startsWith(commitMarker));
	return sections.map(section => toCommitPatch(section));
}

/** One bad request spoils git's whole answer, so a page that fails is halved until that one is alone. */
async function readPage(place: Place, requests: readonly string[]): Promise<Array<CommitPatch | undefined>> {
	const {stdout, isTruncated, exitCode} = await runGit(place, ['diff-tree', '--stdin', ...flags], {
		input: `${requests.join('\n')}\n`, maxBytes: maxPageBytes, config, allow: 'any',
	});
	const patches = isTruncated || exitCode !== 0 ? [] : parseCommitPatches(decodeBytes(stdout));
	if (patches.length === requests.length) {
		return patches;
	}

	const half = Math.floor(requests.length / 2);
	if (half === 0) {
		return [undefined];
	}

	return [...await readPage(place, requests.slice(0, half)), ...await readPage(place, requests.slice(half))];
}

/** Asks for the change from `base` to `head`. A commit's id alone asks for the change from its parent. */
export const rangeRequest = (base: string, head: string) => `${head} ${base}`;

export const isRangeRequest = (request: string) => request.includes(' ');

/**
The patch for each request, a page at a time. One call must not mix ranges with single commits, since git goes on taking
a range's base for the parent of its head.
*/
export async function * patchPages(place: Place, requests: readonly string[]): AsyncGenerator<AnsweredRequest[]> {
	for (const page of pagesOf(requests, pageSize)) {
		const answers = await readPage(place, page);
		yield page.map((request, index) => ({request, answer: answers[index]}));
	}
}
