// Takes files out of a workspace while a check runs. They wait among the kept files, so a kill loses none.
import path from 'node:path';
import type {Checkout, Repository} from '../../git/repository.js';
import {
	exists, inspect, realPath, walkFiles,
} from '../../system/files/read.js';
import {copy, remove} from '../../system/files/write.js';
import {fingerprint, readProvided} from '../../workspace/markers.js';
import {bringBack, keptPath, setAside} from '../../workspace/set-aside.js';
import type {Project} from '../project.js';

type Site = {id: string; workspace: Checkout};

const folderName = (id: string) => `${id}-during-check`;

function isCopyOfOriginal(repository: Repository, workspace: Checkout, file: string): boolean {
	const inWorkspace = path.join(workspace.root, file);
	const original = realPath(path.join(repository.root, file));
	return original !== undefined
		&& inspect(inWorkspace)?.isFile() === true
		&& fingerprint(inWorkspace) === fingerprint(original);
}

/** Returns the files that a killed check left hidden. One that has been written anew since is not replaced. */
export function restoreHiddenFiles({repository, notify}: Project, {id, workspace}: Site): void {
	const folder = keptPath(repository, folderName(id));
	if (!exists(folder)) {
		return;
	}

	bringBack(repository, folderName(id), workspace.root, file => isCopyOfOriginal(repository, workspace, file));
	if (exists(folder)) {
		// The next check needs the folder empty, or these would come back over newer files.
		setAside(repository, id, folder, [...walkFiles(folder, '.')]);
		remove(folder);
		notify(`A check was cut off. Files that it had moved away are in ${keptPath(repository, id)}`);
	}
}

/** Where the attempt changed a copy of an ignored file, the checkout's version is what its code will meet. */
function copyOriginals(repository: Repository, workspace: Checkout, files: readonly string[]): void {
	const {copied} = readProvided(workspace);
	for (const file of files.filter(file => copied.has(file))) {
		const original = realPath(path.join(repository.root, file));
		if (original !== undefined && inspect(original)?.isFile()) {
			copy(original, path.join(workspace.root, file));
		}
	}
}

export async function withFilesHidden<T>(
	project: Project,
	{id, workspace}: Site,
	files: readonly string[],
	work: () => Promise<T>,
): Promise<T> {
	const {repository} = project;
	const hidden = new Set(files.filter(file => exists(path.join(workspace.root, file))));
	try {
		setAside(repository, folderName(id), workspace.root, [...hidden]);
		copyOriginals(repository, workspace, files);
		return await work();
	} finally {
		const isFile = (file: string) => inspect(path.join(workspace.root, file))?.isDirectory() === false;
		// If the check took the whole workspace away, the files stay where they are kept.
		if (exists(workspace.root)) {
			bringBack(repository, folderName(id), workspace.root, file => hidden.has(file) && isFile(file));
		}
	}
}
