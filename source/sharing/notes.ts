// Notes merge by the union of their lines. A line has the title of an attempt's intent. So a history of notes that
// ever held the line of a forgotten attempt never becomes the parent of a merge: it would bring that title back.
import {blobsBehind} from '../git/commands/history.js';
import {isAncestor} from '../git/commands/merge-base.js';
import type {ObjectBatch} from '../git/objects/batch.js';
import {readObjects} from '../git/objects/cat-file.js';
import {listNotes, writeNotes} from '../git/objects/note-tree.js';
import type {Repository} from '../git/repository.js';
import {readCache, saveCache} from '../store/cache/cache-file.js';
import {notesRef} from '../store/refs/names.js';
import {decodeBytes} from '../system/text/bytes.js';
import {sha1} from '../system/hash.js';
import {planPush, planUpdate, type Round} from './round.js';

type ForgottenIds = ReadonlySet<string>;

/** A history of notes. It is clean if none of its commits has the line of a forgotten attempt. */
type History = {tip: string; isClean: boolean};

/** The blob of each note, by the commit that it is on. */
type Notes = ReadonlyMap<string, string>;

const maxNoteSize = 1024 * 1024;
const cacheName = 'clean-notes-1';

/** The id of the attempt that a line of a note is about, if it is one of ours. */
export function attemptNamedIn(line: string): string | undefined {
	const [label, id] = line.split(' ', 2);
	return label === 'ait:' ? id : undefined;
}

const isForgottenLine = (line: string, forgotten: ForgottenIds) => forgotten.has(attemptNamedIn(line) ?? '');

/** The lines of each blob that is not too large to be a note. */
export async function readLines(repository: Repository, blobs: readonly string[]): Promise<Map<string, string[]>> {
	const linesByBlob = new Map<string, string[]>();
	for (const object of await readObjects(repository, [...new Set(blobs)], maxNoteSize)) {
		if (object?.content) {
			linesByBlob.set(object.oid, decodeBytes(object.content).replace(/\n$/u, '').split('\n'));
		}
	}

	return linesByBlob;
}

/** Reads only the notes that were added since the last tip that was found clean. */
async function inspectHistory(repository: Repository, tip: string, forgotten: ForgottenIds): Promise<History> {
	if (forgotten.size === 0) {
		return {tip, isClean: true};
	}

	const cacheKey = sha1([...forgotten].toSorted().join(' '));
	const lastCleanTip = readCache(repository, cacheName).get(cacheKey);
	if (lastCleanTip === tip) {
		return {tip, isClean: true};
	}

	const newBlobs = await blobsBehind(repository, tip, lastCleanTip ? [lastCleanTip] : []);
	const linesByBlob = await readLines(repository, newBlobs);
	const isClean = ![...linesByBlob.values()].flat().some(line => isForgottenLine(line, forgotten));
	if (isClean) {
		saveCache(repository, cacheName, [[cacheKey, tip]]);
	}

	return {tip, isClean};
}

/** Joins the lines of each commit's notes, and leaves out the lines of forgotten attempts. */
async function mergeNotes(
	repository: Repository,
	batch: ObjectBatch,
	sides: ReadonlyArray<History & {notes: Notes}>,
	forgotten: ForgottenIds,
): Promise<Notes> {
	const merged = new Map(sides.flatMap(({notes}) => [...notes]));
	const blobsOf = (commit: string) => [...new Set(sides.flatMap(({notes}) => notes.get(commit) ?? []))];
	const areAllClean = sides.every(({isClean}) => isClean);
	const commitsToRead = [...merged.keys()].filter(commit => !areAllClean || blobsOf(commit).length > 1);
	const linesByBlob = await readLines(repository, commitsToRead.flatMap(commit => blobsOf(commit)));
	for (const commit of commitsToRead) {
		const blobs = blobsOf(commit);
		if (!blobs.some(blob => linesByBlob.has(blob))) {
			continue;
		}

		const [first = [], second = []] = blobs.map(blob => linesByBlob.get(blob) ?? []);
		const allLines = [...first, ...second.filter(line => !first.includes(line))];
		const lines = allLines.filter(line => !isForgottenLine(line, forgotten));
		if (lines.length === 0) {
			merged.delete(commit);
		} else if (blobs.length > 1 || lines.length < first.length) {
			merged.set(commit, batch.blob(`${lines.join('\n')}\n`));
		}
	}

	return merged;
}

function areSameNotes(first: Notes, second: Notes): boolean {
	return first.size === second.size && [...second].every(([commit, blob]) => first.get(commit) === blob);
}

/** Returns a commit with the notes of one or two histories. Only the clean ones become its parents. */
async function mergeHistories(
	repository: Repository,
	batch: ObjectBatch,
	histories: readonly History[],
	forgotten: ForgottenIds,
): Promise<string> {
	const withNotes = async (history: History) => ({...history, notes: await listNotes(repository, history.tip)});
	const sides = await Promise.all(histories.map(async history => withNotes(history)));
	const merged = await mergeNotes(repository, batch, sides, forgotten);
	const cleanSides = sides.filter(({isClean}) => isClean);
	const onlyCleanSide = cleanSides.length === 1 ? cleanSides[0] : undefined;
	if (onlyCleanSide && areSameNotes(onlyCleanSide.notes, merged)) {
		return onlyCleanSide.tip;
	}

	return batch.commit({
		tree: writeNotes(batch, merged),
		parents: cleanSides.map(({tip}) => tip),
		message: 'Merge the notes of attempts',
	});
}

/** Returns a commit with the notes at `tip`, and no trace of forgotten attempts in it or behind it. */
export async function scrubNotes(
	repository: Repository,
	batch: ObjectBatch,
	tip: string,
	forgotten: ForgottenIds,
): Promise<string> {
	const history = await inspectHistory(repository, tip, forgotten);
	return history.isClean ? tip : mergeHistories(repository, batch, [history], forgotten);
}

/** The tip that contains the other, if there is one and both histories are clean. */
async function findFastForward(repository: Repository, first: History, second: History): Promise<string | undefined> {
	if (!first.isClean || !second.isClean) {
		return undefined;
	}

	if (await isAncestor(repository, first.tip, second.tip)) {
		return second.tip;
	}

	return await isAncestor(repository, second.tip, first.tip) ? first.tip : undefined;
}

/** Plans the notes ref on both sides. Resolves with whether this clone's history of notes is to be cut off. */
export async function reconcileNotes(round: Round): Promise<boolean> {
	const {store: {repository}, forgottenIds: forgotten} = round;
	const ours = round.ours.get(notesRef);
	const theirs = round.theirs.get(notesRef);
	const tips = [...new Set([theirs, ours])].filter(tip => tip !== undefined);
	const fetched = await readObjects(repository, tips.filter(tip => tip !== ours), 0);
	if (fetched.some(object => object?.type !== 'commit')) {
		round.skipped.push({ref: notesRef, reason: 'is damaged: it is not a commit'});
		return false;
	}

	const histories: History[] = [];
	for (const tip of tips) {
		histories.push(await inspectHistory(repository, tip, forgotten));
	}

	const [first, second] = histories;
	if (!first) {
		return false;
	}

	const fastForward = await findFastForward(repository, first, second ?? first);
	const newTip = fastForward ?? await mergeHistories(repository, round.batch, histories, forgotten);
	const isCutOff = (tip: string | undefined) => histories.some(history => history.tip === tip && !history.isClean);
	planUpdate(round, notesRef, newTip);
	planPush(round, notesRef, newTip, {replaces: isCutOff(theirs)});
	return isCutOff(ours);
}
