// What `git log` tells of commits and the files that they change.
import {pagesOf} from '../../system/lists.js';
import {gitFields, joinLines, type Place} from '../run.js';

export type LoggedCommit = {
	oid: string;
	/** `Name <email>`. */
	author: string;
	email: string;
	/** Milliseconds since 1970. */
	time: number;
	message: string;
	note: string;
	files: string[];
};

const maxLogBytes = 64 * 1024 * 1024;

// An empty field starts each commit, since no file has an empty name. The names of its files follow the last field.
const commitFields = ['', '%H', '%an <%ae>', '%ae', '%at', '%B', '%N'];

function parseLog(fields: readonly string[]): LoggedCommit[] {
	const commits: LoggedCommit[] = [];
	let start = 0;
	while (start + commitFields.length <= fields.length) {
		const filesStart = start + commitFields.length;
		const nextCommit = fields.indexOf('', filesStart);
		const end = nextCommit === -1 ? fields.length : nextCommit;
		const [, oid = '', author = '', email = '', seconds, message = '', note = ''] = fields.slice(start, filesStart);
		const files = fields.slice(filesStart, end).map(file => file.replace(/^\n/u, ''));
		commits.push({
			oid, author, email, time: Number(seconds) * 1000, message, note, files,
		});
		start = end;
	}

	return commits;
}

/** These commits with the names of the files that they change, and their notes in `notesRef`. */
export async function describeCommits(
	place: Place,
	commits: readonly string[],
	notesRef: string,
): Promise<LoggedCommit[]> {
	if (commits.length === 0) {
		return [];
	}

	const arguments_ = [
		'log',
		'--no-walk=unsorted',
		'--stdin',
		'-z',
		'--name-only',
		'--no-renames',
		'--no-show-signature',
		'--no-relative',
		'--encoding=UTF-8',
		'--no-notes',
		`--notes=${notesRef}`,
		`--format=${commitFields.join('%x00')}`,
	];
	return parseLog(await gitFields(place, arguments_, {input: joinLines(commits), maxBytes: maxLogBytes}));
}

const renameFlags = [
	'-z',
	'--format=',
	'--name-status',
	'--find-renames',
	'--diff-filter=R',
	'--diff-merges=first-parent',
	'--no-show-signature',
	'--no-relative',
	'--topo-order',
	'--reverse',
];

/** The old and new name of every file that a commit behind `tip` renamed, oldest first. */
export async function renamesSince(
	place: Place,
	tip: string,
	boundaries: readonly string[],
): Promise<Array<[from: string, to: string]>> {
	const fields = await gitFields(place, ['log', ...renameFlags, tip, ...boundaries.map(oid => `^${oid}`), '--']);
	// Each rename is three fields: its status, and the two names.
	return pagesOf(fields, 3).flatMap(([, from, to]) => from === undefined || to === undefined ? [] : [[from, to]]);
}

/** The commits of any branch that have this trailer, oldest first, each with its values. */
export async function commitsWithTrailer(place: Place, key: string): Promise<Array<{oid: string; values: string[]}>> {
	// A squash keeps the trailers of its commits, but in the middle of its message.
	const flags = ['-z', '--reverse', '--no-show-signature', '--format=%H%n%B', '--fixed-strings', `--grep=${key}:`];
	const branches = ['--exclude=entire/*', '--branches', '--exclude=*/entire/*', '--remotes'];
	const entries = await gitFields(place, ['log', ...flags, ...branches, '--'], {maxBytes: maxLogBytes});
	return entries.map(entry => {
		const [oid = '', ...lines] = entry.split('\n').map(line => line.trim());
		return {
			oid,
			values: lines.filter(line => line.startsWith(`${key}:`)).map(line => line.slice(key.length + 1).trim()),
		};
	});
}

export const listTreeFiles = async (place: Place, commit: string) =>
	gitFields(place, ['ls-tree', '-r', '-z', '--name-only', '--full-tree', commit]);
