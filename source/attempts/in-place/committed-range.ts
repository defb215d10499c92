// A colleague's conversation in place comes without its code. What it wrote of their commits stands in for that.
import {presentCommits} from '../../git/commands/ancestry.js';
import {readFilePatches} from '../../provenance/edits/commits.js';
import {isInRanges} from '../../provenance/claims.js';
import type {Attempt} from '../../store/attempt.js';
import type {EditHunk} from '../../store/records/edits.js';
import type {Project} from '../project.js';
import {Replay} from './replay.js';

/** Other people's added lines are left out, and so is what was removed to make room for those alone. */
function ownRows({rows, newStart}: EditHunk, isOwn: (line: number) => boolean): string[] {
	const blocks: string[][] = [];
	let line = newStart;
	for (const [index, row] of rows.entries()) {
		if (index === 0 || row.startsWith(' ') || rows[index - 1]?.startsWith(' ')) {
			blocks.push([]);
		}

		if (row.startsWith('+') ? isOwn(line) : !row.startsWith('\\')) {
			blocks.at(-1)?.push(row);
		}

		line += Number(row.startsWith('+') || row.startsWith(' '));
	}

	return blocks.flatMap(block =>
		block.some(row => row.startsWith('+')) ? block : block.map(row => ` ${row.slice(1)}`));
}

/** Nothing, if this clone lacks those commits. */
export async function committedRange({repository}: Project, {base, commits, matches}: Attempt) {
	const present = await presentCommits(repository, [base, ...commits]);
	if (matches.length === 0 || ![base, ...commits].every(commit => present.has(commit))) {
		return undefined;
	}

	const replay = new Replay(repository, base);
	for (const [commit, files] of await readFilePatches(repository, commits)) {
		for (const {path, ranges} of matches.findLast(link => link.commit === commit)?.lines ?? []) {
			const hunks = files.find(file => file.path === path)?.hunks ?? [];
			await replay.apply({
				turn: 1,
				time: 0,
				path,
				evidence: 'exact',
				hunks: hunks.map(hunk => ({...hunk, rows: ownRows(hunk, line => isInRanges(ranges, line))})),
			});
		}
	}

	const {commit} = await replay.commit();
	return {from: base, to: commit};
}
