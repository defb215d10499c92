import {openAttempt} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {attemptDetails} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import {printPaged} from '../../report/pager.js';
import type {Attempt} from '../../store/attempt.js';
import {defineCommand} from '../command.js';

async function withConversationSoFar(project: Project, running: Attempt): Promise<Attempt> {
	const {conversationSoFar} = await import('../../attempts/conversation/so-far.js');
	const {attempt} = await conversationSoFar(project, running);
	return attempt;
}

export default defineCommand({
	summary: 'Show what an attempt was asked, what it did, and where it stands',
	usage: '[ID]',
	description: `
		ID is a full id, its last 4 or more characters, a name given with run --name, or latest (the default): the
		attempt most recently started in this clone.
	`,
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait show latest', 'git ait show 7f3kq2md --json'],
	async run({operands: [id = 'latest'], output}) {
		const {project, attempt: found} = await openAttempt(id, output.note);
		const attempt = found.isLive ? await withConversationSoFar(project, found) : found;
		if (output.format === 'text') {
			await printPaged(project.repository, 'show', output, style => attemptDetails(attempt, style));
		} else {
			output.data(attemptJson(attempt));
		}

		return 0;
	},
});
