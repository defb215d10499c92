import {openProject} from '../../attempts/open-project.js';
import {warnOfUnreadable} from '../../attempts/project.js';
import {authoredCommits} from '../../provenance/authored-commits.js';
import {agentTraceRecord} from '../../report/agent-trace.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Print which lines agents wrote, in the Agent Trace format',
	usage: '[--format agent-trace] [RANGE…]',
	description: `
		Prints one record a line for each commit that holds an attempt's lines, oldest first; --json prints them as
		one array. RANGE is as for git log, and HEAD unless given. Records hold intents, and no prompts or code.
	`,
	flags: {},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	formats: {'agent-trace': 'jsonl'},
	examples: [
		'git ait export --format agent-trace > traces.jsonl',
		'git ait export origin/main..HEAD --json',
		'git ait export \'HEAD^!\'',
	],
	async run({operands, output}) {
		const project = await openProject(output.note);
		const range = operands.length > 0 ? operands : ['HEAD'];
		const {commits, unreadable} = await authoredCommits(project.store, range);
		warnOfUnreadable(project, unreadable);
		const records = commits.map(commit => agentTraceRecord(commit));
		output.data(records);
		if (records.length === 0 && output.format !== 'json') {
			output.note('No recorded attempt wrote a line in these commits.');
		}

		return 0;
	},
});
