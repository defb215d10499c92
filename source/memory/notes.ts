// What people want every later attempt to know. A note is written once, and can be removed.
import path from 'node:path';
import * as v from 'valibot';
import {newId} from '../store/ids.js';
import {readSideRecords, eventsOfType, amendSideRecord} from '../store/records/side-records.js';
import type {Store} from '../store/store.js';
import {usageFailure, Failure} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';
import {sectionsOf} from './instruction-files.js';
import {pathsIn} from './terms.js';

/** `files` are those that it is about, and `source` is the file that it was imported from. */
const contentSchema = v.object({text: v.string(), files: v.array(v.string()), source: v.optional(v.string())});

export type NoteContent = v.InferOutput<typeof contentSchema>;
export type Note = NoteContent & {id: string; author: string | undefined; time: string; isOwn: boolean};

const maxNoteLength = 20_000;

/** The notes that have not been removed, newest first. Nothing that is fetched can change the text of one's own. */
export async function readNotesInMemory(store: Store, ids?: readonly string[]): Promise<Note[]> {
	const {records} = await readSideRecords(store, 'memory', ids);
	return records.flatMap(({id, events, ownEvents}) => {
		const [noted] = eventsOfType(ownEvents.length > 0 ? ownEvents : events, 'noted', contentSchema);
		return noted && eventsOfType(events, 'removed', v.unknown()).length === 0
			? [{
				...noted.value, id, author: noted.author, time: noted.time, isOwn: ownEvents.length > 0,
			}]
			: [];
	});
}

/** Files that the text names, and that are in the checkout, count as its files too. */
export async function addNote(store: Store, {text: given, files, source}: NoteContent): Promise<Note> {
	const text = given.replaceAll(/\r\n?/gu, '\n').trim();
	if (text === '' || text.length > maxNoteLength) {
		throw usageFailure(text === '' ? 'A note needs some text.' : `A note holds up to ${maxNoteLength} characters. git ait memory import splits a file into notes.`);
	}

	const named = pathsIn(text).filter(file => exists(path.join(store.repository.root, file)));
	const id = newId();
	await amendSideRecord(store, 'memory', id, [{type: 'noted', data: {text, files: [...new Set([...files, ...named])], source}}]);
	const [note] = await readNotesInMemory(store, [id]);
	return note!;
}

export const removeNote = async (store: Store, {id}: Note) => amendSideRecord(store, 'memory', id, [{type: 'removed', data: {}}]);

export async function findNote(store: Store, ending: string): Promise<Note> {
	const notes = await readNotesInMemory(store, [...store.sides.memory.keys()].filter(id => ending.length >= 4 && id.endsWith(ending.toLowerCase())));
	if (notes.length !== 1) {
		throw new Failure(notes.length === 0
			? `No note has an id that ends in "${oneLine(ending)}"; see git ait memory note list.`
			: `"${ending}" is ambiguous; it could be ${someOf(notes.map(({id}) => id))}.`);
	}

	return notes[0]!;
}

/** Equal for texts that differ only in case, spacing and punctuation at their end. */
export const gistOf = (text: string) => text.toLowerCase().replaceAll(/\s+/gu, ' ').trim().replace(/[.!]$/u, '');

/** Makes a note of each section of a Markdown text that no note holds yet. */
export async function importNotes(store: Store, source: string, text: string): Promise<{added: Note[]; known: number}> {
	const present = await readNotesInMemory(store);
	const gists = new Set(present.map(note => gistOf(note.text)));
	const sections = await store.redactor.redactAll(sectionsOf(text).map(section => section.text));
	const added: Note[] = [];
	for (const section of sections) {
		if (!gists.has(gistOf(section))) {
			gists.add(gistOf(section));
			added.push(await addNote(store, {text: section, files: [], source}));
		}
	}

	return {added, known: sections.length - added.length};
}
