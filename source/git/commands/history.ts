import {hasServer, readObjects} from '../objects/cat-file.js';
import {
	git, gitFields, gitLines, runGit, type Place,
} from '../run.js';

export type HistoryEntry = {oid: string; parents: string[]};

/** The commits that `head` has and `base` lacks, parents first. */
export async function commitsBetween(place: Place, base: string, head: string): Promise<HistoryEntry[]> {
	const lines = base === head ? [] : await gitLines(place, ['rev-list', '--topo-order', '--reverse', '--parents', head, `^${base}`, '--']);
	return lines.map(line => {
		const [oid, ...parents] = line.split(' ');
		return {oid: oid!, parents};
	});
}

/** False too when either commit is missing. */
export async function isAncestor(place: Place, ancestor: string, descendant: string): Promise<boolean> {
	if (ancestor === descendant) {
		return true;
	}

	const {exitCode} = await runGit(place, ['merge-base', '--is-ancestor', ancestor, descendant], {allow: [1, 128]});
	return exitCode === 0;
}

async function commitsOutside(place: Place, tips: readonly string[], excluded: readonly string[]): Promise<Set<string>> {
	const input = tips.map(tip => `${tip}\n`).join('');
	return new Set(tips.length === 0 ? [] : await gitLines(place, ['rev-list', '--ignore-missing', '--stdin', '--not', ...excluded, '--'], {input}));
}

/** The commits behind `tips` that no remote-tracking branch has. */
export const unpushedCommits = async (place: Place, tips: readonly string[]) => commitsOutside(place, tips, ['--remotes']);

/** The commits behind `tips` that no branch or tag has, nor any commit in `others`. */
export const unnamedCommits = async (place: Place, tips: readonly string[], others: readonly string[]) =>
	commitsOutside(place, tips, ['--branches', '--remotes', '--tags', ...others]);

/** Those of `commits` that are not ancestors of another. */
export const independentCommits = async (place: Place, commits: readonly string[]): Promise<string[]> =>
	commits.length < 2 ? [...commits] : gitLines(place, ['merge-base', '--independent', ...commits]);

export type ReflogEntry = {oid: string; action: string};

/** Where a checkout's HEAD has been, newest first. */
export async function readReflog(place: Place, limit = -1): Promise<ReflogEntry[]> {
	const entries = await gitFields(place, ['log', '--walk-reflogs', `--max-count=${limit}`, '--no-show-signature', '-z', '--format=%H %gs', 'HEAD', '--'], {allow: [128]});
	return entries.map(entry => ({oid: entry.slice(0, entry.indexOf(' ')), action: entry.slice(entry.indexOf(' ') + 1)}));
}

export const firstParents = async (place: Place, tip: string, limit: number) =>
	gitLines(place, ['rev-list', '--first-parent', `--max-count=${limit}`, tip, '--']);

export async function treeOf(place: Place, commit: string): Promise<string> {
	const [tree] = hasServer(place) ? await readObjects(place, [`${commit}^{tree}`], 0) : [];
	return tree?.oid ?? git(place, ['rev-parse', `${commit}^{tree}`]);
}

/** Bytes on disk of the objects behind `tips` that no branch or tag has, nor any commit in `others`. */
export async function objectsOnlyBehind(place: Place, tips: readonly string[], others: readonly string[]): Promise<number> {
	return Number(await git(place, ['rev-list', '--disk-usage', '--objects', '--missing=allow-any', ...tips, '--not', '--branches', '--remotes', '--tags', ...others, '--']));
}

export const mergeBase = async (place: Place, first: string, second: string) => git(place, ['merge-base', first, second]);
