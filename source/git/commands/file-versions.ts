import {
	gitFields, joinFields, runGit, type Place,
} from '../run.js';

async function matchesCommit(place: Place, commit: string, file: string): Promise<boolean> {
	const [entry] = await gitFields(place, ['ls-tree', '-z', '--object-only', commit, '--', file]);
	const {stdout} = await runGit(place, ['hash-object', '--', file]);
	return entry === stdout.toString().trim();
}

/** Those of a few files whose content on disk is what a commit holds, whatever the index says of them. */
export async function filesMatching(place: Place, commit: string, files: readonly string[]): Promise<Set<string>> {
	const matching = new Set<string>();
	for (const file of files) {
		if (await matchesCommit(place, commit, file)) {
			matching.add(file);
		}
	}

	return matching;
}

/** Overwrites files with the index's version of them. */
export async function restoreFromIndex(place: Place, files: readonly string[]): Promise<void> {
	await runGit(place, ['checkout-index', '--force', '--index', '-z', '--stdin'], {input: joinFields(files)});
}
