// Who wrote the lines that a range of commits adds, as they stand at its end.
import path from 'node:path';
import {detailedChanges, readFilePatchesBetween} from '../git/commands/diff.js';
import {commitsBetween} from '../git/commands/history.js';
import {commonAncestor} from '../git/commands/merge-base.js';
import {modes} from '../git/objects/formats.js';
import {rangesIn} from '../git/patch/added-ranges.js';
import type {Attempt} from '../store/attempt.js';
import type {Unreadable} from '../store/records/record.js';
import {turnsOf, withAgreedTurns} from '../store/records/turns.js';
import type {Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {groupBy} from '../system/lists.js';
import {blameFile, type TracedLine} from './blame.js';
import {isInRanges} from './claims.js';
import {lineOwners} from './line-owners.js';

type AddedLine = Pick<TracedLine, 'attempt' | 'turn'> & {file: string; agent: string | undefined};

export type Contribution = {attempt: Attempt; lines: number; prompts: string[]};

export type RangeSummary = {
	base: string;
	head: string;
	commitCount: number;
	addedLines: number;
	/** Most lines first. */
	agents: Array<{agent: string; lines: number}>;
	/** Oldest first. One that only removed lines, or whose lines were replaced, has none. */
	contributions: Contribution[];
	/** Those with most lines by agents first. */
	files: Array<{path: string; addedLines: number; agentLines: number}>;
	unreadable: Unreadable[];
};

async function traceAddedLines(store: Store, base: string, head: string): Promise<AddedLine[]> {
	const {repository} = store;
	const added = rangesIn(await readFilePatchesBetween(repository, {from: base, to: head}));
	const byFile: AddedLine[][] = [];
	for (const [file, ranges] of added) {
		const {lines} = await blameFile(store, {file: path.join(repository.root, file), revision: head});
		byFile.push(lines.filter(({line}) => isInRanges(ranges, line)).map(({attempt, turn, session}) => ({
			file, attempt, turn, agent: (attempt ?? session)?.agent,
		})));
	}

	// Of a huge patch only the start is read. The lines of the other files count, with no owner.
	const changes = await detailedChanges(repository, base, head);
	const unread = changes.filter(({file, after}) => !added.has(file.path) && after.mode !== modes.submodule);
	const unowned = {attempt: undefined, turn: undefined, agent: undefined};
	for (const {file: {path: file, additions = 0}} of unread) {
		byFile.push(Array.from({length: additions}, () => ({...unowned, file})));
	}

	return byFile.flat();
}

/** A conversation in place is about many things, so only the turns behind these lines count. */
function promptsBehind(attempt: Attempt, lines: readonly AddedLine[]): string[] {
	if (!attempt.unwrapped) {
		return attempt.prompts;
	}

	const turns = turnsOf(attempt);
	const behind = withAgreedTurns(turns, new Set(lines.flatMap(({turn}) => turn?.number ?? [])));
	return turns.filter(({number}) => behind.has(number)).flatMap(({prompt}) => prompt ?? []);
}

/** As in a pull request, the range starts where `to` left `from`. */
export async function summarizeRange(store: Store, range: {from: string; to: string}): Promise<RangeSummary> {
	const head = range.to;
	const base = await commonAncestor(store.repository, [range.from, head]);
	if (base === undefined) {
		throw new Failure('The two ends of this range have no commit in common.', {
			hint: 'In a shallow clone, first: git fetch --unshallow',
		});
	}

	const commits = await commitsBetween(store.repository, base, head);
	const {owners, unreadable} = await lineOwners(store, commits.map(({oid}) => oid));
	const lines = await traceAddedLines(store, base, head);

	const involved = [...[...owners.values()].flat(), ...lines].flatMap(({attempt}) => attempt ?? []);
	const attempts = [...new Map(involved.map(attempt => [attempt.id, attempt])).values()];
	const linesByAttempt = groupBy(lines, ({attempt}) => attempt?.id ?? '');
	const contributions = attempts.toSorted((a, b) => a.id.localeCompare(b.id)).map(attempt => {
		const own = linesByAttempt.get(attempt.id) ?? [];
		return {attempt, lines: own.length, prompts: promptsBehind(attempt, own)};
	});
	const agents = [...groupBy(lines.filter(({agent}) => agent), ({agent = ''}) => agent)]
		.map(([agent, same]) => ({agent, lines: same.length}));
	const files = [...groupBy(lines, ({file}) => file)].map(([file, same]) =>
		({path: file, addedLines: same.length, agentLines: same.filter(({agent}) => agent).length}));
	return {
		base,
		head,
		commitCount: commits.length,
		addedLines: lines.length,
		agents: agents.toSorted((a, b) => b.lines - a.lines),
		contributions,
		files: files.toSorted((a, b) => b.agentLines - a.agentLines || b.addedLines - a.addedLines),
		unreadable,
	};
}
