import {listAttempts} from '../attempts/listing.js';
import {openProject} from '../attempts/project.js';
import {attemptJson} from '../report/attempt-json.js';
import {attemptTable} from '../report/attempt-table.js';
import {wholeNumber} from './framework/arguments.js';
import {defineCommand} from './framework/command.js';

export default defineCommand({
	summary: 'List attempts, newest first',
	usage: '[--limit N]',
	flags: {
		limit: {value: 'N', short: 'n', description: 'Show at most N attempts (default 50; 0 for all)'},
	},
	examples: ['git ait list', 'git ait list --limit 0 --json'],
	async run({flags, output}) {
		const limit = wholeNumber('--limit', flags.limit ?? '50');
		const {attempts, older} = await listAttempts(await openProject(output.note), limit);
		output.result(attempts.map(attempt => attemptJson(attempt)), () => attemptTable(attempts, output));
		if (output.format === 'text' && attempts.length === 0) {
			output.note('No attempts yet. Start one with: git ait run --intent "What to do" -- COMMAND');
		} else if (output.format === 'text' && older > 0) {
			output.note(`${older} older not shown; git ait list --limit 0 lists all.`);
		}

		return 0;
	},
});
