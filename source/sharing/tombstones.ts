// The shared refs of whatever is forgotten point at its tombstone, a commit with no parent. An old copy does not
// descend from the tombstone, so git rejects even a plain push of it.
import {configuredIdentity, formatIdentity} from '../git/commands/identity.js';
import type {ObjectBatch} from '../git/objects/batch.js';
import type {Repository} from '../git/repository.js';
import {isDecided, type Attempt} from '../store/attempt.js';
import {newId} from '../store/ids.js';
import {formatVersion} from '../store/records/events.js';
import {eventsFile} from '../store/records/record.js';
import {refName, shortId} from '../store/refs/names.js';
import {planPush, planUpdate, type Round} from './round.js';

export function commitTombstone(repository: Repository, batch: ObjectBatch, kind: string, id: string): string {
	const author = configuredIdentity(repository, 'author');
	const event = {
		v: formatVersion,
		id: newId(),
		clock: 1,
		type: 'forgotten',
		time: new Date().toISOString(),
		author: author ? formatIdentity(author) : null,
		data: {},
	};
	return batch.commit({
		tree: batch.files({[eventsFile]: `${JSON.stringify(event)}\n`}),
		parents: [],
		message: `Forget ${kind} ${shortId(id)}`,
	});
}

/** Whether this clone has work in the attempt. A fetched tombstone must never take such work away. */
export function holdsWork(attempt: Attempt): boolean {
	const {workspace, owner, code} = attempt.facts;
	const hasUndecidedCode = code !== undefined && !isDecided(attempt);
	return workspace !== undefined || owner !== undefined || hasUndecidedCode;
}

/**
Plans the refs of a forgotten attempt, other than its record. Its workspace, local code and checkpoints are left for
`git ait forget`. Without a tombstone, the refs that would hold one are deleted.
*/
export function planForgottenRefs(
	round: Round,
	id: string,
	tombstone: string | undefined,
	{isKept}: {isKept: boolean},
): void {
	const {ours, theirs} = round;
	const codeRef = refName('sharedCode', id);
	const transcriptRef = refName('transcript', id);
	round.forgottenIds.add(id);
	if (tombstone) {
		round.tombstones.add(tombstone);
	}

	planUpdate(round, refName('forgotten', id), tombstone);
	planUpdate(round, refName('publishedCode', id), undefined);
	if (!isKept) {
		planUpdate(round, refName('localRecord', id), undefined);
		planUpdate(round, refName('evidence', id), undefined);
		planUpdate(round, transcriptRef, undefined);
	}

	if (ours.has(codeRef) || theirs.has(codeRef)) {
		planUpdate(round, codeRef, tombstone);
		planPush(round, codeRef, tombstone, {replaces: true});
	}

	if (theirs.has(transcriptRef)) {
		planPush(round, transcriptRef, tombstone, {replaces: true});
	}
}
