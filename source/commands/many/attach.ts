import {openAttempt} from '../../attempts/open-project.js';
import {attachTo} from '../../fleet/background/tmux.js';
import {reloadAttempt} from '../../store/lookup.js';
import {defineCommand} from '../command.js';
import {printOutcomes} from './running-attempts.js';

export default defineCommand({
	summary: 'Join the terminal of an attempt that runs in the background',
	usage: '[ID]',
	description: 'Needs tmux, and an attempt started with run --detach and no --prompt. Ctrl-b d leaves it running.',
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait attach latest'],
	async run({operands: [id = 'latest'], output}) {
		const {project, attempt: found} = await openAttempt(id, output.note);
		const exitCode = await attachTo(project.repository, found);
		const attempt = await reloadAttempt(project.store, found.id);
		printOutcomes([attempt], {isList: false}, output);
		return attempt.isLive ? exitCode : 0;
	},
});
