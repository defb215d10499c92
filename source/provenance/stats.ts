import {resolveCommit, notACommit} from '../git/commands/revision-range.js';
import {readSummaries, type Summary} from '../store/cache/summaries.js';
import type {Usage} from '../store/records/event-data.js';
import {addUsage} from '../store/records/fold-conversation.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';
import {groupBy} from '../system/lists.js';
import {countGitAiSessions} from './git-ai-stats.js';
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

export type StatsRequest = {
	revision?: string;
	/** In milliseconds since 1970. */
	since?: number;
	countsLines: boolean;
};

type Counted = Pick<Summary, 'id' | 'agent' | 'model' | 'status' | 'usage'>;

type LineCounts = ReadonlyMap<string, LineCount>;

function totalLines(attempts: readonly Counted[], counts: LineCounts): LineCount {
	const total = {landed: 0, surviving: 0};
	for (const {id} of attempts) {
		total.landed += counts.get(id)?.landed ?? 0;
		total.surviving += counts.get(id)?.surviving ?? 0;
	}

	return total;
}

function tally(attempts: readonly Counted[], counts: LineCounts | undefined): Tally {
	const withStatus = (...statuses: string[]) => attempts.filter(({status}) => statuses.includes(status)).length;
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
		lines: counts ? totalLines(attempts, counts) : undefined,
	};
}

/** The largest group first, and those of one size by name. */
function tallyByAgentAndModel(attempts: readonly Counted[], counts: LineCounts | undefined): Stats['groups'] {
	const groups = [...groupBy(attempts, ({agent, model}) => JSON.stringify([agent, model]))];
	const sorted = groups.toSorted(([keyA, a], [keyB, b]) => b.length - a.length || (keyA < keyB ? -1 : 1));
	return sorted.flatMap(([, group]) => {
		const [first] = group;
		return first ? [{agent: first.agent, model: first.model ?? undefined, ...tally(group, counts)}] : [];
	});
}

export async function gatherStats(store: Store, {revision, since, countsLines}: StatsRequest): Promise<Stats> {
	const tip = await resolveCommit(store.repository, revision ?? 'HEAD');
	if (!tip && revision !== undefined) {
		throw notACommit(revision);
	}

	const fields = ['agent', 'model', 'status', 'usage', 'startedAt', 'createdAt'] as const;
	const {summaries: attempts, unreadable} = await readSummaries(store, fields, {
		where: ({startedAt, createdAt}) => since === undefined || (startedAt ?? createdAt) >= since,
	});
	const commit = countsLines ? tip : undefined;
	const counts = commit === undefined ? undefined : await countLines(store, commit, attempts.map(({id}) => id));
	const sessions = tip === undefined ? [] : await countGitAiSessions(store, {tip, since, countsLines});
	// Each of git-ai's sessions counts as an attempt that was applied.
	const noted = sessions.map(({agent, model, lines}, index): Counted => {
		counts?.set(`git-ai ${index}`, lines);
		return {
			id: `git-ai ${index}`, agent, model: model ?? null, status: 'applied', usage: null,
		};
	});
	const all = [...attempts, ...noted];
	return {
		commit,
		groups: tallyByAgentAndModel(all, counts),
		total: tally(all, counts),
		unreadable,
	};
}
