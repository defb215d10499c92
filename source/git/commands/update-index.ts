// Changes entries of the index. No file of the checkout is touched.
import {joinFields, runGit, type Place} from '../run.js';
import type {Entry} from './diff.js';

async function updateIndex(place: Place, flags: string[], fields: readonly string[]): Promise<void> {
	if (fields.length > 0) {
		await runGit(place, ['update-index', '-z', ...flags], {input: joinFields(fields)});
	}
}

/** Makes the index agree with the disk at these paths. */
export const stagePaths = async (place: Place, paths: readonly string[]) =>
	updateIndex(place, ['--add', '--remove', '--replace', '--stdin'], paths);

export const unstagePaths = async (place: Place, paths: readonly string[]) =>
	updateIndex(place, ['--force-remove', '--stdin'], paths);

/** An entry with the mode `000000` is removed. */
export async function setEntries(place: Place, entries: ReadonlyArray<Entry & {path: string}>): Promise<void> {
	const fields = entries.map(({mode, oid, path}) => `${mode} ${oid}\t${path}`);
	await updateIndex(place, ['--add', '--replace', '--index-info'], fields);
}

export const assumeUnchanged = async (place: Place, paths: readonly string[]) =>
	updateIndex(place, ['--assume-unchanged', '--stdin'], paths);

/** Has git look at these paths again, though they were assumed unchanged or outside a sparse checkout. */
export async function watchAgain(place: Place, paths: readonly string[]): Promise<void> {
	await updateIndex(place, ['--no-assume-unchanged', '--stdin'], paths);
	await updateIndex(place, ['--no-skip-worktree', '--stdin'], paths);
}

/** Brings the index's record of sizes and times up to date, so that a file that was only touched is not an edit. */
export async function refreshIndex(place: Place): Promise<void> {
	await runGit(place, ['update-index', '-q', '--unmerged', '--ignore-submodules', '--refresh'], {allow: [1]});
}
