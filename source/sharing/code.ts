// Plans the shared ref of each attempt's code, which follows the attempt's record. Pushing a commit publishes its
// ancestors, so code is sent only when the remote already has every commit that the code rests on.
import {walkGraph, type Graph} from '../git/commands/graph.js';
import type {Attempt} from '../store/attempt.js';
import {refName} from '../store/refs/names.js';
import {findCommitsNotOnRemote} from './remote-branches.js';
import {planPush, planUpdate, type Round} from './round.js';

export type Withheld = {
	id: string;
	/** `base`, `dirty`, `stash`, `secret` or `unscanned`. */
	reason: string;
	/** Where the scan before the push found a secret. */
	places?: string[];
};

export type CodeOutcome = {
	withheld: Withheld[];
	/** Attempts to look at again next time, even if no ref has changed. */
	unsettled: string[];
};

/** An attempt's code, in this clone and on the remote. */
type Code = {
	attempt: Attempt;
	ref: string;
	ours: string | undefined;
	theirs: string | undefined;
	/** `ours` was made in this clone, and not fetched. */
	isOwn: boolean;
};

type Action = 'send' | 'withhold' | 'drop' | 'take' | 'leave';

const capturesOf = ({events}: Attempt) => events.flatMap(event => event.type === 'captured' ? [event.data] : []);

/** The index of the last capture that had this commit as its head, or -1 if none had. */
function captureIndex(attempt: Attempt, commit: string | undefined): number {
	return capturesOf(attempt).findLastIndex(({head}) => head === commit);
}

const wasCaptured = (attempt: Attempt, commit: string | undefined) => captureIndex(attempt, commit) !== -1;

/** A commit that the record does not name counts as older than any that it does. */
function isNewer(attempt: Attempt, commit: string | undefined, other: string | undefined): boolean {
	return captureIndex(attempt, commit) > captureIndex(attempt, other);
}

function appliedCommits({landings, status}: Attempt): string[] {
	return status === 'applied' ? landings.flatMap(({commits}) => commits) : [];
}

function commitsToCheck({attempt, ours}: Code): string[] {
	const applied = appliedCommits(attempt);
	return ours ? [ours, ...applied] : applied;
}

async function findUnpublished(round: Round, outgoing: readonly Code[]): Promise<Graph> {
	const commits = round.isSending ? outgoing.flatMap(code => commitsToCheck(code)) : [];
	const wouldWithhold = (notOnRemote: Graph) => outgoing.some(code => chooseAction(code, notOnRemote) === 'withhold');
	return findCommitsNotOnRemote(round, commits, wouldWithhold);
}

/** The base that the attempt had when this commit was its head. */
export function baseOf(attempt: Attempt, head: string): string {
	return capturesOf(attempt).findLast(capture => capture.head === head)?.base ?? attempt.base;
}

function publishesOnlyOwnCommits(attempt: Attempt, head: string, notOnRemote: Graph): boolean {
	const ownCommits = new Set(capturesOf(attempt).flatMap(({commits, hookCommit}) => [...commits, hookCommit]));
	const base = baseOf(attempt, head);
	return !notOnRemote.has(base) && [...walkGraph(notOnRemote, head)].every(commit => ownCommits.has(commit));
}

function codeOf(round: Round, attempt: Attempt): Code {
	const {id, facts} = attempt;
	const ref = refName('sharedCode', id);
	const sharedHead = round.ours.get(ref);
	// Code gets no shared ref until its base is on a remote-tracking branch, but this remote may have the base anyway.
	const waitingHead = facts.withheld === 'base' && !facts.owner ? facts.code?.head : undefined;
	const ownHead = waitingHead ?? round.ours.get(refName('publishedCode', id));
	const ours = isNewer(attempt, waitingHead, sharedHead) ? waitingHead : sharedHead;
	return {
		attempt,
		ref,
		ours,
		theirs: round.theirs.get(ref),
		isOwn: ours === ownHead,
	};
}

function isAheadOfRemote({attempt, ours, theirs}: Code): boolean {
	const mayReplaceTheirs = theirs === undefined || wasCaptured(attempt, theirs);
	return attempt.status !== 'discarded' && isNewer(attempt, ours, theirs) && mayReplaceTheirs;
}

/** This clone has held the remote's code or later code, and a discard or a cleanup has deleted its shared ref. */
function wasDroppedHere({attempt, ours, theirs}: Code): boolean {
	if (ours !== undefined || !wasCaptured(attempt, theirs)) {
		return false;
	}

	return attempt.facts.isExpired === true || !isNewer(attempt, theirs, attempt.facts.code?.head);
}

const isOutgoing = (code: Code) => isAheadOfRemote(code) || wasDroppedHere(code);

function chooseAction(code: Code, notOnRemote: Graph): Action {
	const {attempt, ours, theirs, isOwn} = code;
	const applied = appliedCommits(attempt);
	const isInRemoteBranch = applied.length > 0 && applied.every(commit => !notOnRemote.has(commit));
	if (ours !== undefined && isAheadOfRemote(code)) {
		// The author's cleanup drops the code of an applied attempt. Other clones must not put it back.
		if (isInRemoteBranch && !isOwn && theirs === undefined) {
			return 'leave';
		}

		return publishesOnlyOwnCommits(attempt, ours, notOnRemote) ? 'send' : 'withhold';
	}

	if (wasDroppedHere(code)) {
		const isUnneeded = attempt.status === 'discarded' || (isInRemoteBranch && !attempt.facts.withheld);
		return isUnneeded ? 'drop' : 'leave';
	}

	const mayReplaceOurs = ours === undefined || wasCaptured(attempt, ours);
	return mayReplaceOurs && isNewer(attempt, theirs, ours) ? 'take' : 'leave';
}

/** Code that is withheld whatever commits the remote has. */
function withheldFromEveryRemote(attempts: readonly Attempt[]): Withheld[] {
	return attempts.flatMap(({id, status, facts: {withheld: reason}}) =>
		reason && reason !== 'base' && status !== 'discarded' ? [{id, reason}] : []);
}

/** Plans the code refs of these attempts, whose records are already merged. */
export async function reconcileCode(round: Round, attempts: readonly Attempt[]): Promise<CodeOutcome> {
	const differing = attempts.map(attempt => codeOf(round, attempt)).filter(({ours, theirs}) => ours !== theirs);
	const notOnRemote = await findUnpublished(round, differing.filter(code => isOutgoing(code)));
	const withheld: Withheld[] = [];
	const unsettled: string[] = [];
	for (const code of differing) {
		const action = chooseAction(code, notOnRemote);
		const needsOtherDirection = isOutgoing(code) ? !round.isSending : action === 'take' && !round.isReceiving;
		if (needsOtherDirection) {
			unsettled.push(code.attempt.id);
			continue;
		}

		if (action === 'withhold') {
			withheld.push({id: code.attempt.id, reason: 'base'});
		} else if (action === 'take') {
			planUpdate(round, code.ref, code.theirs);
		} else if (action !== 'leave') {
			// To drop code is to push its absence.
			planPush(round, code.ref, code.ours, {replaces: true});
		}
	}

	const neverSent = round.isSending ? withheldFromEveryRemote(attempts) : [];
	return {withheld: [...withheld, ...neverSent], unsettled};
}
