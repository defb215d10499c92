// Lists of commits from `git rev-list`. A commit is "behind" a tip if it is that tip or one of its ancestors.
import {
	git, gitLines, joinLines, type Place,
} from '../run.js';
import {isoTime} from './iso-time.js';

export type HistoryEntry = {oid: string; parents: string[]};

/** A line of `git rev-list --parents`. */
export function parseHistoryEntry(line: string): HistoryEntry {
	const [oid, ...parents] = line.split(' ');
	if (oid === undefined) {
		throw new Error('git rev-list printed a line without a commit.');
	}

	return {oid, parents};
}

const parentsFirst = ['--topo-order', '--reverse'];

/** The commits that `head` has and `base` lacks, parents first. */
export async function commitsBetween(place: Place, base: string, head: string): Promise<HistoryEntry[]> {
	if (base === head) {
		return [];
	}

	const lines = await gitLines(place, ['rev-list', ...parentsFirst, '--parents', head, `^${base}`, '--']);
	return lines.map(line => parseHistoryEntry(line));
}

export type DatedCommit = HistoryEntry & {time: string};

/** The commits that these revisions or ranges select, as for git log, parents first. */
export async function listCommits(place: Place, revisions: readonly string[]): Promise<DatedCommit[]> {
	const flags = [...parentsFirst, '--timestamp', '--parents', '--end-of-options'];
	const lines = await gitLines(place, ['rev-list', ...flags, ...revisions, '--']);
	return lines.map(line => {
		const space = line.indexOf(' ');
		const seconds = line.slice(0, space);
		const {oid, parents} = parseHistoryEntry(line.slice(space + 1));
		return {oid, parents, time: isoTime(seconds).replace('+00:00', 'Z')};
	});
}

/** The newest commits behind HEAD, without merges. None before the first commit. */
export const recentCommits = async (place: Place, limit: number) =>
	gitLines(place, ['rev-list', '--no-merges', `--max-count=${limit}`, 'HEAD', '--'], {allow: [128]});

export const firstParents = async (place: Place, tip: string, limit: number) =>
	gitLines(place, ['rev-list', '--first-parent', `--max-count=${limit}`, tip, '--']);

async function commitsOutside(place: Place, tips: readonly string[], excluded: string[]): Promise<Set<string>> {
	if (tips.length === 0) {
		return new Set();
	}

	const arguments_ = ['rev-list', '--ignore-missing', '--stdin', '--not', ...excluded, '--'];
	return new Set(await gitLines(place, arguments_, {input: joinLines(tips)}));
}

const branchesAndTags = ['--branches', '--remotes', '--tags'];

/** The commits behind `tips` that no remote-tracking branch has. */
export const unpushedCommits = async (place: Place, tips: readonly string[]) =>
	commitsOutside(place, tips, ['--remotes']);

/** The commits behind `tips` that no branch or tag has, nor any commit in `others`. */
export const unnamedCommits = async (place: Place, tips: readonly string[], others: readonly string[]) =>
	commitsOutside(place, tips, [...branchesAndTags, ...others]);

/** Bytes on disk of the objects behind `tips` that no branch or tag has, nor any commit in `others`. */
export async function objectsOnlyBehind(
	place: Place,
	tips: readonly string[],
	others: readonly string[],
): Promise<number> {
	const flags = ['--disk-usage', '--objects', '--missing=allow-any'];
	return Number(await git(place, ['rev-list', ...flags, ...tips, '--not', ...branchesAndTags, ...others, '--']));
}

/** The input of `git rev-list --stdin` for what is behind `tips` and not behind `excluded`. */
export const revisionsInput = (tips: readonly string[], excluded: readonly string[]) =>
	joinLines([...tips, ...excluded.map(oid => `^${oid}`)]);

/** Every version of every file behind `tip` and not behind `excluded`. */
export async function blobsBehind(place: Place, tip: string, excluded: readonly string[]): Promise<string[]> {
	const onlyBlobs = ['--objects', '--no-object-names', '--filter=object:type=blob', '--filter-provided-objects'];
	const input = revisionsInput([tip], excluded);
	return gitLines(place, ['rev-list', ...onlyBlobs, '--ignore-missing', '--stdin'], {input});
}

/** The commits behind `tips` and not behind `excluded` that were made since a time, parents first. None without one. */
export async function commitsSince(
	place: Place,
	time: number | undefined,
	tips: readonly string[],
	excluded: readonly string[],
): Promise<string[]> {
	if (time === undefined || tips.length === 0) {
		return [];
	}

	const flags = [...parentsFirst, `--max-age=${Math.max(Math.floor(time / 1000), 1)}`, '--ignore-missing', '--stdin'];
	return gitLines(place, ['rev-list', ...flags], {input: revisionsInput(tips, excluded)});
}

/** The last commit on the first-parent line of HEAD that was made by then, if any was. */
export async function commitAsOf(place: Place, time: number): Promise<string | undefined> {
	const flags = ['--first-parent', '--max-count=1', `--min-age=${Math.floor(time / 1000)}`];
	const [commit] = await gitLines(place, ['rev-list', ...flags, 'HEAD', '--'], {allow: [128]});
	return commit;
}
