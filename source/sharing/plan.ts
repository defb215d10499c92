// Works out what has to move, fetching the objects that it needs to tell. It reads only records that have changed.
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
import {reconcileNotes, scrubNotes} from './notes.js';
import {reconcileRecords, recordFolders} from './records.js';
import {idOf, setTheirs, type Round} from './round.js';
import {bury, holdsWork} from './tombstones.js';
import {reconcileTranscripts} from './transcripts.js';

export type Plan = {
	withheld: Withheld[];
	/** Attempts that need nothing more once the updates and pushes are made. */
	done: string[];
	/** Forgotten elsewhere just now, and kept here because this clone has work in them. */
	kept: string[];
	cutsOffNotes: boolean;
};

/** Puts into the shared refs of these attempts whatever was waiting for a push. */
export async function prepareToSend({store, ours}: Round, ids: readonly string[]): Promise<void> {
	const isWaiting = ({privateCopy, stranded, facts}: Attempt) => !privateCopy && (stranded !== undefined || facts.withheld === 'base' || Boolean(facts.inferred?.length));
	const {attempts: live} = await loadAttempts(store, ids.filter(id => store.records.get(id)?.local), isWaiting);
	await shareWhatIsReady(store, live);
	await publishInferredLinks(store, live.filter(({facts}) => facts.inferred?.length).map(({id}) => id));
	const changed = live.filter(({id, tips}) => store.records.get(id)?.local !== tips.local);
	const refs = changed.flatMap(({id}) => (['record', 'localRecord', 'sharedCode', 'publishedCode'] as const).map(kind => refName(kind, id)));
	const objects = await readObjects(store.repository, refs, 0);
	for (const [index, ref] of refs.entries()) {
		if (objects[index]) {
			ours.set(ref, objects[index].oid);
		}
	}
}

/** A push alone leaves out what only the remote has, and a fetch alone what only this clone has. */
function differingRefs({ours, theirs, isSending, isReceiving}: Round, folders: readonly string[]): string[] {
	const refs = [
		...[...ours.keys()].filter(ref => ours.get(ref) !== theirs.get(ref) && (isSending || theirs.has(ref))),
		...(isReceiving ? [...theirs.keys()].filter(ref => !ours.has(ref)) : []),
	];
	return refs.filter(ref => idPattern.test(idOf(ref)) && folders.includes(ref.slice(0, -idOf(ref).length)));
}

/** Fetches the remote's side of these refs, with `more`, and returns the chains of both sides. */
async function download({store, connection, ours, theirs}: Round, refs: readonly string[], more: readonly string[]): Promise<Graph> {
	const graph = await readGraph(store.repository, refs.filter(ref => theirs.has(ref) || ref.startsWith(prefixes.transcript)).flatMap(ref => ours.get(ref) ?? []));
	const missing = refs.flatMap(ref => theirs.get(ref) ?? []).filter(oid => !graph.has(oid));
	await fetchObjects(connection, [...missing, ...more]);
	return new Map([...graph, ...await readGraph(store.repository, missing)]);
}

const theirsIfOther = ({ours, theirs}: Round, ref: string) => ours.get(ref) === theirs.get(ref) ? [] : theirs.get(ref) ?? [];

/** Reads attempts as they will be, and adds to `dead` the tombstones that plain git has brought. */
async function loadMerged({store, ours}: Round, tips: ReadonlyMap<string, string | undefined>, dead: Map<string, string>): Promise<Attempt[]> {
	const records = Records.of([...tips].map(([id, shared]) => [id, {shared, local: ours.get(refName('localRecord', id))}]));
	const attempts: Attempt[] = [];
	// A first sync reads every record. Of their events, only where the code has been is needed.
	const unreadable = await visitAttempts({...store, records}, records.ids(), attempt => {
		attempts.push(Object.assign(attempt, {events: attempt.events.filter(({type}) => type === 'captured').map(event => ({...event, line: ''}))}));
	});
	for (const {id} of [...attempts.filter(({privateCopy}) => privateCopy), ...unreadable.filter(({kind}) => kind === 'forgotten')]) {
		dead.set(id, tips.get(id)!);
	}

	return attempts;
}

/** `open` are the attempts that are not known to be settled. */
export async function planExchange(round: Round, open: readonly string[], {transcripts}: {transcripts: boolean}): Promise<Plan> {
	const {store, ours, theirs} = round;
	const records = differingRefs(round, recordFolders);
	const logs = differingRefs(round, transcripts ? [prefixes.transcript] : []).filter(ref => !store.forgotten.has(idOf(ref)));
	const ids = new Set([...open, ...records.filter(ref => ref.startsWith(prefixes.record)).map(ref => idOf(ref))]);
	const code = [...ids].filter(id => round.isReceiving && !store.forgotten.has(id)).flatMap(id => theirsIfOther(round, refName('sharedCode', id)));
	const graph = await download(round, [...records, ...logs], [...code, theirsIfOther(round, notesRef)].flat());
	const merged = await reconcileRecords(round, records, graph);
	await round.batch.write();

	const dead = new Map(store.forgotten);
	const tips = new Map([...ids].map(id => [id, merged.get(refName('record', id))?.tip ?? ours.get(refName('record', id))] as const).filter(([, tip]) => tip));
	const attempts = await loadMerged(round, tips, dead);
	const idle = new Set(attempts.filter(attempt => !holdsWork(attempt)).map(({id}) => id));
	const isKept = (id: string) => ours.has(refName('localRecord', id)) && !idle.has(id);
	for (const [id, tombstone] of dead) {
		bury(round, id, tombstone, {isKept: isKept(id)});
	}

	const skipped = new Set(round.skipped.map(({ref}) => idOf(ref)));
	const live = attempts.filter(({id}) => !dead.has(id) && !skipped.has(id));
	const outcome = await reconcileCode(round, live);
	await reconcileTranscripts(round, logs.filter(ref => !dead.has(idOf(ref))), graph);
	const unfinished = new Set(outcome.open);
	const isDone = ({id, stranded, facts}: Attempt) => !unfinished.has(id) && !stranded && !facts.inferred?.length && (round.isSending || tips.get(id) === theirs.get(refName('record', id)));
	return {
		withheld: outcome.withheld,
		done: live.filter(attempt => isDone(attempt)).map(({id}) => id),
		kept: [...dead.keys()].filter(id => isKept(id) && !store.forgotten.has(id)),
		cutsOffNotes: await reconcileNotes(round, dead),
	};
}

/** Takes one attempt that was forgotten here off the remote, and sends nothing else. */
export async function planRemoval(round: Round, id: string): Promise<Plan> {
	const {store, connection, theirs, batch} = round;
	const [record, notes] = [refName('record', id), theirs.get(notesRef)];
	const graph = await download(round, theirs.has(record) ? [record] : [], []);
	if ([record, refName('sharedCode', id), refName('transcript', id)].some(ref => theirs.has(ref))) {
		const merged = await reconcileRecords(round, [record], graph);
		bury(round, id, merged.get(record)?.tip ?? store.forgotten.get(id)!, {isKept: false});
	}

	if (notes) {
		await fetchObjects(connection, [theirsIfOther(round, notesRef)].flat());
		setTheirs(round, notesRef, await scrubNotes(store.repository, batch, notes, store.forgotten), {replaces: true});
	}

	return {
		withheld: [], done: [], kept: [], cutsOffNotes: false,
	};
}
