import {openAttempt} from '../../attempts/open-project.js';
import {resumeAttempt} from '../../attempts/run/resume.js';
import {defineCommand} from '../command.js';
import {concludeRun} from './conclude-run.js';
import {runningFlags, runOptions} from './run-flags.js';

export default defineCommand({
	summary: 'Continue an attempt\'s conversation, or hand it to another agent',
	usage: '[ID] [FLAGS] [-- AGENT-FLAGS… | -- COMMAND…]',
	description: `
		It runs in the attempt's worktree, rebuilt if need be, with the flags that the agent had before. Without
		--prompt the agent is interactive. Another agent, or one in a clone that does not have the conversation, is
		told the story so far. A plain command is run again.
	`,
	flags: {adapter: {value: 'NAME', description: 'Hand the work to this agent'}, ...runningFlags},
	operands: {least: 0, most: 1},
	rest: 'words',
	examples: [
		'git ait resume latest',
		'git ait resume 7f3kq2md --prompt "Add a test too"',
		'git ait resume 7f3kq2md --adapter codex',
	],
	async run({flags, operands: [id = 'latest'], rest, output}) {
		const options = runOptions(flags, rest, output);
		const {project, attempt} = await openAttempt(id, output.note);
		return concludeRun(project, await resumeAttempt(project, attempt.id, options), flags, output);
	},
});
