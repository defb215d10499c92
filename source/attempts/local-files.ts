// Ignored files such as `.env` are copied into workspaces. The redactor must learn the values in them before any text
// that might quote one is stored.
import type {Attempt} from '../store/attempt.js';
import {learnValues, listLocalFiles} from '../workspace/local-files.js';
import {intactWorkspace} from '../workspace/locate.js';
import {readProvided} from '../workspace/markers.js';
import type {Project} from './project.js';

/** The ignored files to copy into workspaces. From here on, their values are redacted. */
export async function findLocalFiles(project: Project): Promise<string[]> {
	const files = await listLocalFiles(project.repository, await project.settings());
	learnValues(project.store.redactor, project.repository.root, files);
	return files;
}

/**
Redacts the values in a workspace's own `.env` files too. They may differ from the checkout's: they can be older,
edited, named by an argument or made by setup.
*/
export function learnWorkspaceValues(
	{repository, store}: Project,
	attempt: Attempt,
	workspace = intactWorkspace(repository, attempt),
): void {
	if (workspace) {
		const {copied, made} = readProvided(workspace);
		learnValues(store.redactor, workspace.root, [...copied.keys(), ...made.keys()]);
	}
}
