import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import type {Output} from '../../report/output.js';
import {statusHint, statusJson, statusText} from '../../report/status.js';
import {readProjectStatus} from '../../setup/health/status.js';
import {defineCommand} from '../command.js';

async function describePulls(project: Project, {style}: Output) {
	const {readOpenPulls} = await import('../../fleet/forge/open-pulls.js');
	const {openPullJson, openPullsText} = await import('../../report/pulls.js');
	const pulls = await readOpenPulls(project);
	return {json: {pullRequests: pulls.map(pull => openPullJson(pull))}, text: openPullsText(pulls, style)};
}

export default defineCommand({
	summary: 'Show open attempts, and whether hooks and wrappers are active',
	usage: '[--all] [--pr]',
	description: `
		Lists this clone's running, crashed and undecided attempts. git ait doctor explains whatever is not active.
	`,
	flags: {
		all: {description: 'Also list every agent, and every open attempt'},
		pr: {description: 'Also ask the forge for your attempts\' open pull requests, with reviews and checks'},
	},
	examples: ['git ait status', 'git ait status --all --json'],
	async run({flags, output}) {
		const project = await openProject(output.note);
		const status = await readProjectStatus(project);
		const pulls = flags.pr ? await describePulls(project, output) : undefined;
		const text = () => [statusText(status, flags.all, output), pulls?.text].filter(Boolean).join('\n\n');
		output.result({...statusJson(status, flags.all), ...pulls?.json}, text);
		const hint = statusHint(status);
		if (output.format === 'text' && hint !== undefined) {
			output.note(`Next: ${hint}`);
		}

		return 0;
	},
});
