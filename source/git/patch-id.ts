import {
	gitLines, runGit, type Place,
} from './run.js';

const maxBytes = 64 * 1024 * 1024;

/** The patch id of each commit that changes something, against its parent or the commit given as `from`. */
export async function patchIds(place: Place, changes: ReadonlyArray<{commit: string; from?: string}>): Promise<Map<string, string>> {
	const input = changes.map(({commit, from}) => from ? `${commit} ${from}\n` : `${commit}\n`).join('');
	const {stdout} = await runGit(place, ['diff-tree', '--stdin', '-r', '--patch', '--full-index', '--no-renames', '--ignore-submodules=none'], {input, maxBytes});
	// Without --verbatim, changes that differ only in white space would count as the same.
	const lines = await gitLines(place, ['patch-id', '--verbatim'], {input: stdout});
	return new Map(lines.map(line => line.split(' ')).map(([id, commit]) => [commit!, id!]));
}

/** The newest commits since `base` on HEAD that touch any of `paths`. */
export const commitsTouching = async (place: Place, base: string, paths: readonly string[], limit: number) =>
	gitLines(place, ['rev-list', '--ignore-missing', '--no-merges', '--full-history', `--max-count=${limit}`, 'HEAD', `^${base}`, '--', ...paths]);
