// Checking out a large tree is most of what a run costs. A released workspace is therefore reset and its files kept,
// with their index, for the next attempt. Its git folder is not: no reflog, config or half-done rebase carries over.
import fs from 'node:fs';
import path from 'node:path';
import {isEnabled} from '../git/commands/config.js';
import {changedEntries} from '../git/commands/diff.js';
import {indexPath} from '../git/commands/index-file.js';
import {deleteUntracked} from '../git/commands/clean.js';
import {forceCheckout} from '../git/commands/checkout.js';
import {statePath, type Checkout, type Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {parentsOf} from '../system/files/paths.js';
import {
	exists, inspect, listDirectory, readText,
} from '../system/files/read.js';
import {tryRename} from '../system/files/rename.js';
import {makeDirectory, remove, uniqueName} from '../system/files/write.js';
import {usersOf} from '../system/process/processes.js';
import {releaseStore} from './dependencies/records.js';
import {
	markerPath, readDependencies, readMarker, readProvided,
} from './markers.js';
import {anchorPattern, pathMatcher} from './patterns.js';

/** A workspace's files while they become a spare, with the index from when they were checked out. */
type Draft = Checkout & {indexFile: string};

type RetireOptions = {
	/** The patterns of `workspace.keep`. */
	keep: readonly string[];
	/** False for a workspace with submodules. */
	canReuse: boolean;
};

/** Each slot is a folder that holds `files/`, their `index`, and in `start` their commit and checkout settings. */
const slots = ['1', '2'];

const checkoutConfigName = /^(?:core\.(?:autocrlf|eol|symlinks|attributesfile)$|filter\.)/u;

export const sparesPath = (repository: Repository, ...parts: string[]) => statePath(repository, 'spares', ...parts);

/** Copies of dependencies have slots of their own, since they can be reused even where the files cannot. */
export const spareStores = (repository: Repository) =>
	slots.map(slot => sparesPath(repository, `dependencies-${slot}`));

function isSparse(repository: Repository, workspace: Checkout): boolean {
	return isEnabled(repository.config, 'core.sparseCheckout')
		|| exists(path.join(workspace.gitDirectory, 'info', 'sparse-checkout'));
}

/** The settings that shaped a spare's files. Under others, git would leave them as they are, and wrong. */
const checkoutSettings = ({config, commonDirectory}: Repository, keep: readonly string[]) => JSON.stringify([
	keep,
	[...config].filter(([name]) => checkoutConfigName.test(name)),
	readText(path.join(commonDirectory, 'info', 'attributes')),
]);

/** Git would not rewrite an unchanged file whose line endings or filters have changed. */
async function attributesDiffer(repository: Repository, from: string, to: string): Promise<boolean> {
	try {
		const changes = await changedEntries(repository, from, to);
		return changes.some(change => path.basename(change.path) === '.gitattributes');
	} catch (error) {
		if (error instanceof GitError) {
			return true;
		}

		throw error;
	}
}

/** Moves a spare's files into a worktree that has none yet. The caller then checks out `commit` over them. */
export async function adoptSpare(
	repository: Repository,
	workspace: Checkout,
	commit: string,
	keep: readonly string[],
): Promise<void> {
	// The spare is claimed before it is read, so that no other run can take it meanwhile.
	const claimed = path.join(workspace.gitDirectory, 'ait-spare');
	if (isSparse(repository, workspace) || !slots.some(slot => tryRename(sparesPath(repository, slot), claimed))) {
		return;
	}

	const [start = '', settingsThen] = readText(path.join(claimed, 'start'))?.split('\n') ?? [];
	const files = path.join(claimed, 'files');
	const index = path.join(claimed, 'index');
	const isUsable = exists(files)
		&& exists(index)
		&& settingsThen === checkoutSettings(repository, keep)
		&& !await attributesDiffer(repository, start, commit);
	// The worktree's `.git` link moves in first. That leaves its folder empty, so one rename can replace it.
	if (isUsable && tryRename(path.join(workspace.root, '.git'), path.join(files, '.git'))) {
		fs.renameSync(files, workspace.root);
		fs.renameSync(index, indexPath(workspace));
	}

	remove(claimed);
}

type ResidueRules = {folderMode: number; isKept: (entry: string) => boolean};

/** Whether anything is left that git does not reset: a nested `.git`, a pipe or socket, a folder's permissions. */
function hasResidue(root: string, folder: string, rules: ResidueRules): boolean {
	const location = path.join(root, folder);
	if (inspect(location)?.mode !== rules.folderMode) {
		return true;
	}

	return fs.readdirSync(location, {withFileTypes: true}).some(entry => {
		if (entry.name === '.git') {
			return true;
		}

		if (!entry.isDirectory()) {
			return !entry.isFile() && !entry.isSymbolicLink();
		}

		const inner = `${folder}${entry.name}/`;
		return !rules.isKept(inner) && hasResidue(root, inner, rules);
	});
}

/** Each attempt gets fresh copies, even within a kept path. One left here would not be known for a copy. */
function removeCopies(workspace: Checkout): void {
	for (const file of readProvided(workspace).copied.keys()) {
		// A parent that has become a link could lead out of the workspace.
		if (parentsOf(file).every(parent => inspect(path.join(workspace.root, parent))?.isDirectory())) {
			remove(path.join(workspace.root, file));
		}
	}
}

/** Resets the files to the commit `start` and moves them into a slot. On any doubt they stay a draft. */
async function resetAsSpare(repository: Repository, draft: Draft, start: string, keep: readonly string[]) {
	const folder = path.dirname(draft.root);
	remove(path.join(draft.root, '.git'));
	removeCopies(draft);
	try {
		await deleteUntracked(draft, keep.map(pattern => anchorPattern(pattern)));
		await forceCheckout(draft, start);
	} catch (error) {
		// A spare is only ever a saving of time.
		if (error instanceof GitError) {
			return;
		}

		throw error;
	}

	if (hasResidue(draft.root, '', {folderMode: fs.statSync(folder).mode, isKept: pathMatcher(keep)})) {
		return;
	}

	fs.renameSync(draft.indexFile, path.join(folder, 'index'));
	fs.writeFileSync(path.join(folder, 'start'), `${start}\n${checkoutSettings(repository, keep)}\n`);
	// It enters a slot last, and in one rename, so that no run adopts an unfinished spare.
	for (const slot of slots) {
		if (tryRename(folder, sparesPath(repository, slot))) {
			return;
		}
	}
}

/** Takes a workspace's folder away: as a spare if there is room, or else for good. All in it must have been saved. */
export async function retireFiles(repository: Repository, workspace: Checkout, options: RetireOptions): Promise<void> {
	const start = readMarker(workspace, 'start');
	const indexFile = markerPath(workspace, 'startIndex');
	const hasRoom = listDirectory(sparesPath(repository)).filter(name => slots.includes(name)).length < slots.length;
	const draftFolder = sparesPath(repository, `draft-${uniqueName()}`);
	const files = path.join(draftFolder, 'files');
	makeDirectory(draftFolder);

	// One rename takes the folder out of use, so that a crash never leaves half a workspace to be captured.
	if (tryRename(workspace.root, files)) {
		const isWanted = start !== undefined && hasRoom && options.canReuse
			&& exists(indexFile) && !isSparse(repository, workspace);
		const hasDependencies = readDependencies(workspace).length > 0;
		// A process that is still in the folder would go on writing into the next attempt's files.
		if ((isWanted || hasDependencies) && usersOf(files, '').length === 0) {
			const draft = {root: files, gitDirectory: workspace.gitDirectory, indexFile};
			releaseStore(draft, spareStores(repository), pathMatcher(options.keep));
			if (isWanted) {
				await resetAsSpare(repository, draft, start, options.keep);
			}
		}
	} else {
		// The workspace is on another file system, so it is renamed where it is.
		const renamed = `${workspace.root}.removed`;
		fs.renameSync(workspace.root, renamed);
		remove(renamed);
	}

	remove(draftFolder);
}
