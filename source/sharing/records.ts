// Brings the two copies of each record together. Attempts, intents and memory all merge by the union of their events.
import {reaches, type Graph} from '../git/commands/graph.js';
import {readObjects} from '../git/objects/cat-file.js';
import {parseTree} from '../git/objects/formats.js';
import type {GitObject} from '../git/objects/server.js';
import {
	formatEvents, isTombstone, mergeEvents, NewerRecord, parseAnyEvent, parseEvent, UnreadableRecord, type AitEvent,
} from '../store/records/events.js';
import {eventsFile, maxRecordSize} from '../store/records/record.js';
import {prefixes, shortId} from '../store/refs/names.js';
import {pagesOf} from '../system/lists.js';
import {
	idOf, setOurs, setTheirs, type Round,
} from './round.js';

export const recordFolders = [prefixes.record, prefixes.intent, prefixes.memory];

const pageSize = 500;
const tooLarge = `is larger than the limit of ${maxRecordSize / 1024 / 1024} MB`;

type Copy = {
	tip: string;
	isCommit: boolean;
	tree: GitObject | undefined;
	/** The valid ones. */
	events: AitEvent[];
	problem?: string;
	/** It may hold events that this version cannot see, so a merge would lose them. */
	isOpaque: boolean;
};

function parseCopy(ref: string, tip: string, [commit, tree, file]: Array<GitObject | undefined>): Copy {
	const isAttempt = ref.startsWith(prefixes.record);
	const copy: Copy = {
		tip, tree, isCommit: commit?.type === 'commit', events: [], isOpaque: false,
	};
	if (!copy.isCommit || file?.type !== 'blob') {
		return {...copy, problem: `is damaged: it has no ${eventsFile}`};
	}

	if (!file.content) {
		return {...copy, problem: tooLarge, isOpaque: true};
	}

	for (const line of file.content.toString().split('\n').filter(line => line.trim() !== '')) {
		try {
			copy.events.push((isAttempt ? parseEvent : parseAnyEvent)(line));
		} catch (error) {
			if (!(error instanceof UnreadableRecord)) {
				throw error;
			}

			copy.problem = copy.isOpaque ? copy.problem : error.message;
			copy.isOpaque ||= error instanceof NewerRecord;
		}
	}

	if (isAttempt && !isTombstone(copy.events) && !copy.events.some(({type}) => type === 'created')) {
		copy.problem ??= 'is damaged: it does not say how the attempt began';
	}

	return copy;
}

const isDead = (copy: Copy | undefined) => copy !== undefined && !copy.problem && isTombstone(copy.events);

function holdsAll(copy: Copy, other: Copy): boolean {
	const lines = new Set(copy.events.map(({line}) => line));
	return !copy.problem && mergeEvents(copy.events, other.events).every(({line}) => lines.has(line));
}

type Verdict = {tip: string; isTombstone?: boolean} | {problem: string};

function join({batch}: Round, ref: string, ours: Copy, theirs: Copy): Verdict {
	const text = formatEvents(mergeEvents(ours.events, theirs.events));
	if (ours.isOpaque || theirs.isOpaque || !theirs.isCommit || !ours.isCommit) {
		return {problem: theirs.problem ?? ours.problem!};
	}

	if (new Blob([text]).size > maxRecordSize) {
		return {problem: `${tooLarge}, once merged`};
	}

	const entries = [theirs, ours].flatMap(({tree}) => tree?.content ? parseTree(tree.oid, tree.content) : []);
	const others = [...new Map(entries.map(entry => [entry.name, entry])).values()];
	return {tip: batch.commit({tree: batch.files({[eventsFile]: text}, others), parents: [ours.tip, theirs.tip], message: `Merge two copies of record ${shortId(idOf(ref))}`})};
}

function judge(round: Round, ref: string, graph: Graph, {ours, theirs}: {ours?: Copy; theirs?: Copy}): Verdict {
	// Of two tombstones the remote's stays, or two clones would replace each other's for ever.
	const dead = [theirs, ours].find(copy => isDead(copy));
	if (dead) {
		return {tip: dead.tip, isTombstone: true};
	}

	if (!ours || !theirs) {
		const {tip, problem} = (ours ?? theirs)!;
		return problem === undefined ? {tip} : {problem};
	}

	// Descent alone is not enough: a later commit may have dropped events.
	if (reaches(graph, ours.tip, theirs.tip) && holdsAll(ours, theirs)) {
		return {tip: ours.tip};
	}

	return reaches(graph, theirs.tip, ours.tip) && holdsAll(theirs, ours) ? {tip: theirs.tip} : join(round, ref, ours, theirs);
}

async function readCopies({store, ours, theirs}: Round, refs: readonly string[]) {
	const namesOf = (tip: string) => [tip, `${tip}^{tree}`, `${tip}:${eventsFile}`];
	const names = refs.flatMap(ref => [ours.get(ref), theirs.get(ref)]).flatMap(tip => tip ? namesOf(tip) : []);
	const read = await readObjects(store.repository, names, maxRecordSize);
	const objects = new Map(names.map((name, index) => [name, read[index]]));
	const copyAt = (ref: string, tip: string | undefined) => tip ? parseCopy(ref, tip, namesOf(tip).map(name => objects.get(name))) : undefined;
	return refs.map(ref => ({ref, ours: copyAt(ref, ours.get(ref)), theirs: copyAt(ref, theirs.get(ref))}));
}

/** Plans what each of these refs becomes on both sides, and returns that by ref. `graph` holds both sides' chains. */
export async function reconcileRecords(round: Round, refs: readonly string[], graph: Graph): Promise<Map<string, {tip: string; isTombstone?: boolean}>> {
	const results = new Map<string, {tip: string; isTombstone?: boolean}>();
	for (const page of pagesOf(refs, pageSize)) {
		for (const {ref, ...copies} of await readCopies(round, page)) {
			const verdict = judge(round, ref, graph, copies);
			if ('problem' in verdict) {
				round.skipped.push({ref, reason: verdict.problem});
			} else {
				results.set(ref, verdict);
				setOurs(round, ref, verdict.tip);
				setTheirs(round, ref, verdict.tip, {replaces: verdict.isTombstone});
			}
		}
	}

	return results;
}
