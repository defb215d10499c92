// A task's attempt exists from the start of its batch, so that all of a batch's state is in the records.
import type {Project} from '../../attempts/project.js';
import {resolveInvocation, describeInvocation} from '../../attempts/run/invocation.js';
import {intentOf, creationOf} from '../../attempts/run/run.js';
import {independentCommits} from '../../git/commands/history.js';
import {mergeCommits} from '../../git/commands/merge-tree.js';
import {writeCommit} from '../../git/objects/batch.js';
import {statePath, type Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {readSummaries} from '../../store/cache/summaries.js';
import {newId} from '../../store/ids.js';
import {loadAttempts} from '../../store/lookup.js';
import {amendAttempt, createAttempt} from '../../store/records/append.js';
import {reopenStore} from '../../store/store.js';
import type {Runner} from '../runner.js';
import type {Task} from './plan.js';

export const batchLock = (repository: Repository, key: string) => statePath(repository, 'locks', `batch-${key.split('-', 1)[0]!.replaceAll(/\W/gu, '').slice(0, 12)}`);

/** This clone's newest attempt at each task of a list, by key. */
export async function attemptsOfList(project: Project, key: string): Promise<Map<string, Attempt>> {
	const store = await reopenStore(project.store);
	const {summaries} = await readSummaries(store, ['task', 'isOwn']);
	const newest = new Map(summaries.filter(({task, isOwn}) => isOwn && task?.startsWith(`${key}-`)).toReversed().map(({task, id}) => [task, id]));
	const {attempts} = await loadAttempts(store, [...newest.values()]);
	return new Map(attempts.map(attempt => [attempt.task!.key, attempt]));
}

/** A task with all that it takes to run it. */
export type Assignment = Task & {runner: Runner; prompt: string; issue?: string};

export async function queueTask(project: Project, task: Assignment, {base, after, earlier}: {base: string; after: string[]; earlier: Attempt | undefined}): Promise<Attempt> {
	if (earlier && earlier.status !== 'discarded') {
		const isStale = earlier.startedAt === undefined && String(earlier.task?.after) !== String(after);
		return isStale ? amendAttempt(project.store, earlier, {events: [{type: 'replanned', data: {after}}]}) : earlier;
	}

	const invocation = await resolveInvocation(project, {...task.runner, prompt: task.prompt});
	const {intent} = await intentOf(project, earlier?.intent, invocation);
	const id = newId();
	return createAttempt(project.store, id, creationOf(project, id, {
		intent, ...await describeInvocation(project, invocation), base, scope: task.scope, issue: task.issue, task: {key: task.key, number: task.number, after},
	}));
}

export async function blockTask({store}: Project, attempt: Attempt, reason: string): Promise<Attempt> {
	const isNews = attempt.startedAt === undefined && attempt.endReason !== reason;
	return isNews ? amendAttempt(store, attempt, {events: [{type: 'ended', data: {status: 'blocked', reason}}]}) : attempt;
}

/** What has landed counts as it landed, which may have been squashed or signed. */
const resultOf = ({status, landings, head, base}: Attempt) => (status === 'applied' ? landings.at(-1)?.commits.at(-1) : undefined) ?? head ?? base;

/** A commit that has `base` and the results of these attempts, or the files in which they conflict. */
export async function combineResults({repository}: Project, base: string, attempts: readonly Attempt[]): Promise<string | {conflicts: string[]}> {
	let combined = base;
	for (const attempt of attempts) {
		const parents = [combined, resultOf(attempt)];
		const tips = await independentCommits(repository, [...new Set(parents)]);
		const merge = tips.length > 1 ? await mergeCommits(repository, parents) : undefined;
		if (merge?.kind === 'conflict') {
			return {conflicts: merge.paths};
		}

		combined = merge ? await writeCommit(repository, {tree: merge.tree, parents, message: `Merge attempt ${attempt.shortId}: ${attempt.intent.title}`}) : tips[0]!;
	}

	return combined;
}
