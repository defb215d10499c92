// Reads what the planned pushes would tell the remote that it does not know yet.
import type {RefPush} from '../git/commands/push.js';
import {parseAnyEvent, type AitEvent} from '../store/records/events.js';
import {
	eventsFileIn, eventsIn, eventsUnlessDamaged, readObjectsByName,
} from '../store/records/record.js';
import {recordFolders} from './records.js';
import type {Round} from './round.js';

/** A push that sends something, and so is no deletion. */
export type Outgoing = RefPush & {to: string};

export type OutgoingRecord = {ref: string; newEvents: AitEvent[]};

export const isRecordPush = ({ref}: RefPush) => recordFolders.some(folder => ref.startsWith(folder));

export async function readOutgoingRecords(
	{store, theirs}: Round,
	pushes: readonly Outgoing[],
): Promise<OutgoingRecord[]> {
	const tips = pushes.flatMap(({ref, to}) => [to, theirs.get(ref)]).filter(tip => tip !== undefined);
	const files = await readObjectsByName(store.repository, tips.map(tip => eventsFileIn(tip)));
	return pushes.map(({ref, to}) => {
		const theirTip = theirs.get(ref);
		const theirEvents = theirTip ? eventsUnlessDamaged(files.get(eventsFileIn(theirTip)), parseAnyEvent) : [];
		const knownLines = new Set(theirEvents.map(({line}) => line));
		const events = eventsIn(files.get(eventsFileIn(to)), parseAnyEvent);
		return {ref, newEvents: events.filter(({line}) => !knownLines.has(line))};
	});
}
