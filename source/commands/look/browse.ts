import {openProject} from '../../attempts/open-project.js';
import {defineCommand, unsetFlags} from '../command.js';
import {canUseFullScreen, runFullScreen} from '../full-screen.js';
import list from './list.js';

export default defineCommand({
	summary: 'Review attempts and act on them, full screen',
	usage: '',
	description: 'This is what git ait does with no command. Press ? for the keys. Without a terminal, or with '
		+ '--json, it prints the list.\n\n'
		+ 'AIT_READER=git or AIT_READER=nodegit picks the engine that reads diffs.',
	flags: {},
	examples: ['git ait', 'AIT_READER=git git ait browse'],
	async run({output}) {
		if (!canUseFullScreen(output)) {
			return list.run({
				flags: unsetFlags(list.flags), operands: [], rest: [], output,
			});
		}

		return runFullScreen(async engine => {
			const [project, {browse}] = await Promise.all([
				openProject(output.note),
				import('../../tui/browse.js'),
			]);
			return browse(project, engine);
		});
	},
});
