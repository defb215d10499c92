import {openProject} from '../../attempts/open-project.js';
import type {Repository} from '../../git/repository.js';
import {wrapperLines} from '../../report/wrappers.js';
import {repair, type Repaired} from '../../setup/repair.js';
import {defineCommand} from '../command.js';

function repairText(repository: Repository, {hooks, wrappers, shells}: Repaired): string {
	const lines = hooks.length > 0 ? [`Repaired the hooks: ${hooks.join(', ')}.`] : [];
	lines.push(...wrapperLines(repository, wrappers));
	if (shells.length > 0) {
		lines.push(`Brought the script for ${shells.join(', ')} up to date; new terminals load it.`);
	}

	return lines.join('\n') || 'Nothing to repair; git ait doctor checks the rest.';
}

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
		const changed = [...hooks, ...wrappers.written, ...wrappers.removed, ...shells].length > 0;
		output.result({changed, ...result}, () => repairText(project.repository, result));
		return 0;
	},
});
