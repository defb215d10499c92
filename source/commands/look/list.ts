import {defineCommand} from '../command.js';
import {selectionFlags, printAttempts} from './select-attempts.js';

export default defineCommand({
	summary: 'List attempts, newest first',
	usage: '[FLAGS]',
	description: 'In the table, those that wait for you come first. A filter that is given twice matches either value.',
	flags: selectionFlags,
	examples: [
		'git ait list',
		'git ait list --files src/auth --since "2 weeks ago"',
		'git ait list --agent codex --status failed --limit 0 --json',
	],
	run: async ({flags, output}) => printAttempts(flags, output),
});
