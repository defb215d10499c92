import process from 'node:process';
import {openProject} from '../attempts/project.js';
import {parseEngine} from '../git/reader.js';
import {parseArguments} from './framework/arguments.js';
import {defineCommand} from './framework/command.js';
import list from './list.js';

export default defineCommand({
	summary: 'Browse attempts and their diffs, full screen',
	usage: '',
	description: 'This is what git ait does with no command. Press ? for the keys. Without a terminal, or with --json, it prints the list.\n\nAIT_READER=git or AIT_READER=nodegit picks the engine that reads diffs.',
	flags: {},
	examples: ['git ait', 'AIT_READER=git git ait browse'],
	async run({output}) {
		if (output.format !== 'text' || !output.isTerminal || !process.stdin.isTTY || process.env.TERM === 'dumb') {
			return list.run({...parseArguments('list', list, []), output});
		}

		const engine = parseEngine(process.env.AIT_READER);
		const [project, {browse}] = await Promise.all([openProject(output.note), import('../tui/browse.js')]);
		try {
			return await browse(project, engine);
		} finally {
			// A read that is still under way must not keep the prompt from coming back.
			// eslint-disable-next-line unicorn/no-process-exit
			setTimeout(() => process.exit(), 20).unref();
		}
	},
});
