import {discardAttempt} from '../../attempts/cleanup/discard.js';
import {openAttempt} from '../../attempts/open-project.js';
import {attemptJson} from '../../report/attempt-json.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Turn an attempt down and release its worktree',
	usage: '[ID] [--reason TEXT]',
	description: 'The record stays. So does the code, until cleanup expires it: git ait recover brings it back.',
	flags: {reason: {value: 'TEXT', description: 'Why, for the record'}},
	operands: {least: 0, most: 1},
	examples: ['git ait discard latest', 'git ait discard 7f3kq2md --reason "Breaks the login test"'],
	async run({flags, operands: [id = 'latest'], output}) {
		const {project, attempt: found} = await openAttempt(id, output.note);
		const attempt = await discardAttempt(project, found.id, flags.reason);
		const recoverHint = attempt.facts.isExpired ? '' : ` git ait recover ${attempt.shortId} brings it back.`;
		output.result(attemptJson(attempt), () => `Discarded ${attempt.shortId}.${recoverHint}`);
		return 0;
	},
});
