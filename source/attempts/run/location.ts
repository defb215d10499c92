import {statePath} from '../../git/repository.js';
import {exists} from '../../system/files/read.js';
import {writeAtomically} from '../../system/files/write.js';
import {chooseLocation} from '../../workspace/create.js';
import {describeObstacle, findRoot} from '../../workspace/root-choice.js';
import type {Project} from '../project.js';

/** Where an attempt's workspace is to be. If that cannot be beside the checkout, it says so once for each clone. */
export async function locationFor(project: Project, shortId: string): Promise<string> {
	const {repository, notify} = project;
	const settings = await project.settings();
	const {obstacle} = findRoot(repository, settings);
	const saidMarker = statePath(repository, 'said-nested');
	if (obstacle !== undefined && !exists(saidMarker)) {
		notify(describeObstacle(obstacle));
		writeAtomically(saidMarker, '');
	}

	return chooseLocation(repository, settings, shortId);
}
