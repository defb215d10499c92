import path from 'node:path';
import {prepareForSharing, buildGraph, type GraphIntent} from '../../attempts/graph.js';
import {listAttempts} from '../../attempts/listing.js';
import type {Project} from '../../attempts/project.js';
import {statePath} from '../../git/repository.js';
import {graphJson, graphText} from '../../report/graph.js';
import {outlineOf} from '../../store/lookup.js';
import {usageFailure} from '../../system/failure.js';
import {count} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';
import {pageFlags, writePage} from '../write-page.js';
import {selectionFlags, openSelection, explainSelection} from './select-attempts.js';

async function graphPage(project: Project, intents: readonly GraphIntent[]) {
	const {htmlPage} = await import('../../report/html/page.js');
	const title = path.basename(project.repository.mainRoot);
	return {
		text: htmlPage(title, intents, await prepareForSharing(project, intents)),
		attempts: intents.flatMap(intent => intent.attempts).length,
		defaultFile: statePath(project.repository, 'graph.html'),
	};
}

export default defineCommand({
	summary: 'Show intents, attempts and commits as a tree, or as a web page',
	usage: '[--html [--output FILE]] [FLAGS]',
	description: `
		It takes the filters of list. The page is one file that needs no network: a timeline, the tree, search,
		prompts, redacted diffs and charts. Without --output it goes to a pipe, or on a terminal to ait/graph.html in
		the git folder.
	`,
	flags: {...pageFlags, ...selectionFlags},
	examples: ['git ait graph', 'git ait graph --html --output attempts.html --since "2 weeks ago"'],
	async run({flags, output}) {
		if (flags.output !== undefined && !flags.html) {
			throw usageFailure('--output goes with --html.');
		}

		const {project, selection} = await openSelection(flags, output);
		const {attempts, hasMore} = await listAttempts(project, selection, attempt => outlineOf(attempt));
		if (flags.html) {
			const shareable = attempts.filter(({id}) => !project.store.privateIds.has(id));
			writePage(await graphPage(project, await buildGraph(project, shareable)), flags.output, output);
			if (shareable.length < attempts.length) {
				output.note(`The page leaves out ${count(attempts.length - shareable.length, 'private attempt')}.`);
			}
		} else {
			const intents = await buildGraph(project, attempts);
			output.result(graphJson(intents), () => graphText(intents, output));
		}

		explainSelection(selection, {shown: attempts.length, hasMore}, output);
		return 0;
	},
});
