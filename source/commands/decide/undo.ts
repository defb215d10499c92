import {undoLast} from '../../attempts/landing/undo.js';
import {openProject} from '../../attempts/open-project.js';
import {attemptJson} from '../../report/attempt-json.js';
import {undoLines} from '../../report/landing.js';
import {nextLine} from '../../report/next-steps.js';
import {findAttempt} from '../../store/find.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Reverse the last apply, promote, discard or rewind',
	usage: '[ID]',
	description: `
		Run it again to go further back. With an ID, it reverses the last of them for that attempt. It refuses if
		newer commits or edits would be lost.
	`,
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait undo', 'git ait undo 7f3kq2md'],
	async run({operands: [name], output}) {
		const project = await openProject(output.note);
		const chosen = name === undefined ? undefined : await findAttempt(project.store, name);
		const outcome = await undoLast(project, chosen?.id);
		const isHeld = outcome.kind === 'held';
		const undo = {action: outcome.action, result: outcome.kind, obstacle: isHeld ? outcome.obstacle : null};
		output.result({...attemptJson(outcome.attempt), undo}, () => isHeld ? '' : undoLines(outcome).join('\n'));
		output.aside(style => isHeld ? undoLines(outcome) : nextLine(outcome.attempt, style));
		return isHeld ? 1 : 0;
	},
});
