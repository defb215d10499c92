import process from 'node:process';
import {openAttempt} from '../../attempts/open-project.js';
import {openWorkspace} from '../../attempts/run/open.js';
import {nextLine} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import {cautions} from '../../report/run-summary.js';
import {changeSize} from '../../report/wording.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Open a shell, or run a command, in an attempt\'s worktree',
	usage: '[ID] [-- COMMAND…]',
	description: `
		The worktree is rebuilt if it is gone. Edits made there become part of the attempt. The exit status is the
		command's.
	`,
	flags: {},
	operands: {least: 0, most: 1},
	rest: 'command',
	examples: ['git ait open latest', 'git ait open 7f3kq2md -- npm test'],
	async run({operands: [id = 'latest'], rest: command, output}) {
		const {project, attempt: found} = await openAttempt(id, output.note);
		const {attempt, exitCode, hasChanged} = await openWorkspace(project, found, {
			command,
			stdout: output.format === 'text' ? process.stdout : process.stderr,
			onEnter({shortId, workspace}) {
				if (command.length === 0) {
					output.note(`A shell in the workspace of ${shortId}, ${workspace}. Type exit to leave.`);
				}
			},
		});
		if (hasChanged) {
			output.aside(style => [
				`Saved. ${attempt.shortId} now has ${changeSize(attempt)}`,
				...cautions(attempt),
				...nextLine(attempt, style),
			]);
		}

		output.result(attemptJson(attempt), () => '');
		return exitCode;
	},
});
