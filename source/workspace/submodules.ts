// Submodules in a workspace are clones of the user's own copies. A gitlink is the commit that a tree names for one.
import path from 'node:path';
import {resolveCommit} from '../git/commands/revision-range.js';
import {
	checkOutCommit,
	cloneSubmodule,
	fetchHead,
	hasOwnCommits,
	hasOwnWork,
	isOurClone,
	listAbsorbed,
	listGitlinks,
	listHiddenRepositories,
	submoduleAt,
} from '../git/commands/submodules.js';
import type {Checkout, Repository} from '../git/repository.js';
import type {Place} from '../git/run.js';
import {exists, inspect, listDirectory} from '../system/files/read.js';
import {makeDirectory} from '../system/files/write.js';
import {readMarker} from './markers.js';
import {setAside} from './set-aside.js';

/** Spares a git call where there is no `.gitmodules`. */
const listSubmodules = async (place: Place) => exists(path.join(place.root, '.gitmodules')) ? listGitlinks(place) : [];

/** The repository that is known to be at `root`. */
const repositoryAt = (root: string): Checkout => ({root, gitDirectory: path.join(root, '.git')});

/**
Checks out each submodule that the user has checked out, from their copy. Returns those left empty.
`isComingBack` names the folders that kept files are about to fill.
*/
export async function populateSubmodules(
	sourceRoot: string,
	target: Place,
	isComingBack: (folder: string) => boolean = () => false,
): Promise<string[]> {
	const empty: string[] = [];
	for (const {path: folder, oid} of await listSubmodules(target)) {
		const source = submoduleAt(sourceRoot, folder);
		const root = path.join(target.root, folder);
		// One that is outside a sparse checkout has no folder.
		if (!inspect(root)?.isDirectory() || listDirectory(root).length > 0 || isComingBack(folder)) {
			continue;
		}

		if (source && await cloneSubmodule(source, root, oid)) {
			const nested = await populateSubmodules(source.root, repositoryAt(root));
			empty.push(...nested.map(inner => path.join(folder, inner)));
		} else {
			empty.push(folder);
		}
	}

	return empty;
}

/** Copies the commits that an attempt made in submodules to the user's copies, so that they can be checked out. */
export async function keepSubmoduleCommits(
	repository: Repository,
	workspace: Checkout,
	id: string,
	paths: readonly string[],
): Promise<void> {
	for (const folder of paths) {
		const from = submoduleAt(workspace.root, folder);
		const into = submoduleAt(repository.root, folder) ?? submoduleAt(repository.mainRoot, folder);
		if (from && into) {
			// One ref for each commit: an earlier one may have been applied, and then amended away here.
			const head = await resolveCommit(from, 'HEAD');
			await fetchHead(into, from, `refs/ait-local/submodules/${id}/${head}`);
			const nested = await listGitlinks(from);
			await keepSubmoduleCommits(repository, workspace, id, nested.map(inner => path.join(folder, inner.path)));
		}
	}
}

function attemptIdOf(workspace: Checkout): string {
	const id = readMarker(workspace, 'attempt');
	if (id === undefined) {
		throw new Error(`${workspace.root} is not the workspace of an attempt.`);
	}

	return id;
}

/** `place` is the workspace, or a submodule at any depth in it. */
async function moveSubmodules(repository: Repository, workspace: Checkout, place: Place): Promise<void> {
	for (const {path: inner, oid} of await listSubmodules(place)) {
		const folder = path.relative(workspace.root, path.join(place.root, inner));
		const submodule = submoduleAt(workspace.root, folder);
		if (submodule === undefined || await resolveCommit(submodule, 'HEAD') === oid) {
			continue;
		}

		if (await checkOutCommit(submodule, oid, submoduleAt(repository.root, folder))) {
			await moveSubmodules(repository, workspace, submodule);
		} else {
			// Edits are in the way, or the commit is missing. It is kept whole, and its folder filled afresh below.
			setAside(repository, attemptIdOf(workspace), workspace.root, [folder]);
			makeDirectory(submodule.root);
		}
	}

	await populateSubmodules(path.join(repository.root, path.relative(workspace.root, place.root)), place);
}

/** After HEAD has moved, a submodule left at its old commit would be captured as a change. */
export async function followGitlinks(repository: Repository, workspace: Checkout): Promise<void> {
	await moveSubmodules(repository, workspace, workspace);
}

type SubmoduleWork = {
	/** There are submodules, with work in them or not. */
	hasAny: boolean;
	/** These hold their own git folder, and can be set aside. */
	movable: string[];
	/** These keep their git folder inside the workspace's, and would lose it. */
	stuck: string[];
};

async function holdsWork(submodule: Checkout, isSelfContained: boolean): Promise<boolean> {
	const nested = await findSubmoduleWork(submodule);
	if (nested.movable.length > 0 || nested.stuck.length > 0 || await hasOwnWork(submodule)) {
		return true;
	}

	// Of a repository that we did not clone, no other copy is known.
	return isSelfContained && !await isOurClone(submodule);
}

/** The submodules and embedded repositories that hold something which exists nowhere else. */
export async function findSubmoduleWork(place: Checkout): Promise<SubmoduleWork> {
	const [gitlinks, hidden] = await Promise.all([listGitlinks(place), listHiddenRepositories(place)]);
	const work: SubmoduleWork = {hasAny: gitlinks.length > 0, movable: hidden, stuck: []};
	for (const {path: folder} of gitlinks) {
		const submodule = repositoryAt(path.join(place.root, folder));
		const gitEntry = inspect(submodule.gitDirectory);
		if (gitEntry) {
			const isSelfContained = gitEntry.isDirectory();
			if (await holdsWork(submodule, isSelfContained)) {
				work[isSelfContained ? 'movable' : 'stuck'].push(folder);
			}
		} else if (listDirectory(submodule.root).length > 0) {
			// Git does not see files in the folder of a submodule that is not checked out.
			work.movable.push(folder);
		}
	}

	// A git folder here outlives its submodule's checkout, and may still hold commits.
	const modules = path.join(place.gitDirectory, 'modules');
	for (const gitDirectory of listAbsorbed(modules)) {
		const name = path.relative(modules, gitDirectory);
		if (!work.stuck.includes(name) && await hasOwnCommits({root: place.root, gitDirectory})) {
			work.stuck.push(name);
		}
	}

	return work;
}
