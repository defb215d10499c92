import type {Checkout} from '../../git/repository.js';
import {someOf} from '../../system/text/wording.js';
import {mentionsInCommand, mentionsInFiles} from '../../workspace/neighbours/mentions.js';
import {findStrayPaths, findWaysBack, linkNeighbours} from '../../workspace/neighbours/neighbours.js';
import {writePathReaches} from '../../workspace/reaches.js';
import type {Project} from '../project.js';
import type {ActiveRun} from './plan.js';

/** Makes the paths that lead out of the project work for this run, and names those that do not. */
export async function provideOutsidePaths(project: Project, run: ActiveRun, workspace: Checkout): Promise<void> {
	const {repository, notify} = project;
	const {attempt, invocation, options} = run;
	const {check} = await project.settings();
	const mentions = [
		...await mentionsInFiles(repository, workspace, attempt.head ?? attempt.base),
		...mentionsInCommand('the command', invocation.command, repository.prefix),
		...mentionsInCommand('a check', options.checks ?? check),
	];
	linkNeighbours(repository, workspace, mentions);

	const stray = findStrayPaths(repository, workspace, mentions);
	if (stray.length > 0) {
		notify(`From the workspace, these paths do not lead where they do from your checkout: ${someOf(stray)}`);
	}

	const waysBack = findWaysBack(repository, workspace, mentions);
	writePathReaches(workspace, waysBack);
	if (waysBack.length > 0) {
		notify(`Commands may use your code in place of the attempt's, through ${someOf(waysBack)}`);
	}
}
