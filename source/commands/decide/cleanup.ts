import {cleanUp} from '../../attempts/cleanup/cleanup.js';
import {survey} from '../../attempts/cleanup/survey.js';
import {openProject} from '../../attempts/open-project.js';
import {cleanupJson, cleanupText} from '../../report/cleanup.js';
import {defineCommand} from '../command.js';
import {parseAge} from '../duration-flags.js';

export default defineCommand({
	summary: 'Show what takes up space, and free what is no longer needed',
	usage: '[--apply] [--older-than AGE] [--kept-files]',
	description: `
		A dry run unless --apply is given. It releases the worktrees of decided and empty attempts, removes spares,
		and expires checkpoints and discarded code after 30 days. Running and undecided attempts, records, and
		worktrees that are not ours are never touched.
	`,
	flags: {
		apply: {description: 'Remove what the dry run lists'},
		'older-than': {
			value: 'AGE',
			description: 'Take only what is this old, and expire from this age: 12h, 7d, 2w (a bare number is days)',
		},
		'kept-files': {description: 'Also delete the ignored files that were set aside from expired attempts'},
	},
	examples: ['git ait cleanup', 'git ait cleanup --apply', 'git ait cleanup --older-than 7d --apply'],
	async run({flags, output}) {
		const age = flags['older-than'];
		const options = {
			olderThan: age === undefined ? undefined : parseAge('--older-than', age),
			keptFiles: flags['kept-files'],
		};
		const project = await openProject(output.note);
		const items = flags.apply ? await cleanUp(project, options) : await survey(project, options);
		output.result(cleanupJson(items, flags.apply), () => cleanupText(items, flags.apply, output));
		return 0;
	},
});
