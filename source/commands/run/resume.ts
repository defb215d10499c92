import {resumeAttempt} from '../../attempts/run/resume.js';
import {attemptJson} from '../../report/attempt-json.js';
import {defineCommand} from '../command.js';
import {openAttemptToChange} from '../latest.js';
import {concludeRun} from './conclude-run.js';
import {runningFlags, runOptions} from './run-flags.js';

export default defineCommand({
	summary: 'Continue an attempt\'s conversation, or hand it to another agent',
	usage: '[ID] [FLAGS] [-- AGENT-FLAGS… | -- COMMAND…]',
	description: `
		It runs in the attempt's worktree, rebuilt if need be, with the flags that the agent had before. Without
		--prompt the agent is interactive. Another agent, or one in a clone that does not have the conversation, is
		told the story so far. A plain command is run again. An applied attempt goes on from its branch as it is now.
	`,
	flags: {
		comments: {description: 'Send the open comments on its lines, in one prompt'},
		adapter: {value: 'NAME', description: 'Hand the work to this agent'},
		...runningFlags,
	},
	operands: {least: 0, most: 1},
	rest: 'words',
	examples: [
		'git ait resume latest',
		'git ait resume 7f3kq2md --prompt "Add a test too"',
		'git ait resume 7f3kq2md --comments',
		'git ait resume 7f3kq2md --adapter codex',
	],
	async run({flags, operands: [id = 'latest'], rest, output}) {
		const options = runOptions(flags, rest, output);
		const {project, attempt} = await openAttemptToChange(id, output);
		if (flags.comments && attempt.isLive) {
			const {sendComments} = await import('../../fleet/background/send-comments.js');
			const told = await sendComments(project, attempt, flags.prompt);
			output.result(attemptJson(told), () => `Sent the comments to ${told.shortId}, which is running.`);
			return 0;
		}

		const result = await resumeAttempt(project, attempt.id, {...options, sendsComments: flags.comments});
		return concludeRun(project, result, flags, output);
	},
});
