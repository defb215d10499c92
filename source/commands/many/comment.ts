import process from 'node:process';
import {commentOn} from '../../attempts/comment.js';
import {openAttempt} from '../../attempts/open-project.js';
import {openRepository} from '../../git/repository.js';
import {attemptJson} from '../../report/attempt-json.js';
import {oneLine} from '../../system/text/printable.js';
import {readMarker} from '../../workspace/markers.js';
import {defineCommand} from '../command.js';

/** The attempt whose workspace or run this is, or else the latest. */
async function defaultAttempt(): Promise<string> {
	return readMarker(await openRepository(), 'attempt') ?? process.env.AIT_ATTEMPT_ID ?? 'latest';
}

export default defineCommand({
	summary: 'Set an attempt\'s one-line status',
	usage: '[ID] TEXT',
	description: `
		Without ID, the attempt whose workspace you are in, or else the latest. An empty text clears it. A commit
		subject that begins [CHECKPOINT], [BLOCKED:…], [NEEDS:…] or [COMPLETE] sets it too.
	`,
	flags: {},
	operands: {least: 1, most: 2},
	examples: ['git ait comment "Tests pass, writing docs"', 'git ait comment 7f3kq2md "[NEEDS:decision] Which API?"'],
	async run({operands: [first, second], output}) {
		const id = second === undefined ? await defaultAttempt() : first;
		const text = second ?? first;
		const {project, attempt: found} = await openAttempt(id, output.note);
		const attempt = await commentOn(project, found, text);
		output.result(attemptJson(attempt), () => `${attempt.shortId}: ${oneLine(attempt.comment ?? 'no comment')}`);
		return 0;
	},
});
