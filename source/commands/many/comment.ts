import {commentOn} from '../../attempts/comment.js';
import {rangeToReview} from '../../attempts/diff-range.js';
import type {Project} from '../../attempts/project.js';
import {commentOnLine, findPlace, openComments} from '../../attempts/review/line-comments.js';
import {fromTop} from '../../git/repository.js';
import {attemptJson} from '../../report/attempt-json.js';
import type {Attempt} from '../../store/attempt.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';
import {impliedAttempt, openAttemptToChange} from '../latest.js';

async function commentAt(project: Project, attempt: Attempt, at: string, text: string): Promise<Attempt> {
	const {file, line} = /^(?<file>.+):(?<line>[1-9]\d{0,8})$/su.exec(at)?.groups ?? {};
	if (file === undefined) {
		throw usageFailure(`--at takes FILE:LINE, as in src/auth.js:12, not "${oneLine(at)}".`);
	}

	const {repository} = project;
	const range = await rangeToReview(project, attempt);
	const place = await findPlace(repository, range, fromTop(repository, file), Number(line));
	return commentOnLine(project, attempt, {range, place, text});
}

export default defineCommand({
	summary: 'Comment on a line of an attempt, or set its one-line status',
	usage: '[ID] [--at FILE:LINE] TEXT',
	description: `
		Without ID, the attempt whose workspace you are in, or else the latest. git ait resume --comments sends the
		comments on lines to the agent. An empty text withdraws the open ones on that line.

		Without --at, the text is the attempt's status, and an empty one clears it. A commit subject that begins
		[CHECKPOINT], [BLOCKED:…], [NEEDS:…] or [COMPLETE] sets it too.
	`,
	flags: {at: {value: 'FILE:LINE', description: 'The line, as it is numbered in the attempt\'s version of the file'}},
	operands: {least: 1, most: 2},
	examples: [
		'git ait comment 7f3kq2md --at src/auth.js:12 "This can be null"',
		'git ait comment "Tests pass, writing docs"',
	],
	async run({flags, operands: [first, second], output}) {
		const id = second === undefined ? await impliedAttempt() : first;
		const text = second ?? first;
		const {project, attempt: found} = await openAttemptToChange(id, output);
		if (flags.at !== undefined) {
			const attempt = await commentAt(project, found, flags.at, text);
			const open = openComments(attempt).length;
			const next = open > 0 ? ` To send: git ait resume ${attempt.shortId} --comments` : '';
			output.result(attemptJson(attempt), () => `${attempt.shortId} has ${count(open, 'open comment')}.${next}`);
			return 0;
		}

		const attempt = await commentOn(project, found, text);
		output.result(attemptJson(attempt), () => `${attempt.shortId}: ${oneLine(attempt.comment ?? 'no comment')}`);
		return 0;
	},
});
