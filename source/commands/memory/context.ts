import {openProject} from '../../attempts/open-project.js';
import {briefFor} from '../../attempts/run/hand-off.js';
import {chooseAdapter} from '../../attempts/run/invocation.js';
import {listIntents, intentNamed} from '../../query/intents.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Print what an agent would be handed for a task',
	usage: '[INTENT…] [--adapter NAME]',
	description: `
		INTENT is an intent's id or title, or any description of a task; by default, the intent last worked on. A run
		also gets a few lines about its worktree.
	`,
	flags: {adapter: {value: 'NAME', description: 'Leave out the files that this agent reads by itself'}},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: ['git ait context "Fix token expiry"', 'git ait context --adapter codex --json'],
	async run({flags, operands, output}) {
		const project = await openProject(output.note);
		const [intents, adapter] = await Promise.all([
			listIntents(project.store),
			chooseAdapter(project, {adapter: flags.adapter, words: []}),
		]);
		const text = operands.join(' ').trim();
		const intent = text === '' ? intents[0] : intentNamed(intents, text);
		const brief = await briefFor(project, {intent: intent ?? {title: text}, adapter});
		const json = {intent: intent ? {id: intent.id, title: intent.title} : null, ...brief};
		output.result(json, () => brief.text.trimEnd());
		if (brief.text === '' && output.format === 'text') {
			output.note('No earlier work bears on that task.');
		}

		return 0;
	},
});
