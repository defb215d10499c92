import path from 'node:path';
import {resolveCommit} from '../git/refs.js';
import type {Checkout, Repository} from '../git/repository.js';
import type {Place} from '../git/run.js';
import {
	checkOutCommit, cloneSubmodule, fetchHead, hasOwnWork, isOurClone, listGitlinks, submoduleAt,
} from '../git/submodules.js';
import {
	exists, inspect, listDirectory, makeDirectory,
} from '../system/files.js';
import {readMarker} from './markers.js';
import {setAside} from './set-aside.js';

/** Checks out each submodule that the user has checked out, from their copy. Returns those left empty. */
export async function populateSubmodules(sourceRoot: string, target: Place, isComingBack: (folder: string) => boolean = () => false): Promise<string[]> {
	const empty: string[] = [];
	for (const {path: folder, oid} of exists(path.join(target.root, '.gitmodules')) ? await listGitlinks(target) : []) {
		const source = submoduleAt(sourceRoot, folder);
		const root = path.join(target.root, folder);
		// One that is outside a sparse checkout has no folder.
		if (!exists(root) || isComingBack(folder)) {
			continue;
		}

		const isCloned = source !== undefined && await cloneSubmodule(source, root, oid);
		const nested = isCloned ? await populateSubmodules(source.root, submoduleAt(target.root, folder)!) : [''];
		empty.push(...nested.map(inner => path.join(folder, inner)));
	}

	return empty;
}

/** Copies the commits that an attempt made in submodules to the user's copies, so that its gitlinks can be checked out. */
export async function keepSubmoduleCommits(repository: Repository, workspace: Checkout, id: string, paths: readonly string[]): Promise<void> {
	for (const folder of paths) {
		const from = submoduleAt(workspace.root, folder);
		const into = from && (submoduleAt(repository.root, folder) ?? submoduleAt(repository.mainRoot, folder));
		if (from && into) {
			await fetchHead(into, from, `refs/ait-local/submodules/${id}`);
		}
	}
}

/** After HEAD has moved, a submodule left at its old commit would be captured as a change. */
export async function followGitlinks(repository: Repository, workspace: Checkout): Promise<void> {
	for (const {path: folder, oid} of exists(path.join(workspace.root, '.gitmodules')) ? await listGitlinks(workspace) : []) {
		const submodule = submoduleAt(workspace.root, folder);
		const isBehind = submodule !== undefined && await resolveCommit(submodule, 'HEAD') !== oid;
		if (isBehind && !await checkOutCommit(submodule, oid, submoduleAt(repository.root, folder))) {
			setAside(repository, readMarker(workspace, 'attempt')!, workspace.root, [folder]);
			makeDirectory(submodule.root);
		}
	}
}

/** `movable` ones hold their own git folder. `stuck` ones keep it inside the workspace's, and would lose it. */
export type SubmoduleWork = {hasAny: boolean; movable: string[]; stuck: string[]};

/** The submodules and embedded repositories that hold something which exists nowhere else. */
export async function findSubmoduleWork(place: Place): Promise<SubmoduleWork> {
	const gitlinks = await listGitlinks(place);
	const work: SubmoduleWork = {hasAny: gitlinks.length > 0, movable: [], stuck: []};
	for (const {path: folder} of gitlinks) {
		const submodule = submoduleAt(place.root, folder);
		if (submodule) {
			const isSelfContained = inspect(submodule.gitDirectory!)!.isDirectory();
			const inner = await findSubmoduleWork(submodule);
			if (inner.movable.length + inner.stuck.length > 0 || await hasOwnWork(submodule) || (isSelfContained && !await isOurClone(submodule))) {
				work[isSelfContained ? 'movable' : 'stuck'].push(folder);
			}
		} else if (listDirectory(path.join(place.root, folder)).length > 0) {
			// Git does not see files in the folder of a submodule that is not checked out.
			work.movable.push(folder);
		}
	}

	return work;
}
