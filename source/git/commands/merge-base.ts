import {
	git, gitLines, runGit, type Place,
} from '../run.js';

/** Keeps the command line short enough for any system. */
const commitsPerCall = 1000;

export const mergeBase = async (place: Place, first: string, second: string) =>
	git(place, ['merge-base', first, second]);

/** False too when either commit is missing. */
export async function isAncestor(place: Place, ancestor: string, descendant: string): Promise<boolean> {
	if (ancestor === descendant) {
		return true;
	}

	const {exitCode} = await runGit(place, ['merge-base', '--is-ancestor', ancestor, descendant], {allow: [1, 128]});
	return exitCode === 0;
}

/** Those of `commits` that are not ancestors of another. */
export const independentCommits = async (place: Place, commits: readonly string[]): Promise<string[]> =>
	commits.length < 2 ? [...commits] : gitLines(place, ['merge-base', '--independent', ...commits]);

/** An ancestor of all these commits, if they have one. It is quickest with the newest first. */
export async function commonAncestor(place: Place, commits: readonly string[]): Promise<string | undefined> {
	let found = commits[0];
	for (let start = 1; found !== undefined && start < commits.length; start += commitsPerCall) {
		const page = commits.slice(start, start + commitsPerCall);
		found = await git(place, ['merge-base', '--octopus', found, ...page], {allow: [1]}) || undefined;
	}

	return found;
}
