// Fills the index from a tree, and the files from the index. HEAD does not move.
import {
	GitError, joinFields, runGit, type Place,
} from '../run.js';
import {refreshIndex} from './update-index.js';

/** Replaces the index with a tree. No file is touched. */
export async function loadTree(place: Place, tree: string): Promise<void> {
	await runGit(place, ['read-tree', '--reset', '-i', tree]);
}

export const keepLfsPointers = {GIT_LFS_SKIP_SMUDGE: '1'};

/** Makes index and files those of a tree, overwriting whatever is there. An LFS file out of reach stays a pointer. */
export async function forceCheckout(place: Place, tree: string, {keepsPointers = false} = {}): Promise<void> {
	await runGit(place, ['read-tree', '--reset', '-u', tree], {
		config: ['lfs.skipDownloadErrors=true'],
		environment: keepsPointers ? keepLfsPointers : {},
	});
}

/** Writes out these files of the index, and notes their new sizes and times in it. */
export async function checkOutAgain(place: Place, files: readonly string[]): Promise<void> {
	if (files.length > 0) {
		await runGit(place, ['checkout-index', '--force', '--index', '-z', '--stdin'], {input: joinFields(files)});
	}
}

/**
Carries the difference between two trees into index and files.
Git refuses, changing nothing, if an edit is in the way.
*/
export async function switchTrees(place: Place, from: string, to: string): Promise<void> {
	await refreshIndex(place);
	await runGit(place, ['read-tree', '-m', '-u', from, to]);
}

/** Makes the index that of HEAD, minding a sparse checkout. No file is touched. */
export async function resetIndex(place: Place): Promise<void> {
	await runGit(place, ['reset', '--quiet', '--mixed']);
}

/** Writes out every file of the index. One that is already there is left as it is. */
export async function writeMissingFiles(place: Place): Promise<void> {
	const {stderr} = await runGit(place, ['checkout-index', '--all', '--quiet'], {allow: [1, 128]});
	if (/unable to write|no space left|quota exceeded/iu.test(stderr)) {
		throw new GitError('checkout-index', stderr);
	}
}
