import {presentCommits} from '../git/commands/ancestry.js';
import {rangeRequest} from '../git/patch/commit-patches.js';
import type {Place} from '../git/run.js';
import {ownHead, type Attempt} from '../store/attempt.js';
import {landedCommits} from '../store/refs/notes.js';
import {readChanges, type Change, type FileEdits} from './changes.js';
import {claimsOf, ownsLine, type LineOwner} from './claims.js';
import {allEdits} from './evidence.js';

/** A commit outside an attempt's workspace that holds some of its edits. */
type Holder = {
	commit: string;
	edits: string[];
	/** As of this commit, a branch holds the attempt's whole change, or nearly. */
	completes: boolean;
};

/** An attempt with the changes that show its work. */
export type Work = {
	attempt: Attempt;
	head: string;
	/** From its base to its head, without what commit hooks changed. Absent if this clone lacks its code. */
	whole: Change | undefined;
	/** Its commits, and its lines in those that it is linked to. */
	parts: Change[];
	holders: Holder[];
	/** It was applied, or found in other commits. */
	isChosen: boolean;
};

/** In a commit with several authors, what the others added is only the surroundings of the attempt's lines. */
function ownPart(change: Change, owner: LineOwner): Change {
	const ownRanges = owner.lines;
	if (!ownRanges) {
		return change;
	}

	const ownLines = ({path, lines}: FileEdits) =>
		lines.map(line => ({...line, isAdded: line.isAdded && ownsLine(owner, path, line.number)}));
	const files = change.files.filter(({path}) => ownRanges.has(path));
	return {...change, files: files.map(file => ({...file, lines: ownLines(file)}))};
}

function partsOf(attempt: Attempt, changes: ReadonlyMap<string, Change>): Change[] {
	return [...claimsOf([attempt])].flatMap(([commit, [owner]]) => {
		const change = changes.get(commit);
		return change && owner ? [ownPart(change, owner)] : [];
	});
}

function completingCommits({landings, matches}: Attempt, head: string): Set<string | undefined> {
	const applied = landings.filter(landing => landing.head === head).map(({commits}) => commits.at(-1));
	const found = matches.filter(link => link.holds === 'all' && link.head === head).map(({commit}) => commit);
	return new Set([...applied, ...found]);
}

function workOf(attempt: Attempt, changes: ReadonlyMap<string, Change>): Work {
	const {base, head = base, landings, foundHeads} = attempt;
	const parts = partsOf(attempt, changes);
	const landed = new Set(landedCommits(attempt));
	const completing = completingCommits(attempt, head);
	const holders = parts
		.filter(({commit}) => landed.has(commit))
		.map(({commit, files}) => ({commit, edits: allEdits(files), completes: completing.has(commit)}));
	return {
		attempt,
		head,
		whole: changes.get(rangeRequest(base, ownHead(attempt))),
		parts,
		holders,
		isChosen: landings.length > 0 || foundHeads.length > 0,
	};
}

function requestsFor(attempt: Attempt, present: ReadonlySet<string>): string[] {
	const {base, head = base, links} = attempt;
	const linked = links.filter(commit => present.has(commit));
	return present.has(base) && present.has(head) ? [rangeRequest(base, ownHead(attempt)), ...linked] : linked;
}

/** Reads the changes of these attempts, as far as this clone has their commits. `present` are those that it has. */
export async function readWork(
	place: Place,
	attempts: readonly Attempt[],
): Promise<{works: Work[]; present: Set<string>}> {
	const named = attempts.flatMap(({base, head = base, links}) => [base, head, ...links]);
	const present = await presentCommits(place, named);
	const changes = await readChanges(place, attempts.flatMap(attempt => requestsFor(attempt, present)));
	return {works: attempts.map(attempt => workOf(attempt, changes)), present};
}
