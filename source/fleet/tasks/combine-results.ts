// Makes the commit from which a task starts when it comes after other tasks.
import type {Project} from '../../attempts/project.js';
import {independentCommits} from '../../git/commands/merge-base.js';
import {mergeCommits} from '../../git/commands/merge-tree.js';
import {writeCommit} from '../../git/objects/batch.js';
import type {Repository} from '../../git/repository.js';
import {withoutMasks} from '../../redaction/mask.js';
import type {Attempt} from '../../store/attempt.js';

type Combined = {kind: 'combined'; commit: string} | {kind: 'conflict'; paths: string[]};

/** An attempt that was applied counts as it landed, where it may have been squashed or signed. */
function resultCommit({status, landings, head, base}: Attempt): string {
	const landed = status === 'applied' ? landings.at(-1)?.commits.at(-1) : undefined;
	return landed ?? head ?? base;
}

async function addResult(repository: Repository, onto: string, attempt: Attempt): Promise<Combined> {
	const parents = [onto, resultCommit(attempt)];
	const [tip, otherTip] = await independentCommits(repository, [...new Set(parents)]);
	if (tip === undefined) {
		throw new Error(`Git found no independent commit among ${parents.join(' and ')}.`);
	}

	// One of the two commits contains the other.
	if (otherTip === undefined) {
		return {kind: 'combined', commit: tip};
	}

	const merge = await mergeCommits(repository, parents);
	if (merge.kind === 'conflict') {
		return {kind: 'conflict', paths: merge.paths};
	}

	const message = `Merge attempt ${attempt.shortId}: ${withoutMasks(attempt.intent.title)}`;
	return {kind: 'combined', commit: await writeCommit(repository, {tree: merge.tree, parents, message})};
}

/** A commit that has `base` and the results of these attempts, or the files in which they conflict. */
export async function combineResults(project: Project, base: string, attempts: readonly Attempt[]): Promise<Combined> {
	let commit = base;
	for (const attempt of attempts) {
		const next = await addResult(project.repository, commit, attempt);
		if (next.kind === 'conflict') {
			return next;
		}

		commit = next.commit;
	}

	return {kind: 'combined', commit};
}
