import {openProject} from '../../attempts/open-project.js';
import {hookWork} from '../../setup/hooks/work.js';
import {usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Do the work of a git hook',
	usage: 'NAME [ARGUMENT…]',
	description: `
		The installed hooks call this and hide what it prints. Run it in a workspace to see why a commit was not
		captured.
	`,
	flags: {},
	rest: 'command',
	examples: ['git ait hook post-commit'],
	async run({rest: [name = '', ...arguments_], output}) {
		const work = hookWork.get(name);
		if (!work) {
			throw usageFailure(`git ait hook takes one of: ${[...hookWork.keys()].join(', ')}.`);
		}

		await work(await openProject(output.note, {skipsConversations: true}), arguments_);
		output.result({hook: name}, () => '');
		return 0;
	},
});
