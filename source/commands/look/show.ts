import {openAttempt} from '../../attempts/open-project.js';
import {attemptDetails} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import {printPaged} from '../../report/pager.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Show what an attempt was asked, what it did, and where it stands',
	usage: '[ID]',
	description: `
		ID is a full id, its last 4 or more characters, or latest (the default): the attempt most recently started in
		this clone.
	`,
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait show latest', 'git ait show 7f3kq2md --json'],
	async run({operands: [id = 'latest'], output}) {
		const {project, attempt} = await openAttempt(id, output.note);
		if (output.format === 'text') {
			await printPaged(project.repository, 'show', output, style => attemptDetails(attempt, style));
		} else {
			output.data(attemptJson(attempt));
		}

		return 0;
	},
});
