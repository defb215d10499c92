import path from 'node:path';
import {resolveCommit} from '../git/commands/refs.js';
import {
	checkOutCommit, cloneSubmodule, fetchHead, hasOwnCommits, hasOwnWork, isOurClone, listAbsorbed, listGitlinks, listHiddenRepositories, submoduleAt,
} from '../git/commands/submodules.js';
import type {Checkout, Repository} from '../git/repository.js';
import type {Place} from '../git/run.js';
import {exists, inspect, listDirectory} from '../system/files/read.js';
import {makeDirectory} from '../system/files/write.js';
import {readMarker} from './markers.js';
import {setAside} from './set-aside.js';

/** Checks out each submodule that the user has checked out, from their copy. Returns those left empty. */
export async function populateSubmodules(sourceRoot: string, target: Place, isComingBack: (folder: string) => boolean = () => false): Promise<string[]> {
	const empty: string[] = [];
	for (const {path: folder, oid} of exists(path.join(target.root, '.gitmodules')) ? await listGitlinks(target) : []) {
		const source = submoduleAt(sourceRoot, folder);
		const root = path.join(target.root, folder);
		// One that is outside a sparse checkout has no folder.
		if (!inspect(root)?.isDirectory() || listDirectory(root).length > 0 || isComingBack(folder)) {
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
			// One ref for each commit: an earlier one may have been applied, and then amended away here.
			await fetchHead(into, from, `refs/ait-local/submodules/${id}/${await resolveCommit(from, 'HEAD')}`);
			const nested = await listGitlinks(from);
			await keepSubmoduleCommits(repository, workspace, id, nested.map(inner => path.join(folder, inner.path)));
		}
	}
}

async function moveSubmodules(repository: Repository, workspace: Checkout, place: Place): Promise<void> {
	for (const {path: inner, oid} of exists(path.join(place.root, '.gitmodules')) ? await listGitlinks(place) : []) {
		const folder = path.relative(workspace.root, path.join(place.root, inner));
		const submodule = submoduleAt(workspace.root, folder);
		if (submodule === undefined || await resolveCommit(submodule, 'HEAD') === oid) {
			continue;
		}

		if (await checkOutCommit(submodule, oid, submoduleAt(repository.root, folder))) {
			await moveSubmodules(repository, workspace, submodule);
		} else {
			setAside(repository, readMarker(workspace, 'attempt')!, workspace.root, [folder]);
			makeDirectory(submodule.root);
		}
	}

	await populateSubmodules(path.join(repository.root, path.relative(workspace.root, place.root)), place);
}

/** After HEAD has moved, a submodule left at its old commit would be captured as a change. */
export async function followGitlinks(repository: Repository, workspace: Checkout): Promise<void> {
	await moveSubmodules(repository, workspace, workspace);
}

/** `movable` ones hold their own git folder. `stuck` ones keep it inside the workspace's, and would lose it. */
export type SubmoduleWork = {hasAny: boolean; movable: string[]; stuck: string[]};

/** The submodules and embedded repositories that hold something which exists nowhere else. */
export async function findSubmoduleWork(place: Place): Promise<SubmoduleWork> {
	const [gitlinks, hidden] = await Promise.all([listGitlinks(place), listHiddenRepositories(place)]);
	const work: SubmoduleWork = {hasAny: gitlinks.length > 0, movable: hidden, stuck: []};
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

	const modules = path.join(place.gitDirectory!, 'modules');
	for (const gitDirectory of listAbsorbed(modules)) {
		const name = path.relative(modules, gitDirectory);
		if (!work.stuck.includes(name) && await hasOwnCommits({root: place.root, gitDirectory})) {
			work.stuck.push(name);
		}
	}

	return work;
}
