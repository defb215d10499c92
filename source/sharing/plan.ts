// Works out which refs have to move, and fetches the objects needed to decide. Only changed records are read.
import {shareWhatIsReady} from '../attempts/capture/code-sharing.js';
import {readGraph, type Graph} from '../git/commands/graph.js';
import {fetchObjects} from '../git/commands/transport.js';
import {readObjects} from '../git/objects/cat-file.js';
import {publishInferredLinks} from '../provenance/save-links.js';
import type {Attempt} from '../store/attempt.js';
import {Records} from '../store/cache/record-table.js';
import {loadAttempts, visitAttempts} from '../store/lookup.js';
import {
	idPattern, notesRef, prefixes, refName,
} from '../store/refs/names.js';
import {reconcileCode, type Withheld} from './code.js';
import type {NamedRecord} from './find-record.js';
import {reconcileNotes, scrubNotes} from './notes.js';
import {reconcileRecords, recordFolders, type Merged} from './records.js';
import {idOf, planPush, type Round} from './round.js';
import {holdsWork, planForgottenRefs} from './tombstones.js';
import {reconcileTranscripts} from './transcripts.js';

export type Plan = {
	withheld: Withheld[];
	/** Attempts that need nothing more once the updates and pushes are made. */
	done: string[];
	/** Attempts that were just found to be forgotten elsewhere, and are kept because this clone has work in them. */
	kept: string[];
	/** This clone's history of notes names a forgotten attempt, and will be replaced. */
	cutsOffNotes: boolean;
};

/** The refs of an attempt that `prepareToSend` may move. */
const preparedKinds = ['record', 'localRecord', 'sharedCode', 'publishedCode'] as const;

const hasInferredLinks = ({facts}: Attempt) => Boolean(facts.inferred?.length);

function isWaitingToShare(attempt: Attempt): boolean {
	const {privateCopy, stranded, facts} = attempt;
	return !privateCopy && (stranded !== undefined || facts.withheld === 'base' || hasInferredLinks(attempt));
}

export async function rereadOurRefs({store, ours}: Round, refs: readonly string[]): Promise<void> {
	const objects = await readObjects(store.repository, refs, 0);
	for (const [index, ref] of refs.entries()) {
		const object = objects[index];
		if (object) {
			ours.set(ref, object.oid);
		}
	}
}

/** Puts into the shared refs of these attempts the events, code and links that were waiting for a push. */
export async function prepareToSend(round: Round, ids: readonly string[]): Promise<void> {
	const {store} = round;
	const localIds = ids.filter(id => store.records.get(id)?.local);
	const {attempts: waiting} = await loadAttempts(store, localIds, isWaitingToShare);
	await shareWhatIsReady(store, waiting);
	await publishInferredLinks(store, waiting.filter(attempt => hasInferredLinks(attempt)).map(({id}) => id));

	const changed = waiting.filter(({id, tips}) => store.records.get(id)?.local !== tips.local);
	await rereadOurRefs(round, changed.flatMap(({id}) => preparedKinds.map(kind => refName(kind, id))));
}

function isIdInFolders(ref: string, folders: readonly string[]): boolean {
	const id = idOf(ref);
	return idPattern.test(id) && folders.includes(ref.slice(0, -id.length));
}

/** A push alone leaves out what only the remote has, and a fetch alone what only this clone has. */
function differingRefs({ours, theirs, isSending, isReceiving}: Round, folders: readonly string[]): string[] {
	const differing = [...ours.keys()].filter(ref => ours.get(ref) !== theirs.get(ref));
	const heldHere = isSending ? differing : differing.filter(ref => theirs.has(ref));
	const onlyOnRemote = isReceiving ? [...theirs.keys()].filter(ref => !ours.has(ref)) : [];
	return [...heldHere, ...onlyOnRemote].filter(ref => isIdInFolders(ref, folders));
}

/** The remote's tips of those of these refs that differ from this clone's. */
function differingRemoteTips({ours, theirs}: Round, refs: readonly string[]): string[] {
	return refs.filter(ref => ours.get(ref) !== theirs.get(ref)).flatMap(ref => theirs.get(ref) ?? []);
}

/** Fetches the remote's side of `refs`, and `otherTips` with it. Returns the commits of `refs` on both sides. */
async function fetchHistories(round: Round, refs: readonly string[], otherTips: readonly string[]): Promise<Graph> {
	const {store: {repository}, connection, ours, theirs} = round;
	// A transcript counts as damaged unless its tip is in the graph, even if only this clone has it.
	const refsToWalk = refs.filter(ref => theirs.has(ref) || ref.startsWith(prefixes.transcript));
	const ourGraph = await readGraph(repository, refsToWalk.flatMap(ref => ours.get(ref) ?? []));
	const missingTips = refs.flatMap(ref => theirs.get(ref) ?? []).filter(oid => !ourGraph.has(oid));
	await fetchObjects(connection, [...missingTips, ...otherTips]);
	const theirGraph = await readGraph(repository, missingTips);
	return new Map([...ourGraph, ...theirGraph]);
}

/** The commit that each attempt's record will be at, by id. */
function plannedTips({ours}: Round, ids: readonly string[], merged: ReadonlyMap<string, Merged>): Map<string, string> {
	const tips = new Map<string, string>();
	for (const id of ids) {
		const ref = refName('record', id);
		const tip = merged.get(ref)?.tip ?? ours.get(ref);
		if (tip) {
			tips.set(id, tip);
		}
	}

	return tips;
}

/** A first sync reads every record. To save memory, this keeps only the events that say where the code has been. */
function keepOnlyCaptures(attempt: Attempt): Attempt {
	const captures = attempt.events.filter(({type}) => type === 'captured');
	return Object.assign(attempt, {events: captures.map(event => ({...event, line: ''}))});
}

type MergedAttempts = {
	attempts: Attempt[];
	/** By id: the tombstones that this clone knew of, and any that this round or a plain `git fetch` has brought. */
	tombstones: Map<string, string>;
};

/** Reads the attempts as they will be once their records are at `tips`. */
async function loadMerged({store, ours}: Round, tips: ReadonlyMap<string, string>): Promise<MergedAttempts> {
	const tombstones = new Map(store.forgotten);
	const records = Records.of([...tips].map(([id, shared]) =>
		[id, {shared, local: ours.get(refName('localRecord', id))}]));
	const attempts: Attempt[] = [];
	const unreadable = await visitAttempts({...store, records}, records.ids(), attempt => {
		attempts.push(keepOnlyCaptures(attempt));
	});

	const forgottenWithCopy = attempts.filter(({privateCopy}) => privateCopy);
	const forgottenWithoutCopy = unreadable.filter(({kind}) => kind === 'forgotten');
	for (const {id} of [...forgottenWithCopy, ...forgottenWithoutCopy]) {
		const tombstone = tips.get(id);
		if (tombstone === undefined) {
			throw new Error(`Attempt ${id} was read without being asked for.`);
		}

		tombstones.set(id, tombstone);
	}

	return {attempts, tombstones};
}

/** Plans the refs of every forgotten attempt. Returns the newly forgotten ones that this clone keeps. */
function reconcileForgotten(round: Round, {attempts, tombstones}: MergedAttempts): string[] {
	const withoutWork = new Set(attempts.filter(attempt => !holdsWork(attempt)).map(({id}) => id));
	const isKept = (id: string) => round.ours.has(refName('localRecord', id)) && !withoutWork.has(id);
	for (const [id, tombstone] of tombstones) {
		planForgottenRefs(round, id, tombstone, {isKept: isKept(id)});
	}

	return [...tombstones.keys()].filter(id => isKept(id) && !round.store.forgotten.has(id));
}

/** Whether the round leaves nothing of this attempt's record for a later push. */
function isRecordDone(round: Round, attempt: Attempt, tip: string | undefined): boolean {
	const willBeOnRemote = round.isSending || tip === round.theirs.get(refName('record', attempt.id));
	return willBeOnRemote && !attempt.stranded && !hasInferredLinks(attempt);
}

/** Plans the records first, then what depends on them: forgotten attempts, code, transcripts and notes. */
export async function planExchange(
	round: Round,
	unsettledIds: readonly string[],
	{transcripts}: {transcripts: boolean},
): Promise<Plan> {
	const {forgotten} = round.store;
	const recordRefs = differingRefs(round, recordFolders);
	const transcriptRefs = differingRefs(round, transcripts ? [prefixes.transcript] : [])
		.filter(ref => !forgotten.has(idOf(ref)));
	const differingIds = recordRefs.filter(ref => ref.startsWith(prefixes.record)).map(ref => idOf(ref));
	const ids = [...new Set([...unsettledIds, ...differingIds])];
	const codeRefs = round.isReceiving ? ids.filter(id => !forgotten.has(id)).map(id => refName('sharedCode', id)) : [];
	const otherTips = differingRemoteTips(round, [...codeRefs, notesRef]);
	const graph = await fetchHistories(round, [...recordRefs, ...transcriptRefs], otherTips);

	const mergedRecords = await reconcileRecords(round, recordRefs, graph);
	await round.batch.write();
	const tips = plannedTips(round, ids, mergedRecords);
	const {attempts, tombstones} = await loadMerged(round, tips);
	const kept = reconcileForgotten(round, {attempts, tombstones});

	const skippedIds = new Set(round.skipped.map(({ref}) => idOf(ref)));
	const remaining = attempts.filter(({id}) => !tombstones.has(id) && !skippedIds.has(id));
	const code = await reconcileCode(round, remaining);
	await reconcileTranscripts(round, transcriptRefs.filter(ref => !tombstones.has(idOf(ref))), graph);
	const cutsOffNotes = await reconcileNotes(round);

	const unsettledCode = new Set(code.unsettled);
	const done = remaining
		.filter(attempt => !unsettledCode.has(attempt.id) && isRecordDone(round, attempt, tips.get(attempt.id)))
		.map(({id}) => id);
	return {
		withheld: code.withheld, done, kept, cutsOffNotes,
	};
}

async function planAttemptRemoval(round: Round, id: string): Promise<void> {
	const {store, connection, theirs, batch} = round;
	const recordRef = refName('record', id);
	const graph = await fetchHistories(round, theirs.has(recordRef) ? [recordRef] : [], []);
	const isOnRemote = [recordRef, refName('sharedCode', id), refName('transcript', id)].some(ref => theirs.has(ref));
	if (isOnRemote) {
		const merged = await reconcileRecords(round, [recordRef], graph);
		const tombstone = merged.get(recordRef)?.tip ?? store.forgotten.get(id);
		planForgottenRefs(round, id, tombstone, {isKept: false});
	}

	const theirNotes = theirs.get(notesRef);
	if (theirNotes) {
		await fetchObjects(connection, differingRemoteTips(round, [notesRef]));
		const cleanNotes = await scrubNotes(store.repository, batch, theirNotes, round.forgottenIds);
		planPush(round, notesRef, cleanNotes, {replaces: true});
	}
}

/** Takes one record that was forgotten here off the remote, and sends nothing else. */
export async function planRemoval(round: Round, {kind, id}: NamedRecord): Promise<Plan> {
	if (kind === 'attempt') {
		await planAttemptRemoval(round, id);
	} else if (round.theirs.has(refName(kind, id))) {
		const refs = [refName(kind, id)];
		await reconcileRecords(round, refs, await fetchHistories(round, refs, []));
	}

	return {
		withheld: [], done: [], kept: [], cutsOffNotes: false,
	};
}
