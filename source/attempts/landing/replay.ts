// Works out, without touching any checkout, what an attempt's commits would be on top of another commit.
import {commitsBetween} from '../../git/commands/history.js';
import type {Signature} from '../../git/commands/identity.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {writeCommit} from '../../git/objects/batch.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Commit} from '../../git/objects/formats.js';
import type {Repository} from '../../git/repository.js';
import {withoutMasks} from '../../redaction/mask.js';
import type {Attempt} from '../../store/attempt.js';
import {firstLine} from '../../system/text/printable.js';
import {titleOfUnlanded} from '../capture/title.js';

/** One commit to make. */
export type Step = {
	tree: string;
	message: string;
	author: Signature | undefined;
	/** The attempt's own commit, if that already has the right parent and tree. */
	original?: Commit;
};

type Replay = {kind: 'steps'; steps: Step[]} | {kind: 'conflict'; paths: string[]};

type ReplayRequest = {
	/** The commits after this one are replayed. */
	since: string;
	onto: string;
	squash?: boolean;
	message?: string;
};

/** The head of an attempt that is known to have changes. */
export function capturedHead({head, shortId}: Attempt): string {
	if (head === undefined) {
		throw new Error(`Attempt ${shortId} has no captured code.`);
	}

	return head;
}

/** The message of the only commit, or else the title over a list of the commits' subjects. */
function squashMessage(title: string, commits: readonly Commit[]): string {
	const [first, second] = commits;
	if (first && !second) {
		return first.message;
	}

	const subjects = commits.map(commit => firstLine(commit.message)).filter(subject => subject !== firstLine(title));
	const list = subjects.map(subject => `* ${subject}\n`).join('');
	return list === '' ? `${title}\n` : `${title}\n\n${list}`;
}

function squashedStep(attempt: Attempt, commits: readonly Commit[], tree: string, message: string | undefined): Step {
	const own = commits.filter(({oid}) => attempt.commits.includes(oid));
	const text = message ?? squashMessage(withoutMasks(titleOfUnlanded(attempt)), own);
	return {tree, message: text.replace(/\n?$/u, '\n'), author: own[0]?.author};
}

/** Each commit in turn, leaving out those whose change is there already. Nothing if one of them conflicts. */
async function replayEach(
	repository: Repository,
	since: Commit,
	onto: Commit,
	commits: readonly Commit[],
): Promise<Step[] | undefined> {
	const steps: Step[] = [];
	let previous = since;
	for (const commit of commits) {
		const ours = steps.at(-1)?.tree ?? onto.tree;
		const merge = await mergeTrees(repository, {base: previous.tree, ours, theirs: commit.tree});
		if (merge.kind === 'conflict') {
			return undefined;
		}

		const wasMadeEmpty = commit.tree === previous.tree;
		if (merge.tree !== ours || wasMadeEmpty) {
			steps.push({
				tree: merge.tree,
				message: commit.message,
				author: commit.author,
				original: since.oid === onto.oid ? commit : undefined,
			});
		}

		previous = commit;
	}

	return steps;
}

/** Writes the steps as private commits, which no hook sees and nobody signs. */
export async function commitSteps(repository: Repository, onto: string, steps: readonly Step[]): Promise<string[]> {
	const commits: string[] = [];
	for (const {tree, message, author} of steps) {
		commits.push(await writeCommit(repository, {
			tree, message, author, parents: [commits.at(-1) ?? onto],
		}));
	}

	return commits;
}

/** Whether the commits lead from `since` to `head` in one line. */
function isLinear(since: Commit, commits: readonly Commit[], head: Commit): boolean {
	return (commits.at(-1) ?? since).oid === head.oid && commits.every(({parents}, index) => {
		const previous = commits[index - 1] ?? since;
		return parents.length === 1 && parents[0] === previous.oid;
	});
}

export async function planReplay(repository: Repository, attempt: Attempt, request: ReplayRequest): Promise<Replay> {
	const headName = attempt.head ?? attempt.base;
	const range = await commitsBetween(repository, request.since, headName);
	const names = [request.since, request.onto, headName, ...range.map(({oid}) => oid)];
	const [since, onto, head, ...commits] = await readCommits(repository, names);
	if (!since || !onto || !head) {
		throw new Error('Fewer commits were read than were asked for.');
	}

	const keepsCommits = isLinear(since, commits, head) && !request.squash;
	const whole = await mergeTrees(repository, {base: since.tree, ours: onto.tree, theirs: head.tree});
	const addsNothing = whole.kind === 'clean' && whole.tree === onto.tree;
	// Commits that come to no change by themselves, such as empty ones, still land unless they are squashed.
	if (addsNothing && (!keepsCommits || head.tree !== since.tree)) {
		return {kind: 'steps', steps: []};
	}

	if (keepsCommits) {
		const steps = await replayEach(repository, since, onto, commits);
		if (steps) {
			return {kind: 'steps', steps};
		}
	}

	if (whole.kind === 'conflict') {
		return whole;
	}

	// A history with merges in it, or one that conflicts only on the way, lands as the one change that it comes to.
	return {kind: 'steps', steps: [squashedStep(attempt, commits, whole.tree, request.message)]};
}
