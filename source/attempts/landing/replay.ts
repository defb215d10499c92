// Works out, without touching any checkout, what an attempt's commits would be on top of another commit.
import {commitsBetween, isAncestor} from '../../git/commands/history.js';
import type {Signature} from '../../git/commands/identity.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Commit} from '../../git/objects/formats.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {firstLine} from '../../system/text/printable.js';

/** One commit to make. `original` is the attempt's own, if that can stand as it is. */
export type Step = {tree: string; message: string; author: Signature | undefined; original?: Commit};

export type Replay = {kind: 'steps'; steps: Step[]} | {kind: 'conflict'; paths: string[]};

export type ReplayRequest = {since: string; onto: string; squash?: boolean; message?: string};

/** Where the part of an attempt that `tip` lacks begins: after what was landed there before, or else at its base. */
export async function unlandedSince(repository: Repository, {base, head = base, landings}: Attempt, tip: string): Promise<string> {
	for (const landing of landings.toReversed()) {
		const last = landing.commits.at(-1);
		const isPart = last !== undefined && await isAncestor(repository, base, landing.head) && await isAncestor(repository, landing.head, head);
		if (isPart && await isAncestor(repository, last, tip)) {
			return landing.head;
		}
	}

	return base;
}

function squashed(attempt: Attempt, commits: readonly Commit[], tree: string, message: string | undefined): Step {
	const own = commits.filter(({oid}) => attempt.commits.includes(oid));
	const subjects = own.map(commit => firstLine(commit.message)).filter(subject => subject !== firstLine(attempt.intent.title));
	const list = own.length > 1 && subjects.length > 0 ? `\n${subjects.map(subject => `* ${subject}\n`).join('')}` : '';
	const text = message ?? (own.length === 1 ? own[0]!.message : `${attempt.intent.title}\n${list}`);
	return {tree, message: text.replace(/\n?$/u, '\n'), author: own[0]?.author};
}

/** Each commit in turn, leaving out those whose change is there already. Nothing if one of them conflicts. */
async function replayEach(repository: Repository, since: Commit, onto: Commit, commits: readonly Commit[]): Promise<Step[] | undefined> {
	const steps: Step[] = [];
	let previous = since;
	for (const commit of commits) {
		const ours = steps.at(-1)?.tree ?? onto.tree;
		const merge = await mergeTrees(repository, {base: previous.tree, ours, theirs: commit.tree});
		if (merge.kind === 'conflict') {
			return undefined;
		}

		if (merge.tree !== ours || commit.tree === previous.tree) {
			steps.push({
				tree: merge.tree, message: commit.message, author: commit.author, original: since.oid === onto.oid ? commit : undefined,
			});
		}

		previous = commit;
	}

	return steps;
}

export async function planReplay(repository: Repository, attempt: Attempt, request: ReplayRequest): Promise<Replay> {
	const range = await commitsBetween(repository, request.since, attempt.head ?? attempt.base);
	const [since, onto, ...commits] = await readCommits(repository, [request.since, request.onto, ...range.map(({oid}) => oid)]);
	const theirs = commits.at(-1)?.tree ?? since!.tree;
	const whole = await mergeTrees(repository, {base: since!.tree, ours: onto!.tree, theirs});
	const addsNothing = whole.kind === 'clean' && whole.tree === onto!.tree;
	if (addsNothing && (request.squash === true || theirs !== since!.tree)) {
		return {kind: 'steps', steps: []};
	}

	// A history with merges in it, or one that conflicts only on the way, lands as the one change that it comes to.
	const isLinear = commits.every(({parents}, index) => parents.length === 1 && parents[0] === (commits[index - 1] ?? since!).oid);
	const steps = isLinear && !request.squash ? await replayEach(repository, since!, onto!, commits) : undefined;
	if (steps) {
		return {kind: 'steps', steps};
	}

	return whole.kind === 'clean' ? {kind: 'steps', steps: [squashed(attempt, commits, whole.tree, request.message)]} : whole;
}
