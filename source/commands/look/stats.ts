import {openProject} from '../../attempts/open-project.js';
import {warnOfUnreadable} from '../../attempts/project.js';
import {gatherStats} from '../../provenance/stats.js';
import {statsJson, statsTable} from '../../report/stats.js';
import {defineCommand} from '../command.js';
import {parseAge} from '../duration-flags.js';
import {noAttemptsHint} from './select-attempts.js';

export default defineCommand({
	summary: 'Count attempts, tokens and surviving lines by agent and model',
	usage: '[--since AGE] [REVISION]',
	description: `
		APPLIED is a share of the attempts that have ended. LINES are those that the attempts wrote in the history of
		REVISION, which is HEAD unless given, and SURVIVING are those of them that it still has unchanged.
	`,
	flags: {
		since: {value: 'AGE', description: 'Only attempts started within this time, such as 30d'},
		'no-lines': {description: 'Leave out lines, which take a blame of each file that an attempt wrote to'},
	},
	operands: {least: 0, most: 1},
	examples: ['git ait stats', 'git ait stats --since 30d origin/main', 'git ait stats --no-lines --json'],
	async run({flags, operands: [revision], output}) {
		const since = flags.since === undefined ? undefined : Date.now() - parseAge('--since', flags.since);
		const project = await openProject(output.note);
		const stats = await gatherStats(project.store, {revision, since, countsLines: !flags['no-lines']});
		warnOfUnreadable(project, stats.unreadable);
		output.result(statsJson(stats), () => statsTable(stats, output));
		if (output.format === 'text' && stats.groups.length === 0) {
			output.note(project.store.records.size > 0 ? 'No attempts to count.' : noAttemptsHint);
		}

		return 0;
	},
});
