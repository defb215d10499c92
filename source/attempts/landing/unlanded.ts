// Finds what a branch still lacks of an attempt, some of which may have landed there before.
import {isAncestor} from '../../git/commands/merge-base.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Landing, PartLanding} from '../../store/records/fold.js';

type Search = {repository: Repository; attempt: Attempt; tip: string};

/** Whether the attempt had the landing's head on its way from `since` to where it is now. */
async function isOnTheWay({repository, attempt}: Search, since: string, landing: Landing): Promise<boolean> {
	return await isAncestor(repository, since, landing.head)
		&& isAncestor(repository, landing.head, attempt.head ?? attempt.base);
}

async function hasCommitsOf({repository, tip}: Search, {commits}: Landing): Promise<boolean> {
	const last = commits.at(-1);
	return last !== undefined && isAncestor(repository, last, tip);
}

/** A resumed attempt may start from its own landing. If the branch has lost that since, it has to land again. */
async function startOfOwnWork({repository, attempt: {base, events}, tip}: Search): Promise<string> {
	const landings = events.flatMap(event => event.type === 'applied' ? [event.data.commits] : []);
	const first = landings.find(commits => commits.at(-1) === base)?.[0];
	if (first === undefined || await isAncestor(repository, base, tip)) {
		return base;
	}

	const {parents: [parent = base]} = await readCommit(repository, first);
	return parent;
}

async function afterWholeLandings(search: Search): Promise<string> {
	const {base, landings} = search.attempt;
	for (const landing of landings.toReversed()) {
		if (await isOnTheWay(search, base, landing) && await hasCommitsOf(search, landing)) {
			return landing.head;
		}
	}

	return startOfOwnWork(search);
}

/** The part may have been committed by hand, amended or rebased. It is there if landing it would change nothing. */
async function hasChangeOf({repository, tip}: Search, since: string, {taken}: PartLanding): Promise<boolean> {
	const ours = await treeOf(repository, tip);
	const trees = {base: await treeOf(repository, since), ours, theirs: await treeOf(repository, taken)};
	const merge = await mergeTrees(repository, trees);
	return merge.kind === 'clean' && merge.tree === ours;
}

/** The commit from which the attempt's head is the change that `tip` lacks. With nothing landed, it is the base. */
export async function unlandedSince(repository: Repository, attempt: Attempt, tip: string): Promise<string> {
	const search = {repository, attempt, tip};
	const since = await afterWholeLandings(search);
	for (const part of attempt.parts.toReversed()) {
		// Only the clone that took a part is sure to have `taken`. Elsewhere, what has landed merges with itself.
		const isOfThisCode = await isAncestor(repository, since, part.taken)
			&& await isOnTheWay(search, attempt.base, part);
		if (isOfThisCode && (await hasCommitsOf(search, part) || await hasChangeOf(search, since, part))) {
			return part.taken;
		}
	}

	return since;
}
