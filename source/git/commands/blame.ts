import {decodeBytes} from '../../system/text/bytes.js';
import {unquote} from '../patch/parse.js';
import {
	GitError, gitFields, gitLines, runGit, type Place,
} from '../run.js';

export type BlamedCommit = {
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

function isoTime(seconds = '', zone = ''): string {
	const [, sign = '+', hours = '00', minutes = '00'] = /^([+-])([01]\d)([0-5]\d)$/u.exec(zone) ?? [];
	const local = Number(seconds) + (Number(`${sign}1`) * ((Number(hours) * 3600) + (Number(minutes) * 60)));
	// A commit may claim any date, and Date takes only some.
	const date = new Date(Math.abs(local) < 253_402_300_800 ? local * 1000 : 0);
	return `${date.toISOString().slice(0, 19)}${sign}${hours}:${minutes}`;
}

const toCommit = (oid: string, fields: ReadonlyMap<string, string>): BlamedCommit | undefined => /^0+$/u.test(oid)
	? undefined
	: {
		oid,
		author: fields.get('author') ?? '',
		email: fields.get('author-mail')?.slice(1, -1) ?? '',
		time: isoTime(fields.get('author-time'), fields.get('author-tz')),
		subject: fields.get('summary') ?? '',
	};

/** Git describes a commit only the first time, and repeats its file name only if it has several. */
function parseBlame(output: string): BlamedLine[] {
	const known = new Map<string, {commit: BlamedCommit | undefined; path: string}>();
	const lines: BlamedLine[] = [];
	const fields = new Map<string, string>();
	let header: string[] | undefined;
	for (const row of output.split('\n')) {
		if (!header) {
			header = row.split(' ');
		} else if (row.startsWith('\t')) {
			const [oid = '', originalLine, line] = header;
			const source = known.get(oid) ?? {commit: toCommit(oid, fields), path: ''};
			source.path = fields.has('filename') ? unquote(fields.get('filename')!) : source.path;
			known.set(oid, source);
			lines.push({
				line: Number(line), text: row.slice(1), commit: source.commit, origin: {path: source.path, line: Number(originalLine)},
			});
			header = undefined;
			fields.clear();
		} else {
			const key = row.split(' ', 1)[0]!;
			fields.set(key, row.slice(key.length + 1));
		}
	}

	return lines;
}

/** The commit that last changed each line, through renames. */
export async function blameLines(place: Place, {path, revision, ranges = [], boundaries = []}: BlameRequest): Promise<BlamedLine[]> {
	// Line numbers must be those of the stored file, which a textconv filter would change.
	const request = ['--porcelain', '--no-textconv', '--no-progress', '--encoding=UTF-8', ...ranges.map(range => `-L${range}`), ...boundaries.map(oid => `^${oid}`), ...(revision ? [revision] : []), '--', path];
	const read = async (...flags: string[]) => {
		const {stdout} = await runGit(place, ['blame', ...flags, ...request], {config: ['core.quotePath=true']});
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

/** The old and new name of every file that a commit behind `tip` renamed, oldest first. */
export async function renamesSince(place: Place, tip: string, boundaries: readonly string[]): Promise<Array<[from: string, to: string]>> {
	const format = ['-z', '--format=', '--name-status', '--find-renames', '--diff-filter=R', '--diff-merges=first-parent', '--no-show-signature', '--no-relative'];
	const fields = await gitFields(place, ['log', ...format, '--topo-order', '--reverse', tip, ...boundaries.map(oid => `^${oid}`), '--']);
	return Array.from({length: fields.length / 3}, (_, index) => [fields[(index * 3) + 1]!, fields[(index * 3) + 2]!]);
}

export type DatedCommit = {oid: string; parents: string[]; time: string};

/** The commits that these revisions or ranges select, as for git log, parents first. */
export async function listCommits(place: Place, revisions: readonly string[]): Promise<DatedCommit[]> {
	const lines = await gitLines(place, ['rev-list', '--topo-order', '--reverse', '--timestamp', '--parents', '--end-of-options', ...revisions, '--']);
	return lines.map(line => {
		const [seconds, oid, ...parents] = line.split(' ');
		return {oid: oid!, parents, time: isoTime(seconds).replace('+00:00', 'Z')};
	});
}
