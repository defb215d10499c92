import {decodeBytes} from '../../system/text/bytes.js';
import {unquote} from '../patch/quoted-names.js';
import {GitError, runGit, type Place} from '../run.js';
import {isoTime} from './iso-time.js';

type BlamedCommit = {
	oid: string;
	author: string;
	email: string;
	/** ISO 8601, in the author's zone. */
	time: string;
	subject: string;
};

export type BlamedLine = {
	line: number;
	text: string;
	/** Absent for a line that is not committed yet. */
	commit: BlamedCommit | undefined;
	/** The file's name in that commit, and the line's number there. */
	origin: {path: string; line: number};
};

export type BlameRequest = {
	/** From the top of the repository. */
	path: string;
	/** A commit id. Without one, the file is read from the checkout. */
	revision?: string;
	/** Each as `git blame -L` takes it. */
	ranges?: readonly string[];
	/** Commits at which to stop looking back. */
	boundaries?: readonly string[];
};

function toCommit(oid: string, fields: ReadonlyMap<string, string>): BlamedCommit | undefined {
	const isUncommitted = /^0+$/u.test(oid);
	if (isUncommitted) {
		return undefined;
	}

	return {
		oid,
		author: fields.get('author') ?? '',
		// Git puts it in angle brackets.
		email: fields.get('author-mail')?.slice(1, -1) ?? '',
		time: isoTime(fields.get('author-time'), fields.get('author-tz')),
		subject: fields.get('summary') ?? '',
	};
}

/**
For each line, git prints a header (`COMMIT ORIGINAL-LINE LINE`), any `key value` fields, and the text after a tab.
It describes a commit only the first time, and repeats its file name only if it has several.
*/
function parseBlame(output: string): BlamedLine[] {
	const sources = new Map<string, {commit: BlamedCommit | undefined; path: string}>();
	const lines: BlamedLine[] = [];
	const fields = new Map<string, string>();
	let header: string[] | undefined;
	for (const row of output.split('\n')) {
		if (!header) {
			header = row.split(' ');
		} else if (row.startsWith('\t')) {
			const [oid = '', originalLine, line] = header;
			const source = sources.get(oid) ?? {commit: toCommit(oid, fields), path: ''};
			const filename = fields.get('filename');
			if (filename !== undefined) {
				source.path = unquote(filename);
			}

			sources.set(oid, source);
			lines.push({
				line: Number(line),
				text: row.slice(1),
				commit: source.commit,
				origin: {path: source.path, line: Number(originalLine)},
			});
			header = undefined;
			fields.clear();
		} else {
			const space = row.indexOf(' ');
			const key = space === -1 ? row : row.slice(0, space);
			fields.set(key, row.slice(key.length + 1));
		}
	}

	return lines;
}

function blameArguments({path, revision, ranges = [], boundaries = []}: BlameRequest): string[] {
	// Line numbers must be those of the stored file, which a textconv filter would change.
	const format = ['--porcelain', '--no-textconv', '--no-progress', '--encoding=UTF-8'];
	const revisions = boundaries.map(oid => `^${oid}`);
	if (revision) {
		revisions.push(revision);
	}

	return [...format, ...ranges.map(range => `-L${range}`), ...revisions, '--', path];
}

/** The commit that last changed each line, through renames. */
export async function blameLines(place: Place, request: BlameRequest): Promise<BlamedLine[]> {
	const arguments_ = blameArguments(request);
	const read = async (...flags: string[]) => {
		const {stdout} = await runGit(place, ['blame', ...flags, ...arguments_], {config: ['core.quotePath=true']});
		return parseBlame(decodeBytes(stdout));
	};

	try {
		return await read();
	} catch (error) {
		// People set blame.ignoreRevsFile once for all repositories, and most have no such file.
		if (error instanceof GitError && error.stderr.includes('could not open object name list')) {
			return read('--no-ignore-revs-file');
		}

		throw error;
	}
}
