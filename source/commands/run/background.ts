import {serveInBackground} from '../../fleet/background/detach.js';
import {defineCommand} from '../command.js';
import {runHere, type RunCall} from './run.js';

export default defineCommand({
	summary: 'Carry out a detached run',
	usage: 'FOLDER',
	flags: {},
	operands: {least: 1, most: 1},
	examples: ['git ait run --detach -- claude'],
	// The request is what the command that started this one has just parsed.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	run: async ({operands: [folder], output}) => serveInBackground(folder!, async (request, announce) => runHere(JSON.parse(request) as RunCall, output, announce)),
});
