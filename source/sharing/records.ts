// Brings the two copies of each record together. Attempts, intents and memory all merge by the union of their events.
import {reaches, type Graph} from '../git/commands/graph.js';
import {readObjects} from '../git/objects/cat-file.js';
import {parseTree} from '../git/objects/formats.js';
import type {GitObject} from '../git/objects/server.js';
import {
	formatEvents, isTombstone, mergeEvents, NewerRecord, parseAnyEvent, parseEvent, UnreadableRecord, type AitEvent,
} from '../store/records/events.js';
import {eventsFile, maxRecordSize} from '../store/records/record.js';
import {
	localKinds, prefixes, refName, shortId, sideKinds,
} from '../store/refs/names.js';
import {pagesOf} from '../system/lists.js';
import {
	idOf, planPush, planUpdate, type Round,
} from './round.js';

export const recordFolders = [prefixes.record, prefixes.intent, prefixes.memory];

const pageSize = 500;
const tooLarge = `is larger than the limit of ${maxRecordSize / 1024 / 1024} MB`;

/** A record as this clone or the remote has it. */
type Copy = {
	tip: string;
	tree: GitObject | undefined;
	/** The valid ones. */
	events: AitEvent[];
	problem?: string;
	/** False if it is not a commit, or may hold events that this version cannot read and a merge would lose. */
	canMerge: boolean;
};

type Copies = {ref: string; ours: Copy | undefined; theirs: Copy | undefined};

type RecordObjects = Record<'commit' | 'tree' | 'file', GitObject | undefined>;

/** The commit that a record's ref will be at on both sides. */
export type Merged = {tip: string; isTombstone?: boolean};

type Verdict = Merged | {problem: string};

function parseLines(text: string, parse: (line: string) => AitEvent): Pick<Copy, 'events' | 'problem' | 'canMerge'> {
	const events: AitEvent[] = [];
	let problem: string | undefined;
	let hasNewerFormat = false;
	for (const line of text.split('\n').filter(line => line.trim() !== '')) {
		try {
			events.push(parse(line));
		} catch (error) {
			if (!(error instanceof UnreadableRecord)) {
				throw error;
			}

			// A newer format is what stops the merge, so later damage must not replace it as the problem.
			if (!hasNewerFormat) {
				problem = error.message;
				hasNewerFormat = error instanceof NewerRecord;
			}
		}
	}

	return {events, problem, canMerge: !hasNewerFormat};
}

function parseCopy(ref: string, tip: string, {commit, tree, file}: RecordObjects): Copy {
	const isCommit = commit?.type === 'commit';
	const withoutEvents = {tip, tree, events: []};
	if (!isCommit || file?.type !== 'blob') {
		return {...withoutEvents, problem: `is damaged: it has no ${eventsFile}`, canMerge: isCommit};
	}

	if (!file.content) {
		return {...withoutEvents, problem: tooLarge, canMerge: false};
	}

	const isAttempt = ref.startsWith(prefixes.record);
	const copy: Copy = {tip, tree, ...parseLines(file.content.toString(), isAttempt ? parseEvent : parseAnyEvent)};
	if (isAttempt && !isTombstone(copy.events) && !copy.events.some(({type}) => type === 'created')) {
		copy.problem ??= 'is damaged: it does not say how the attempt began';
	}

	return copy;
}

async function readCopies({store, ours, theirs}: Round, refs: readonly string[]): Promise<Copies[]> {
	const treeOf = (tip: string) => `${tip}^{tree}`;
	const fileOf = (tip: string) => `${tip}:${eventsFile}`;
	const tips = refs.flatMap(ref => [ours.get(ref), theirs.get(ref)]).filter(tip => tip !== undefined);
	const names = tips.flatMap(tip => [tip, treeOf(tip), fileOf(tip)]);
	const objects = await readObjects(store.repository, names, maxRecordSize);
	const byName = new Map(names.map((name, index) => [name, objects[index]]));
	const objectsAt = (tip: string) => ({
		commit: byName.get(tip),
		tree: byName.get(treeOf(tip)),
		file: byName.get(fileOf(tip)),
	});
	const copyAt = (ref: string, tip: string | undefined) => tip ? parseCopy(ref, tip, objectsAt(tip)) : undefined;
	return refs.map(ref => ({ref, ours: copyAt(ref, ours.get(ref)), theirs: copyAt(ref, theirs.get(ref))}));
}

function hasEveryEvent(copy: Copy, other: Copy): boolean {
	const lines = new Set(copy.events.map(({line}) => line));
	return mergeEvents(copy.events, other.events).every(({line}) => lines.has(line));
}

/** Descent alone is not enough, because a later commit may have dropped events. */
function supersedes(graph: Graph, copy: Copy, other: Copy): boolean {
	return reaches(graph, copy.tip, other.tip) && !copy.problem && hasEveryEvent(copy, other);
}

function mergeCopies({batch}: Round, ref: string, ours: Copy, theirs: Copy): Verdict {
	const problem = theirs.problem ?? ours.problem;
	if (problem !== undefined && !(ours.canMerge && theirs.canMerge)) {
		return {problem};
	}

	const text = formatEvents(mergeEvents(ours.events, theirs.events));
	if (new Blob([text]).size > maxRecordSize) {
		return {problem: `${tooLarge}, once merged`};
	}

	// Other files in the record's tree are kept. Where both copies have a file, this clone's wins.
	const entries = [theirs, ours].flatMap(({tree}) => tree?.content ? parseTree(tree.oid, tree.content) : []);
	const entriesByName = new Map(entries.map(entry => [entry.name, entry]));
	const tip = batch.commit({
		tree: batch.files({[eventsFile]: text}, [...entriesByName.values()]),
		parents: [ours.tip, theirs.tip],
		message: `Merge two copies of record ${shortId(idOf(ref))}`,
	});
	return {tip};
}

function chooseTip(round: Round, graph: Graph, {ref, ours, theirs}: Copies): Verdict {
	// Of two tombstones the remote's stays, or two clones would replace each other's for ever.
	const tombstone = [theirs, ours].find(copy => copy !== undefined && !copy.problem && isTombstone(copy.events));
	if (tombstone) {
		return {tip: tombstone.tip, isTombstone: true};
	}

	if (!ours || !theirs) {
		const onlyCopy = ours ?? theirs;
		if (!onlyCopy) {
			throw new Error(`Neither this clone nor the remote has ${ref}.`);
		}

		return onlyCopy.problem === undefined ? {tip: onlyCopy.tip} : {problem: onlyCopy.problem};
	}

	if (supersedes(graph, ours, theirs)) {
		return {tip: ours.tip};
	}

	return supersedes(graph, theirs, ours) ? {tip: theirs.tip} : mergeCopies(round, ref, ours, theirs);
}

function planRecord(round: Round, ref: string, {tip, isTombstone}: Merged): void {
	planUpdate(round, ref, tip);
	planPush(round, ref, tip, {replaces: isTombstone});
	if (!isTombstone) {
		return;
	}

	round.tombstones.add(tip);
	// This clone's own copy of an intent or a note would keep its text.
	const sideKind = sideKinds.find(kind => ref.startsWith(prefixes[kind]));
	if (sideKind) {
		planUpdate(round, refName(localKinds[sideKind], idOf(ref)), tip);
	}
}

/** Plans what each of these refs becomes on both sides, and returns that by ref. `graph` has both sides' commits. */
export async function reconcileRecords(
	round: Round,
	refs: readonly string[],
	graph: Graph,
): Promise<Map<string, Merged>> {
	const merged = new Map<string, Merged>();
	for (const page of pagesOf(refs, pageSize)) {
		for (const copies of await readCopies(round, page)) {
			const {ref} = copies;
			const verdict = chooseTip(round, graph, copies);
			if ('problem' in verdict) {
				round.skipped.push({ref, reason: verdict.problem});
			} else {
				merged.set(ref, verdict);
				planRecord(round, ref, verdict);
			}
		}
	}

	return merged;
}
