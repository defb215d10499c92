import {
	gitFields, joinFields, runGit, splitFields, type Place,
} from '../run.js';

const listFiles = async (place: Place, flags: string[]) => gitFields(place, ['ls-files', '-z', ...flags]);

export const listTracked = async (place: Place) => listFiles(place, []);

/** The tracked files at or under `paths`. */
export const listTrackedAmong = async (place: Place, paths: readonly string[]) =>
	paths.length > 0 ? listFiles(place, ['--', ...paths]) : [];

/** Paths that git has been told not to look at: assumed unchanged, or outside a sparse checkout. */
export async function listUnwatched(place: Place): Promise<string[]> {
	// A letter and a space come before each path. Lower case means assumed unchanged, and `S` outside the checkout.
	const entries = await listFiles(place, ['-v']);
	return entries.filter(entry => /^[a-zS]/u.test(entry)).map(entry => entry.slice('S '.length));
}

export async function listUnmerged(place: Place): Promise<string[]> {
	// A path is listed once for each side of its conflict.
	const entries = await listFiles(place, ['--unmerged']);
	return [...new Set(entries.map(entry => entry.slice(entry.indexOf('\t') + 1)))];
}

/** Everything on disk that the index lacks, ignored or not. A wholly untracked folder is one entry, ending in `/`. */
export const listUntracked = async (place: Place) => listFiles(place, ['--others', '--directory']);

/** Like `listUntracked`, but only what is ignored. */
export const listIgnored = async (place: Place) =>
	listFiles(place, ['--others', '--ignored', '--exclude-standard', '--directory']);

/** Those of `paths` that the index lacks, by whether they are ignored. */
export async function listNotTracked(
	place: Place,
	paths: readonly string[],
): Promise<{ignored: string[]; untracked: string[]}> {
	if (paths.length === 0) {
		return {ignored: [], untracked: []};
	}

	const list = async (...flags: string[]) =>
		listFiles(place, ['--others', '--exclude-standard', ...flags, '--', ...paths]);
	const [ignored, untracked] = await Promise.all([list('--ignored'), list()]);
	return {ignored, untracked};
}

/** Those of `paths` that git ignores, whether or not they exist. One that leads through a link counts as ignored. */
export async function ignoredAmong(place: Place, paths: readonly string[]): Promise<Set<string>> {
	if (paths.length === 0) {
		return new Set();
	}

	// This command refuses literal paths. With `./` in front, none is taken for one of git's `:(magic)` patterns.
	const {exitCode, stdout} = await runGit(place, ['check-ignore', '-z', '--stdin'], {
		input: joinFields(paths.map(file => `./${file}`)),
		environment: {GIT_LITERAL_PATHSPECS: undefined},
		allow: 'any',
	});
	if (exitCode <= 1) {
		return new Set(splitFields(stdout).map(file => file.slice('./'.length)));
	}

	// Git gives up at a path in a submodule or behind a link.
	const each = paths.length === 1 ? [paths] : await Promise.all(paths.map(async file => ignoredAmong(place, [file])));
	return new Set(each.flatMap(ignored => [...ignored]));
}
