import {openProject} from '../../attempts/open-project.js';
import {statusHint, statusJson, statusText} from '../../report/status.js';
import {readProjectStatus} from '../../setup/health/status.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Show open attempts, and whether hooks and wrappers are active',
	usage: '[--all]',
	description: `
		Lists this clone's running, crashed and undecided attempts. git ait doctor explains whatever is not active.
	`,
	flags: {
		all: {description: 'Also list every agent, and every open attempt'},
	},
	examples: ['git ait status', 'git ait status --all --json'],
	async run({flags, output}) {
		const status = await readProjectStatus(await openProject(output.note));
		output.result(statusJson(status, flags.all), () => statusText(status, flags.all, output));
		const hint = statusHint(status);
		if (output.format === 'text' && hint !== undefined) {
			output.note(`Next: ${hint}`);
		}

		return 0;
	},
});
