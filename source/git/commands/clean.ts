import {runGit, type Place} from '../run.js';

/** Deletes everything that the index lacks, except what matches the gitignore patterns in `keep`. */
export async function deleteUntracked(place: Place, keep: readonly string[]): Promise<void> {
	await runGit(place, ['clean', '-qxdff', ...keep.map(pattern => `--exclude=${pattern}`)]);
}

/** Deletes what is neither in the index nor ignored. */
export async function deleteUnignored(place: Place): Promise<void> {
	await runGit(place, ['clean', '-qdff']);
}
