// Which turn of an attempt wrote a line. The record says so for some commits. For a copy of one, such as a landing or a
// squash, it is worked out from those.
import {presentCommits} from '../git/commands/ancestry.js';
import {readFilePatchesBetween} from '../git/commands/diff.js';
import type {FilePatch} from '../git/patch/parse.js';
import type {Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import type {Edit} from '../store/records/edits.js';
import type {Attribution, EventDraft} from '../store/records/event-data.js';
import {
	attributionsOf, noTurn, turnAt, turnsOf, type Turn,
} from '../store/records/turns.js';
import {groupBy} from '../system/lists.js';
import {keepWritten, markCarried} from './edits/carry.js';
import {
	addedLinesOf, ownersInCommit, readFilePatches, toFileLines, turnLinesOf,
} from './edits/commits.js';
import {Ledger} from './edits/ledger.js';

/** The turn of an edit by the attempt, where nothing says which. */
export const unknownTurn = -1;

function editsOfCommit(attribution: Attribution, files: readonly FilePatch[], time: number): Edit[] {
	const whole = files.map(({path, hunks}): Edit => ({
		turn: unknownTurn, time, path, hunks, evidence: 'exact',
	}));
	markCarried(whole);
	return whole.flatMap(edit => {
		const listed = attribution.lines.find(({path}) => path === edit.path)?.turns ?? [];
		const turns = new Set([...listed, attribution.turn ?? unknownTurn]);
		return [...turns].map(turn => {
			const isOfTurn = (line: number) => (turnAt(attribution, edit.path, line) ?? unknownTurn) === turn;
			return {...edit, turn, hunks: edit.hunks.map(hunk => keepWritten(hunk, isOfTurn))};
		});
	});
}

/** An attempt's work as edits, as far as this clone has its commits. A person's lines have `noTurn`. */
export async function editsOfAttempt(repository: Repository, attempt: Attempt): Promise<Edit[]> {
	const stated = attributionsOf(attempt);
	// The commits of a run of several turns may have none. Nor may a rebase of them, which adds nothing to the others.
	const unstated = attempt.commits
		.filter(commit => !stated.has(commit))
		.map((commit): Attribution => ({commit, lines: []}));
	// After a resume, what commit hooks changed is among its commits. No turn wrote that.
	const byHooks = new Set(attempt.events.map(event => event.type === 'captured' && event.data.hookCommit));
	const attributions = [...unstated, ...stated.values()].filter(({commit}) => !byHooks.has(commit));
	const present = await presentCommits(repository, attributions.map(({commit}) => commit));
	const patches = await readFilePatches(repository, [...present]);
	// A commit that only holds some of its work has other people's lines too.
	const own = new Set(attempt.events.flatMap(event => event.type === 'captured' ? event.data.commits : []));
	return attributions.flatMap((attribution, order) =>
		editsOfCommit(attribution, patches.get(attribution.commit) ?? [], order)
			.filter(({turn}) => turn !== unknownTurn || own.has(attribution.commit)));
}

/** Says which of `edits` wrote each line of these commits. `turn` is for the lines that none of them did. */
export async function attribute(
	repository: Repository,
	commits: readonly string[],
	edits: readonly Edit[],
	turn?: number,
): Promise<Attribution[]> {
	const ledger = new Ledger(edits);
	const attributions: Attribution[] = [];
	for (const [commit, files] of await readFilePatches(repository, commits)) {
		const {owners} = await ownersInCommit(repository, ledger, {commit, files});
		const lines = turnLinesOf(owners).filter(line => line.turn !== unknownTurn && line.turn !== turn);
		attributions.push({commit, turn, lines: toFileLines(lines)});
	}

	return attributions;
}

/** For commits that a person has made from the attempt's earlier ones, as in a conflict: what is new is theirs. */
export async function attributeToPerson(repository: Repository, attempt: Attempt, commits: readonly string[]) {
	const ledger = new Ledger(commits.length > 0 ? await editsOfAttempt(repository, attempt) : []);
	const attributions: Attribution[] = [];
	for (const [commit, files] of await readFilePatches(repository, commits)) {
		const {owners} = await ownersInCommit(repository, ledger, {commit, files});
		const lines = files.flatMap(file => addedLinesOf(file).map(({index}) =>
			({path: file.path, line: index + 1, turn: owners.get(file.path)?.get(index)?.turn ?? noTurn})));
		attributions.push({commit, lines: toFileLines(lines.filter(({turn}) => turn !== unknownTurn))});
	}

	return attributions;
}

/** The turns that have fewer lines in an attempt's code once it goes back to `head`. */
export async function turnsLosingLines(repository: Repository, attempt: Attempt, head: string): Promise<number[]> {
	const ledger = new Ledger(await editsOfAttempt(repository, attempt));
	async function countByTurn(commit: string) {
		const files = await readFilePatchesBetween(repository, {from: attempt.base, to: commit});
		const {owners} = await ownersInCommit(repository, ledger, {commit, files});
		return groupBy(turnLinesOf(owners), ({turn}) => turn);
	}

	const [before, after] = [await countByTurn(attempt.head ?? head), await countByTurn(head)];
	const losing = [...before].filter(([turn, {length}]) => turn > noTurn && length > (after.get(turn)?.length ?? 0));
	return losing.map(([turn]) => turn).toSorted((a, b) => a - b);
}

export const hasPersonsLines = (attempt: Attempt) => attempt.events.some(event => event.type === 'attributed'
	&& (event.data.turn === noTurn || event.data.lines.some(({turns}) => turns?.includes(noTurn))));

/** What the record does not say of these commits. With one turn and no person, there is nothing to say. */
async function deriveAttributions(repository: Repository, attempt: Attempt, commits: readonly string[]) {
	const known = attributionsOf(attempt);
	const hasSeveralWriters = turnsOf(attempt).length > 1 || hasPersonsLines(attempt);
	const missing = hasSeveralWriters && known.size > 0 ? commits.filter(commit => !known.has(commit)) : [];
	if (missing.length === 0) {
		return [];
	}

	const present = await presentCommits(repository, missing);
	return attribute(repository, [...present], await editsOfAttempt(repository, attempt));
}

/** Events that spare a clone without the attempt's own commits from needing them for these. */
export async function attributedEvents(repository: Repository, attempt: Attempt, commits: readonly string[]) {
	const derived = await deriveAttributions(repository, attempt, commits);
	return derived.filter(({lines}) => lines.length > 0).map((data): EventDraft => ({type: 'attributed', data}));
}

/** `person` if somebody wrote the line in the attempt's workspace. Nothing, if the turn is not known. */
export type TurnFinder = (commit: string, path: string, line: number) => Turn | 'person' | undefined;

export async function readTurnFinder(
	repository: Repository,
	attempt: Attempt,
	commits: readonly string[],
): Promise<TurnFinder> {
	const turns = turnsOf(attempt);
	const attributions = attributionsOf(attempt);
	for (const derived of await deriveAttributions(repository, attempt, commits)) {
		attributions.set(derived.commit, derived);
	}

	return (commit, path, line) => {
		const attribution = attributions.get(commit);
		const number = attribution && turnAt(attribution, path, line);
		if (number === undefined) {
			return turns.length === 1 ? turns[0] : undefined;
		}

		return number === noTurn ? 'person' : turns.find(turn => turn.number === number) ?? {number};
	};
}
