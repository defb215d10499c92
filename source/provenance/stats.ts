import {resolveCommit, notACommit} from '../git/commands/refs.js';
import {readSummaries, type Summary} from '../store/cache/summaries.js';
import type {Usage} from '../store/records/events.js';
import {addUsage} from '../store/records/fold-conversation.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';
import {groupBy} from '../system/lists.js';
import {countLines, type LineCount} from './survival.js';

export type Tally = {
	attempts: number;
	running: number;
	applied: number;
	discarded: number;
	/** Summed over the attempts that reported any. */
	usage: Usage | undefined;
	lines: LineCount | undefined;
};

export type Stats = {
	/** The commit in which lines were counted. */
	commit: string | undefined;
	/** Most attempts first. */
	groups: Array<Tally & {agent: string; model: string | undefined}>;
	total: Tally;
	unreadable: Unreadable[];
};

export type StatsRequest = {revision?: string; /** In milliseconds since 1970. */ since?: number; countsLines: boolean};

type Counted = Pick<Summary, 'id' | 'agent' | 'model' | 'status' | 'usage'>;

function tally(attempts: readonly Counted[], counts: ReadonlyMap<string, LineCount> | undefined): Tally {
	const withStatus = (...statuses: string[]) => attempts.filter(({status}) => statuses.includes(status)).length;
	const sum = (field: keyof LineCount) => attempts.reduce((total, {id}) => total + (counts?.get(id)?.[field] ?? 0), 0);
	let usage: Usage | undefined;
	for (const attempt of attempts) {
		usage = attempt.usage ? addUsage(usage, attempt.usage) : usage;
	}

	return {
		attempts: attempts.length,
		running: withStatus('queued', 'blocked', 'running'),
		applied: withStatus('applied'),
		discarded: withStatus('discarded'),
		usage,
		lines: counts && {landed: sum('landed'), surviving: sum('surviving')},
	};
}

function byAgentAndModel(attempts: readonly Counted[]): Counted[][] {
	const groups = groupBy(attempts, ({agent, model}) => JSON.stringify([agent, model]));
	return [...groups].toSorted(([keyA, a], [keyB, b]) => b.length - a.length || (keyA < keyB ? -1 : 1)).map(([, group]) => group);
}

export async function gatherStats(store: Store, {revision, since, countsLines}: StatsRequest): Promise<Stats> {
	const tip = await resolveCommit(store.repository, revision ?? 'HEAD');
	if (!tip && revision !== undefined) {
		throw notACommit(revision);
	}

	const fields = ['agent', 'model', 'status', 'usage', 'startedAt', 'createdAt'] as const;
	const {summaries: attempts, unreadable} = await readSummaries(store, fields, {where: ({startedAt, createdAt}) => since === undefined || (startedAt ?? createdAt) >= since});
	const commit = countsLines ? tip : undefined;
	const counts = commit === undefined ? undefined : await countLines(store, commit, new Set(attempts.map(({id}) => id)));
	return {
		commit,
		groups: byAgentAndModel(attempts).map(group => ({agent: group[0]!.agent, model: group[0]!.model ?? undefined, ...tally(group, counts)})),
		total: tally(attempts, counts),
		unreadable,
	};
}
