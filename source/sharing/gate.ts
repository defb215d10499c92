// Has the last word on what leaves. Of the planned pushes, it passes those that the user has chosen and that hold no
// secret. A deletion or a tombstone tells nothing, so it always passes.
import type {RefPush} from '../git/commands/push.js';
import {parseEnvelope} from '../store/records/events.js';
import {notesRef, prefixes} from '../store/refs/names.js';
import {pagesOf} from '../system/lists.js';
import {readChoice, type Choice} from './choose.js';
import type {Withheld} from './code.js';
import {notesToSend} from './notes-to-send.js';
import {
	isRecordPush, readOutgoingRecords, type Outgoing, type OutgoingRecord,
} from './outgoing.js';
import {
	scanAllCode, scanRecords, scanTranscripts, type HeldBack,
} from './rescan.js';
import {idOf, type Round} from './round.js';

export type Passed = {
	pushes: RefPush[];
	heldBack: HeldBack[];
	/** Code that today's rules stop. */
	withheld: Withheld[];
	/** The attempts whose record has something new, and is not sent. */
	stayingIds: Set<string>;
	/** Those of them that the user has not chosen. */
	unchosen: string[];
};

const recordsPerPage = 500;

/** Its text is still in its record, and its writer has taken it back before anyone saw it. */
function isWithdrawnNote({theirs}: Round, {ref, newEvents}: OutgoingRecord): boolean {
	const isUnsharedNote = ref.startsWith(prefixes.memory) && !theirs.has(ref);
	return isUnsharedNote && newEvents.some(({line}) => parseEnvelope(line).type === 'removed');
}

async function checkRecords(round: Round, pushes: readonly Outgoing[]) {
	const heldBack: HeldBack[] = [];
	const withdrawn: OutgoingRecord[] = [];
	for (const page of pagesOf(pushes.filter(push => isRecordPush(push)), recordsPerPage)) {
		const records = await readOutgoingRecords(round, page);
		withdrawn.push(...records.filter(record => isWithdrawnNote(round, record)));
		heldBack.push(...await scanRecords(round, records.filter(record => !isWithdrawnNote(round, record))));
	}

	return {heldBack, stoppedIds: new Set([...heldBack, ...withdrawn].map(({ref}) => idOf(ref)))};
}

export async function passGate(round: Round, planned: readonly RefPush[], choice: Choice): Promise<Passed> {
	const isOutgoing = (push: RefPush): push is Outgoing =>
		push.to !== undefined && !round.tombstones.has(push.to) && push.ref !== notesRef;
	const outgoing = planned.filter(push => isOutgoing(push));
	const isChosen = await readChoice(round, choice, outgoing);
	const chosen = outgoing.filter(({ref}) => isChosen(idOf(ref)));

	// Code and a transcript stay with a record that is held back, since nobody could use them without it.
	const records = await checkRecords(round, chosen);
	const withCleanRecord = chosen.filter(({ref}) => !records.stoppedIds.has(idOf(ref)));
	const transcripts = await scanTranscripts(round, withCleanRecord);
	const withheld = await scanAllCode(round, withCleanRecord);
	const withheldRefs = withheld.map(({id}) => prefixes.sharedCode + id);
	const stoppedRefs = new Set([...transcripts.map(({ref}) => ref), ...withheldRefs]);
	const passed = new Set<RefPush>(withCleanRecord.filter(({ref}) => !stoppedRefs.has(ref)));

	const stayingRecords = outgoing.filter(push => push.ref.startsWith(prefixes.record) && !passed.has(push));
	const stayingIds = new Set(stayingRecords.map(({ref}) => idOf(ref)));
	const notes = await notesToSend(round, planned.find(({ref}) => ref === notesRef), stayingIds);
	const others = planned.filter(push => isOutgoing(push) ? passed.has(push) : push.ref !== notesRef);
	return {
		pushes: [...others, ...notes.pushes],
		heldBack: [...records.heldBack, ...transcripts, ...notes.heldBack],
		withheld,
		stayingIds,
		unchosen: [...stayingIds].filter(id => !isChosen(id)),
	};
}
