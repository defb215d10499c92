// Checking out a large tree is most of what a run costs. A released workspace is therefore reset and its files kept,
// with their index, for the next attempt. Its git folder is not: no reflog, config or half-done rebase carries over.
import fs from 'node:fs';
import path from 'node:path';
import {isEnabled} from '../git/commands/config.js';
import {changedEntries} from '../git/commands/diff.js';
import {deleteUntracked, forceCheckout, indexPath} from '../git/commands/index-file.js';
import {statePath, type Checkout, type Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {hasCode} from '../system/failure.js';
import {parentsOf} from '../system/files/paths.js';
import {
	exists, inspect, listDirectory, readText,
} from '../system/files/read.js';
import {makeDirectory, remove, uniqueName} from '../system/files/write.js';
import {usersOf} from '../system/process/processes.js';
import {anchored, matcher} from './local-files.js';
import {markerPath, readMarker, readProvided} from './markers.js';

const slots = ['1', '2'];

export const sparesPath = (repository: Repository, ...parts: string[]) => statePath(repository, 'spares', ...parts);

const isSparse = (repository: Repository, workspace: Checkout) =>
	isEnabled(repository.config, 'core.sparseCheckout') || exists(path.join(workspace.gitDirectory, 'info', 'sparse-checkout'));

/** The settings that shaped a spare's files. Under others, git would leave them as they are, and wrong. */
const recipe = ({config, commonDirectory}: Repository, keep: readonly string[]) => JSON.stringify([
	keep,
	[...config].filter(([name]) => /^(?:core\.(?:autocrlf|eol|symlinks|attributesfile)$|filter\.)/u.test(name)),
	readText(path.join(commonDirectory, 'info', 'attributes')),
]);

/** A rename is the claim: of two processes, one finds the source gone or the slot taken. */
function tryRename(from: string, to: string): boolean {
	try {
		fs.renameSync(from, to);
		return true;
	} catch (error) {
		if (hasCode(error, 'ENOENT', 'ENOTEMPTY', 'EEXIST', 'EXDEV')) {
			return false;
		}

		throw error;
	}
}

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
export async function adoptSpare(repository: Repository, workspace: Checkout, commit: string, keep: readonly string[]): Promise<void> {
	const claimed = path.join(workspace.gitDirectory, 'ait-spare');
	if (isSparse(repository, workspace) || !slots.some(slot => tryRename(sparesPath(repository, slot), claimed))) {
		return;
	}

	const [start = '', recipeThen] = readText(path.join(claimed, 'start'))?.split('\n') ?? [];
	const files = path.join(claimed, 'files');
	const isWhole = exists(files) && exists(path.join(claimed, 'index')) && recipeThen === recipe(repository, keep);
	if (isWhole && !await attributesDiffer(repository, start, commit) && tryRename(path.join(workspace.root, '.git'), path.join(files, '.git'))) {
		fs.renameSync(files, workspace.root);
		fs.renameSync(path.join(claimed, 'index'), indexPath(workspace));
	}

	remove(claimed);
}

/**
Empties a workspace's folder of the attempt: as a spare if there is room, or else for good.
Everything in it must have been saved. `canReuse` is false for one with submodules.
*/
export async function retireFiles(repository: Repository, workspace: Checkout, {keep, canReuse}: {keep: readonly string[]; canReuse: boolean}): Promise<void> {
	const start = readMarker(workspace, 'start');
	const indexFile = markerPath(workspace, 'startIndex');
	const hasRoom = listDirectory(sparesPath(repository)).filter(name => slots.includes(name)).length < slots.length;
	// One rename takes the folder out of use, so that a crash never leaves half a workspace to be captured.
	const draft = sparesPath(repository, `draft-${uniqueName()}`);
	const files = path.join(draft, 'files');
	makeDirectory(draft);
	if (!tryRename(workspace.root, files)) {
		const doomed = `${workspace.root}.removed`;
		fs.renameSync(workspace.root, doomed);
		remove(doomed);
	} else if (start && hasRoom && canReuse && exists(indexFile) && !isSparse(repository, workspace) && usersOf(files, '').length === 0) {
		await resetAsSpare(repository, {root: files, gitDirectory: workspace.gitDirectory, indexFile}, start, keep);
	}

	remove(draft);
}

/** Whether anything is left that git neither sees nor resets: a nested `.git`, a pipe or socket, a folder's permissions. */
function hasResidue(root: string, folder: string, rules: {mode: number; isKept: (entry: string) => boolean}): boolean {
	const location = path.join(root, folder);
	return inspect(location)?.mode !== rules.mode || fs.readdirSync(location, {withFileTypes: true}).some(entry => {
		const inner = `${folder}${entry.name}/`;
		return entry.name === '.git' || (entry.isDirectory() ? !rules.isKept(inner) && hasResidue(root, inner, rules) : !entry.isFile() && !entry.isSymbolicLink());
	});
}

/** Each attempt gets fresh copies, even within a kept path. One left here would not be known for a copy. */
function removeCopies(workspace: Checkout): void {
	for (const file of readProvided(workspace).copied.keys()) {
		if (parentsOf(file).every(parent => inspect(path.join(workspace.root, parent))?.isDirectory())) {
			remove(path.join(workspace.root, file));
		}
	}
}

async function resetAsSpare(repository: Repository, place: Checkout & {indexFile: string}, start: string, keep: readonly string[]): Promise<void> {
	const draft = path.dirname(place.root);
	remove(path.join(place.root, '.git'));
	removeCopies(place);
	try {
		await deleteUntracked(place, keep.map(pattern => anchored(pattern)));
		await forceCheckout(place, start);
	} catch (error) {
		// A spare is only ever a saving of time.
		if (error instanceof GitError) {
			return;
		}

		throw error;
	}

	if (hasResidue(place.root, '', {mode: fs.statSync(draft).mode, isKept: matcher(keep)})) {
		return;
	}

	fs.renameSync(place.indexFile, path.join(draft, 'index'));
	fs.writeFileSync(path.join(draft, 'start'), `${start}\n${recipe(repository, keep)}\n`);
	slots.some(slot => tryRename(draft, sparesPath(repository, slot)));
}
