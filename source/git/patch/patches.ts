import {pagesOf} from '../../system/lists.js';
import {decodeBytes} from '../../system/text/bytes.js';
import {runGit, type Place} from '../run.js';
import {unquote} from './parse.js';

/** A line of a file's new version, added or nearby. Two lines are neighbours only if their numbers are. */
export type PatchLine = {text: string; number: number; isAdded: boolean};

export type FilePatch = {
	path: string;
	isNew: boolean;
	lines: PatchLine[];
	removed: string[];
	/** Changes that are not lines: a mode, a name, binary content. */
	marks: string[];
};

/** `stamp` is the author with the date, which git keeps when it rewrites a commit. */
export type Patch = {commit: string; stamp: string; subject: string; files: FilePatch[]};

function parseFile(text: string): FilePatch {
	const [header = '', ...hunks] = text.split('\n@@ ');
	const [names = '', ...facts] = header.split('\n');
	const renamed = facts.find(fact => fact.startsWith('rename to '))?.slice('rename to '.length);
	const isBinary = facts.some(fact => fact.startsWith('Binary files '));
	const file: FilePatch = {
		// Unless it was renamed, the header names the file twice.
		path: unquote(renamed ?? names.slice((names.length + 1) / 2)),
		isNew: facts.some(fact => fact.startsWith('new file ')),
		lines: [],
		removed: [],
		marks: facts.filter(fact => /^(?:new mode|new file|deleted file|rename from) /u.test(fact) || (isBinary && fact.startsWith('index '))),
	};
	for (const hunk of hunks) {
		const [position = '', ...rows] = hunk.split('\n');
		let number = Number(/\+(\d+)/u.exec(position)?.[1]);
		for (const row of rows) {
			if (row.startsWith('-')) {
				file.removed.push(row.slice(1));
			} else if (row.startsWith('+') || row.startsWith(' ')) {
				file.lines.push({text: row.slice(1), number: number++, isAdded: row.startsWith('+')});
			}
		}
	}

	return file;
}

/** Every line of a file's content has a sign before it, so none can pass for a header. */
function parsePatches(text: string): Patch[] {
	return `\n${text}`.split('\n\u0001').slice(1).map(part => {
		const [header = '', ...files] = part.split('\ndiff --git ');
		const [commit = '', stamp = '', subject = ''] = header.trimEnd().split('\0');
		return {
			commit, stamp, subject, files: files.map(file => parseFile(file)),
		};
	});
}

const maxBytes = 32 * 1024 * 1024;
const pageSize = 500;
const format = ['--always', '--root', '-r', '--patch', '--unified=3', '--find-renames', '--full-index', '--no-prefix', '--ignore-submodules=none', '--encoding=UTF-8', '--format=%x01%H%x00%ae %at%x00%s'];
const config = ['core.quotePath=false', 'core.bigFileThreshold=4m', 'diff.suppressBlankEmpty=false'];

async function readPage(place: Place, requests: readonly string[]): Promise<Array<Patch | undefined>> {
	const {stdout, isTruncated, exitCode} = await runGit(place, ['diff-tree', '--stdin', ...format], {
		input: `${requests.join('\n')}\n`, maxBytes, config, allow: 'any',
	});
	const patches = isTruncated || exitCode !== 0 ? [] : parsePatches(decodeBytes(stdout));
	if (patches.length === requests.length) {
		return patches;
	}

	const half = Math.floor(requests.length / 2);
	return half === 0 ? [undefined] : [...await readPage(place, requests.slice(0, half)), ...await readPage(place, requests.slice(half))];
}

/**
The patch for each request, a page at a time; `undefined` for one that is too large or unreadable. A request is `COMMIT`
or `COMMIT FROM`. One call must not mix the two, since git goes on taking `FROM` for that commit's parent.
*/
export async function * patchPages(place: Place, requests: readonly string[]): AsyncGenerator<Array<[string, Patch | undefined]>> {
	for (const page of pagesOf(requests, pageSize)) {
		const patches = await readPage(place, page);
		yield page.map((request, index) => [request, patches[index]]);
	}
}

/** The patches that can be read, by request. */
export async function patchesOf(place: Place, requests: Iterable<string>): Promise<Map<string, Patch>> {
	const patches = new Map<string, Patch>();
	const unique = [...new Set(requests)];
	await Promise.all([true, false].map(async isPair => {
		for await (const page of patchPages(place, unique.filter(request => request.includes(' ') === isPair))) {
			for (const [request, patch] of page) {
				if (patch) {
					patches.set(request, patch);
				}
			}
		}
	}));
	return patches;
}
