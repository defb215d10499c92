import {openProject} from '../../attempts/open-project.js';
import {wrapperLines} from '../../report/wrappers.js';
import {repair} from '../../setup/repair.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Put back hooks and wrappers that are missing or out of date',
	usage: '[AGENT]',
	description: 'With an agent, only its wrappers. Tracked and global hooks need git ait init --shared.',
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait repair', 'git ait repair claude'],
	async run({operands: [agent], output}) {
		const project = await openProject(output.note);
		const result = await repair(project, agent);
		const {hooks, wrappers, shells} = result;
		output.result({changed: [...hooks, ...wrappers.written, ...wrappers.removed, ...shells].length > 0, ...result}, () => [
			...(hooks.length > 0 ? [`Repaired the hooks: ${hooks.join(', ')}.`] : []),
			...wrapperLines(project.repository, wrappers),
			...(shells.length > 0 ? [`Brought the script for ${shells.join(', ')} up to date; new terminals load it.`] : []),
		].join('\n') || 'Nothing to repair; git ait doctor checks the rest.');
		return 0;
	},
});
