// A forgotten attempt's refs all hold one parentless commit, so that even a plain push of an old copy is rejected.
import {configuredIdentity, formatIdentity} from '../git/commands/identity.js';
import type {ObjectBatch} from '../git/objects/batch.js';
import type {Repository} from '../git/repository.js';
import {isDecided, type Attempt} from '../store/attempt.js';
import {newId} from '../store/ids.js';
import {formatVersion} from '../store/records/events.js';
import {eventsFile} from '../store/records/record.js';
import {refName, shortId} from '../store/refs/names.js';
import {setOurs, setTheirs, type Round} from './round.js';

export function commitTombstone(repository: Repository, batch: ObjectBatch, id: string): string {
	const author = configuredIdentity(repository, 'author');
	const event = {
		v: formatVersion, id: newId(), clock: 1, type: 'forgotten', time: new Date().toISOString(), author: author ? formatIdentity(author) : null, data: {},
	};
	return batch.commit({tree: batch.files({[eventsFile]: `${JSON.stringify(event)}\n`}), parents: [], message: `Forget attempt ${shortId(id)}`});
}

/** Somebody here may still want this, and nothing that was fetched takes work away. */
export const holdsWork = (attempt: Attempt) =>
	attempt.facts.workspace !== undefined || attempt.facts.owner !== undefined || (attempt.facts.code !== undefined && !isDecided(attempt));

/** Plans the refs of a forgotten attempt besides its record. Workspaces, code and checkpoints are left to `forget`. */
export function bury(round: Round, id: string, tombstone: string, {isKept}: {isKept: boolean}): void {
	const {ours, theirs} = round;
	const [code, transcript] = [refName('sharedCode', id), refName('transcript', id)];
	setOurs(round, refName('forgotten', id), tombstone);
	setOurs(round, refName('publishedCode', id), undefined);
	if (!isKept) {
		setOurs(round, refName('localRecord', id), undefined);
		setOurs(round, transcript, undefined);
	}

	if (ours.has(code) || theirs.has(code)) {
		setOurs(round, code, tombstone);
		setTheirs(round, code, tombstone, {replaces: true});
	}

	if (theirs.has(transcript)) {
		setTheirs(round, transcript, tombstone, {replaces: true});
	}
}
