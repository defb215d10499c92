import {presentCommits} from '../git/commands/ancestry.js';
import {rangeRequest} from '../git/patch/commit-patches.js';
import type {Place} from '../git/run.js';
import {allLandings, type Attempt} from '../store/attempt.js';
import {landedCommits} from '../store/refs/notes.js';
import {readChanges, type Change, type FileEdits} from './changes.js';
import {
	claimsOf, ownsLine, wasAppliedAs, type LineOwner,
} from './claims.js';
import {addedLines, allEdits, withPath} from './evidence.js';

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
	/** From its base to its head. Absent if this clone lacks its code. */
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

const addedTexts = (change: Change | undefined) =>
	change?.files.flatMap(file => addedLines(file).map(({text}) => withPath(file.path, text))) ?? [];

/** The lines of its landings that are not its own, each with its path. Commit hooks wrote those. */
function linesByHooks(attempt: Attempt, parts: readonly Change[], changes: ReadonlyMap<string, Change>): Set<string> {
	// A commit that is wholly its own is its part as it stands.
	const landed = parts.filter(part => wasAppliedAs(attempt, part.commit) && part !== changes.get(part.commit));
	const own = new Set(landed.flatMap(part => addedTexts(part)));
	return new Set(landed.flatMap(({commit}) => addedTexts(changes.get(commit))).filter(text => !own.has(text)));
}

/** An attempt's code takes in what the hooks wrote, but those lines are only the surroundings of its own. */
function withoutLines(change: Change, texts: ReadonlySet<string>): Change {
	if (texts.size === 0) {
		return change;
	}

	const otherLines = ({path, lines}: FileEdits) =>
		lines.map(line => ({...line, isAdded: line.isAdded && !texts.has(withPath(path, line.text))}));
	return {...change, files: change.files.map(file => ({...file, lines: otherLines(file)}))};
}

function completingCommits({landings, matches}: Attempt, head: string): Set<string | undefined> {
	const applied = landings.filter(landing => landing.head === head).map(({commits}) => commits.at(-1));
	const found = matches.filter(link => link.holds === 'all' && link.head === head).map(({commit}) => commit);
	return new Set([...applied, ...found]);
}

function workOf(attempt: Attempt, changes: ReadonlyMap<string, Change>): Work {
	const {base, head = base, foundHeads} = attempt;
	const parts = partsOf(attempt, changes);
	const landed = new Set(landedCommits(attempt));
	const completing = completingCommits(attempt, head);
	const holders = parts
		.filter(({commit}) => landed.has(commit))
		.map(({commit, files}) => ({commit, edits: allEdits(files), completes: completing.has(commit)}));
	const whole = changes.get(rangeRequest(base, head));
	const byHooks = linesByHooks(attempt, parts, changes);
	return {
		attempt,
		head,
		whole: whole && withoutLines(whole, byHooks),
		parts: parts.map(part => withoutLines(part, byHooks)),
		holders,
		isChosen: allLandings(attempt).length > 0 || foundHeads.length > 0,
	};
}

function requestsFor({base, head = base, links}: Attempt, present: ReadonlySet<string>): string[] {
	const linked = links.filter(commit => present.has(commit));
	return present.has(base) && present.has(head) ? [rangeRequest(base, head), ...linked] : linked;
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
