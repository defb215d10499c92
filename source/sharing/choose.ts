// Picks the attempts, intents and notes that the user wants to send: those named with `--only`, or else those that
// `ait.share` takes in.
import {readGraph, type Graph} from '../git/commands/graph.js';
import {unpushedCommits} from '../git/commands/history.js';
import type {RefPush} from '../git/commands/push.js';
import {readObjects} from '../git/objects/cat-file.js';
import type {Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {loadOutlines} from '../store/lookup.js';
import {prefixes} from '../store/refs/names.js';
import {landedCommits} from '../store/refs/notes.js';
import {Failure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';
import {findCommitsNotOnRemote} from './remote-branches.js';
import {
	idOf, plannedStore, type Round,
} from './round.js';

export type Choice
	= | {kind: 'all'}
		| {kind: 'named'; ids: readonly string[]}
	/** `beingPushed` are the tips that a `git push` is about to send. */
		| {kind: 'landed'; beingPushed: readonly string[]};

/** What `ait.share` chooses. A value that is not known stops the push, since it was meant to hold something back. */
export function configuredChoice({config}: Repository, beingPushed: readonly string[] = []): Choice {
	const value = config.get('ait.share') ?? '';
	const kind = value === '' ? 'all' : value.toLowerCase();
	if (kind !== 'all' && kind !== 'landed') {
		throw new Failure(`ait.share is "${oneLine(value)}", and must be all or landed. Nothing was sent.`);
	}

	return kind === 'all' ? {kind} : {kind, beingPushed};
}

/** The commits that this clone has, of those that hold the attempts' work. Git can say nothing of the others. */
export async function findLandedCommits(repository: Repository, attempts: readonly Attempt[]): Promise<string[]> {
	const commits = attempts.flatMap(attempt => landedCommits(attempt));
	const objects = await readObjects(repository, commits, 0);
	return commits.filter((_, index) => objects[index]);
}

export async function findPushed(round: Round, commits: string[], beingPushed: readonly string[]) {
	const {repository} = round.store;
	const lacksSome = (graph: Graph) => commits.some(commit => graph.has(commit));
	const notOnRemote = await findCommitsNotOnRemote(round, commits, lacksSome);
	const notInPush = beingPushed.length > 0 ? await readGraph(repository, commits, beingPushed) : undefined;
	// With `ait.remote`, history has a remote of its own, and branches are pushed to another.
	const notOnOthers = repository.config.get('ait.remote') ? await unpushedCommits(repository, commits) : undefined;
	const answers = [notOnRemote, notInPush, notOnOthers].filter(answer => answer !== undefined);
	return new Set(commits.filter(commit => answers.some(lacking => !lacking.has(commit))));
}

async function chooseLanded(round: Round, attempts: Attempt[], beingPushed: readonly string[]): Promise<Attempt[]> {
	const commits = await findLandedCommits(round.store.repository, attempts);
	const pushed = await findPushed(round, commits, beingPushed);
	return attempts.filter(attempt => landedCommits(attempt).some(commit => pushed.has(commit)));
}

async function loadPlanned(round: Round, ids: readonly string[]): Promise<Attempt[]> {
	const store = plannedStore(round, ids);
	const {attempts} = await loadOutlines(store, store.records.ids(), () => true);
	return attempts;
}

/** An attempt's intent goes with it. */
const withIntents = (attempts: readonly Attempt[]) => attempts.flatMap(({id, intent}) => [id, intent.id]);

/** Whether the user has chosen to send what a push is part of, by its id. */
export async function readChoice(
	round: Round,
	choice: Choice,
	pushes: readonly RefPush[],
): Promise<(id: string) => boolean> {
	if (choice.kind === 'all') {
		return () => true;
	}

	if (choice.kind === 'named') {
		const named = new Set([...choice.ids, ...withIntents(await loadPlanned(round, choice.ids))]);
		return id => named.has(id);
	}

	const attempts = await loadPlanned(round, pushes.map(({ref}) => idOf(ref)));
	const landed = new Set(withIntents(await chooseLanded(round, attempts, choice.beingPushed)));
	// A memory note is written to be shared, and an intent that the remote has is no secret any more.
	return id => landed.has(id) || round.ours.has(prefixes.memory + id) || round.theirs.has(prefixes.intent + id);
}
