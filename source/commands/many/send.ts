import {openAttempt} from '../../attempts/open-project.js';
import {sendTo} from '../../fleet/background/tmux.js';
import {attemptJson} from '../../report/attempt-json.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Type a line to an attempt that runs in the background',
	usage: 'ID TEXT…',
	description: 'Needs tmux, and an attempt started with run --detach and no --prompt.',
	flags: {'no-enter': {description: 'Do not press Enter afterwards'}},
	operands: {least: 2, most: Number.POSITIVE_INFINITY},
	examples: ['git ait send latest "Add a test too"'],
	async run({flags, operands: [id, ...words], output}) {
		const {project, attempt} = await openAttempt(id, output.note);
		await sendTo(project.repository, attempt, words.join(' '), !flags['no-enter']);
		output.result(attemptJson(attempt), () => '');
		return 0;
	},
});
