import {gitFields, gitLines, type Place} from '../run.js';

export type LoggedCommit = {oid: string; author: string; email: string; time: number; message: string; note: string; files: string[]};

/** These commits with the names of the files that they change, and their notes in `notesRef`. */
export async function describeCommits(place: Place, commits: readonly string[], notesRef: string): Promise<LoggedCommit[]> {
	const flags = ['--no-walk=unsorted', '--stdin', '-z', '--name-only', '--no-renames', '--no-show-signature', '--no-relative', '--encoding=UTF-8', '--no-notes', `--notes=${notesRef}`];
	// An empty field starts each commit, since no file has an empty name.
	const format = '--format=%x00%H%x00%an <%ae>%x00%ae%x00%at%x00%B%x00%N';
	const fields = commits.length === 0 ? [] : await gitFields(place, ['log', ...flags, format], {input: `${commits.join('\n')}\n`, maxBytes: 64 * 1024 * 1024});
	const logged: LoggedCommit[] = [];
	for (let index = 0; index + 6 < fields.length;) {
		const [, oid = '', author = '', email = '', seconds, message = '', note = ''] = fields.slice(index, index + 7);
		const next = fields.indexOf('', index + 7);
		const files = fields.slice(index + 7, next === -1 ? undefined : next).map(file => file.replace(/^\n/u, ''));
		logged.push({
			oid, author, email, time: Number(seconds) * 1000, message, note, files,
		});
		index += 7 + files.length;
	}

	return logged;
}

/** The newest commits behind HEAD, without merges. None before the first commit. */
export const recentCommits = async (place: Place, limit: number) => gitLines(place, ['rev-list', '--no-merges', `--max-count=${limit}`, 'HEAD', '--'], {allow: [128]});
