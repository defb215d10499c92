import {serveInBackground} from '../../fleet/background/detach.js';
import {defineCommand} from '../command.js';
import {runHere, type RunCall} from './run.js';

export default defineCommand({
	summary: 'Carry out a detached run',
	usage: 'FOLDER',
	flags: {},
	operands: {least: 1, most: 1},
	examples: ['git ait run --detach -- claude'],
	async run({operands: [folder], output}) {
		return serveInBackground(folder, async (request, announce) => {
			// The request is what `run --detach`, which started this process, has just parsed.
			// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
			const call = JSON.parse(request) as RunCall;
			return runHere(call, output, announce);
		});
	},
});
