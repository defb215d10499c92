// Notes merge by the union of their lines. A line names an intent, so a history of notes that ever held the line of a
// forgotten attempt is never made a parent: it would bring that text back.
import {createHash} from 'node:crypto';
import {blobsBehind} from '../git/commands/history.js';
import {isAncestor} from '../git/commands/merge-base.js';
import type {ObjectBatch} from '../git/objects/batch.js';
import {readObjects} from '../git/objects/cat-file.js';
import {listNotes, writeNotes} from '../git/objects/note-tree.js';
import type {Repository} from '../git/repository.js';
import {readCache, saveCache} from '../store/cache/cache-file.js';
import {notesRef} from '../store/refs/names.js';
import {decodeBytes} from '../system/text/bytes.js';
import {setOurs, setTheirs, type Round} from './round.js';

type Forgotten = ReadonlyMap<string, unknown>;
type Side = {tip: string; isClean: boolean};

const maxNoteSize = 1024 * 1024;
const cacheName = 'clean-notes-1';

const isForgottenLine = (line: string, forgotten: Forgotten) => line.startsWith('ait: ') && forgotten.has(line.split(' ', 2)[1]!);

/** The lines of each blob that is not too large to be a note. */
async function readLines(repository: Repository, blobs: readonly string[]): Promise<Map<string, string[]>> {
	const objects = await readObjects(repository, [...new Set(blobs)], maxNoteSize);
	return new Map(objects.flatMap(object => object?.content ? [[object.oid, decodeBytes(object.content).replace(/\n$/u, '').split('\n')] as const] : []));
}

/** Reads only what was added since the last tip that was found clean. */
async function inspect(repository: Repository, tip: string, forgotten: Forgotten): Promise<Side> {
	const key = createHash('sha1').update([...forgotten.keys()].toSorted().join(' ')).digest('hex');
	const known = forgotten.size === 0 ? tip : readCache(repository, cacheName).get(key);
	if (known === tip) {
		return {tip, isClean: true};
	}

	const notes = await readLines(repository, await blobsBehind(repository, tip, known ? [known] : []));
	const isClean = ![...notes.values()].flat().some(line => isForgottenLine(line, forgotten));
	if (isClean) {
		saveCache(repository, cacheName, [[key, tip]]);
	}

	return {tip, isClean};
}

async function join(repository: Repository, batch: ObjectBatch, sides: readonly Side[], forgotten: Forgotten): Promise<string> {
	const lists = await Promise.all(sides.map(async ({tip}) => listNotes(repository, tip)));
	const clean = sides.filter(({isClean}) => isClean);
	const notes = new Map(lists.flatMap(list => [...list]));
	const versions = (commit: string) => [...new Set(lists.flatMap(list => list.get(commit) ?? []))];
	const open = [...notes.keys()].filter(commit => clean.length < sides.length || versions(commit).length > 1);
	const texts = await readLines(repository, open.flatMap(commit => versions(commit)));
	for (const commit of open.filter(commit => versions(commit).some(blob => texts.has(blob)))) {
		const [first = [], second = []] = versions(commit).map(blob => texts.get(blob) ?? []);
		const lines = [...first, ...second.filter(line => !first.includes(line))].filter(line => !isForgottenLine(line, forgotten));
		if (lines.length === 0) {
			notes.delete(commit);
		} else if (versions(commit).length > 1 || lines.length < first.length) {
			notes.set(commit, batch.blob(`${lines.join('\n')}\n`));
		}
	}

	const kept = clean.length === 1 ? lists[sides.indexOf(clean[0]!)]! : undefined;
	return kept?.size === notes.size && [...notes].every(([commit, blob]) => kept.get(commit) === blob)
		? clean[0]!.tip
		: batch.commit({tree: writeNotes(batch, notes), parents: clean.map(({tip}) => tip), message: 'Merge the notes of attempts'});
}

/** These notes without any trace of forgotten attempts. */
export async function scrubNotes(repository: Repository, batch: ObjectBatch, tip: string, forgotten: Forgotten): Promise<string> {
	const side = await inspect(repository, tip, forgotten);
	return side.isClean ? tip : join(repository, batch, [side], forgotten);
}

async function latestOf(repository: Repository, sides: readonly Side[]): Promise<string | undefined> {
	const [first, second = first] = sides.map(({tip}) => tip);
	if (sides.some(({isClean}) => !isClean)) {
		return undefined;
	}

	if (await isAncestor(repository, first!, second!)) {
		return second;
	}

	return await isAncestor(repository, second!, first!) ? first : undefined;
}

/** Resolves with whether this clone's history of notes is to be cut off. */
export async function reconcileNotes(round: Round, forgotten: Forgotten): Promise<boolean> {
	const {store: {repository}, ours, theirs, batch} = round;
	const tips = [...new Set([theirs.get(notesRef), ours.get(notesRef)])].filter(tip => tip !== undefined);
	const objects = await readObjects(repository, tips.filter(tip => tip !== ours.get(notesRef)), 0);
	if (objects.some(object => object?.type !== 'commit')) {
		round.skipped.push({ref: notesRef, reason: 'is damaged: it is not a commit'});
		return false;
	}

	const sides: Side[] = [];
	for (const tip of tips) {
		sides.push(await inspect(repository, tip, forgotten));
	}

	const isCutOff = (refs: ReadonlyMap<string, string>) => sides.some(({tip, isClean}) => tip === refs.get(notesRef) && !isClean);
	const tip = sides.length === 0 ? undefined : await latestOf(repository, sides) ?? await join(repository, batch, sides, forgotten);
	setOurs(round, notesRef, tip);
	setTheirs(round, notesRef, tip, {replaces: isCutOff(theirs)});
	return isCutOff(ours);
}
