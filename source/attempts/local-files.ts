import {listLocalFiles} from '../workspace/local-files.js';
import type {Project} from './project.js';

/** The ignored files to copy into workspaces. */
export async function findLocalFiles(project: Project): Promise<string[]> {
	return listLocalFiles(project.repository, await project.settings());
}
