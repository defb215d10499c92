import process from 'node:process';
import {openAttempt} from '../../attempts/open-project.js';
import {openWorkspace, workspaceOf} from '../../attempts/run/open.js';
import {attemptJson} from '../../report/attempt-json.js';
import {nextLine} from '../../report/next-steps.js';
import {cautions} from '../../report/run-summary.js';
import {changeSize} from '../../report/wording.js';
import {usageFailure} from '../../system/failure.js';
import {editorCommand} from '../../system/process/editor.js';
import {printable} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Open a shell or an editor, or run a command, in an attempt\'s worktree',
	usage: '[ID] [--path | --editor | -- COMMAND…]',
	description: `
		The worktree is rebuilt if it is gone. Edits made there become part of the attempt. The exit status is the
		command's. After git ait shell install, ait cd ID takes your own shell there.
	`,
	flags: {
		path: {description: 'Only print the worktree\'s path'},
		editor: {description: 'Open it in $VISUAL or $EDITOR'},
	},
	operands: {least: 0, most: 1},
	rest: 'command',
	examples: ['git ait open latest', 'git ait open 7f3kq2md -- npm test', 'git ait open 7f3kq2md --editor'],
	async run({flags, operands: [id = 'latest'], rest, output}) {
		if ([flags.path, flags.editor, rest.length > 0].filter(Boolean).length > 1) {
			throw usageFailure('Give only one of: --path, --editor or a command.');
		}

		const {project, attempt: found} = await openAttempt(id, output.note);
		if (flags.path) {
			const {attempt, workspace: {root}} = await workspaceOf(project, found);
			output.result(attemptJson(attempt), () => output.isTerminal ? printable(root) : root);
			return 0;
		}

		const editor = project.repository.config.get('core.editor');
		const {attempt, exitCode, hasChanged} = await openWorkspace(project, found, {
			command: root => flags.editor ? editorCommand(editor, root) : rest,
			stdout: output.format === 'text' ? process.stdout : process.stderr,
			onEnter({shortId, workspace}) {
				if (rest.length === 0 && !flags.editor) {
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
