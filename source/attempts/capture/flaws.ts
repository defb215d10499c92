// Finds the signs that a change is not finished. An attempt that has one is held, however it is landed.
import type {Buffer} from 'node:buffer';
import {isPresent, type DetailedChange} from '../../git/commands/diff.js';
import {isCleanRevert, operationInProgress} from '../../git/commands/status.js';
import {declaredSubmodules} from '../../git/commands/submodules.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {modes} from '../../git/objects/formats.js';
import type {Checkout, Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Flaw} from '../../store/records/event-data.js';
import {pagesOf} from '../../system/lists.js';
import {countConflictMarkers} from '../../system/text/conflict-markers.js';

const maxNamedPaths = 100;
const maxScannedBytes = 8 * 1024 * 1024;
const filesPerRead = 25;
/** Like git, this takes a file for binary if it has a NUL this near its start. */
const binaryProbeBytes = 8000;

/** The git command that was left halfway, as last recorded. The commits alone do not show it. */
export const recordedUnfinished = ({flaws}: Attempt) => flaws?.find(({kind}) => kind === 'unfinished');

/** The git command that is halfway in a workspace. A conflict from `git stash pop` has paths, and no operation. */
export function findUnfinished(workspace: Checkout, unmerged: readonly string[] = []): Flaw | undefined {
	const operation = isCleanRevert(workspace) ? undefined : operationInProgress(workspace);
	const isUnfinished = operation !== undefined || unmerged.length > 0;
	return isUnfinished ? {kind: 'unfinished', operation, paths: unmerged.slice(0, maxNamedPaths)} : undefined;
}

function markersIn(content: Buffer | undefined): number {
	const isText = content !== undefined && !content.subarray(0, binaryProbeBytes).includes(0);
	return isText ? countConflictMarkers(content.toString('latin1')) : 0;
}

async function findAddedMarkers(repository: Repository, changes: readonly DetailedChange[]): Promise<string[]> {
	// A file without line counts is read too: the attribute `-diff` hides those of lock files, which often conflict.
	const grown = changes
		.filter(({after}) => isPresent(after) && after.mode !== modes.submodule)
		.filter(({file}) => file.additions !== 0);
	const paths: string[] = [];
	for (const page of pagesOf(grown, filesPerRead)) {
		const blobs = await readObjects(repository, page.map(({after}) => after.oid), maxScannedBytes);
		for (const [index, {file, before}] of page.entries()) {
			const markers = markersIn(blobs[index]?.content);
			const needsOld = markers > 0 && isPresent(before);
			const [old] = await readObjects(repository, needsOld ? [before.oid] : [], maxScannedBytes);
			if (markers > markersIn(old?.content)) {
				paths.push(file.path);
			}
		}
	}

	return paths;
}

/** `git add -A` stores a nested repository as the id of its commit, with none of its files. */
async function findStrayGitlinks(repository: Repository, head: string, changes: readonly DetailedChange[]) {
	const added = changes
		.filter(({after}) => after.mode === modes.submodule)
		.filter(({file, before}) => before.mode !== modes.submodule || file.status === 'renamed');
	const declared = added.length > 0 ? await declaredSubmodules(repository, head) : [];
	return added.map(({file}) => file.path).filter(folder => !declared.includes(folder));
}

/** What is wrong with `changes`, which lead to `head`. */
export async function findFlaws(
	repository: Repository,
	{head, unfinished}: {head: string; unfinished?: Flaw},
	changes: readonly DetailedChange[],
): Promise<Flaw[]> {
	const [markers, gitlinks] = await Promise.all([
		findAddedMarkers(repository, changes),
		findStrayGitlinks(repository, head, changes),
	]);
	const inCommits = [
		{kind: 'markers', paths: markers.slice(0, maxNamedPaths)},
		{kind: 'gitlink', paths: gitlinks.slice(0, maxNamedPaths)},
	].filter(({paths}) => paths.length > 0);
	return unfinished ? [unfinished, ...inCommits] : inCommits;
}
