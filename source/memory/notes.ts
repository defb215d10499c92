// What people want every later attempt to know. A note is written once, and can be removed.
import path from 'node:path';
import * as v from 'valibot';
import {newId} from '../store/ids.js';
import {anyPath, prose} from '../store/records/prose.js';
import {
	readSideRecords, eventsOfType, amendSideRecord, type SideRecord,
} from '../store/records/side-records.js';
import {minIdEndingLength} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {usageFailure, Failure} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';
import {sectionsOf} from './instruction-files.js';
import {pathsIn} from './terms.js';

const contentSchema = v.object({
	text: prose,
	/** The files that it is about. */
	files: v.array(anyPath),
	/** The file that it was imported from. */
	source: v.optional(anyPath),
});

type NoteContent = v.InferOutput<typeof contentSchema>;

export type Note = NoteContent & {
	id: string;
	author: string | undefined;
	time: string;
	isOwn: boolean;
};

const maxNoteLength = 20_000;

/** A longer note is cut in a hand-off. */
export const maxBriefedNoteLength = 1500;

function toNote({id, events, ownEvents}: SideRecord): Note | undefined {
	const isOwn = ownEvents.length > 0;
	// Nothing that is fetched can change the text of one's own note.
	const [noted] = eventsOfType(isOwn ? ownEvents : events, 'noted', contentSchema);
	const isRemoved = eventsOfType(events, 'removed', v.unknown()).length > 0;
	if (!noted || isRemoved) {
		return undefined;
	}

	return {
		...noted.value,
		id,
		author: noted.author,
		time: noted.time,
		isOwn,
	};
}

/** The notes that have not been removed, newest first. */
export async function readNotesInMemory(store: Store, ids?: readonly string[]): Promise<Note[]> {
	const records = await readSideRecords(store, 'memory', ids);
	return records.map(record => toNote(record)).filter(note => note !== undefined);
}

export const noteDraft = (data: NoteContent) => ({type: 'noted', data, schema: contentSchema});

/** Files that the text names, and that are in the checkout, count as its files too. */
export async function addNote(store: Store, content: NoteContent): Promise<Note> {
	const text = content.text.replaceAll(/\r\n?/gu, '\n').trim();
	if (text === '') {
		throw usageFailure('A note needs some text.');
	}

	if (text.length > maxNoteLength) {
		const advice = 'git ait memory import splits a file into notes.';
		throw usageFailure(`A note holds up to ${maxNoteLength} characters. ${advice}`);
	}

	const namedFiles = pathsIn(text).filter(file => exists(path.join(store.repository.root, file)));
	const files = [...new Set([...content.files, ...namedFiles])];
	const id = newId();
	const data = {text, files, source: content.source};
	await amendSideRecord(store, 'memory', id, [noteDraft(data)]);
	const [note] = await readNotesInMemory(store, [id]);
	if (!note) {
		throw new Error(`Note ${id} was written but cannot be read back.`);
	}

	return note;
}

export async function removeNote(store: Store, {id}: Note): Promise<void> {
	await amendSideRecord(store, 'memory', id, [{type: 'removed', data: {}, schema: v.object({})}]);
}

/** The note whose id has this ending. */
export async function findNote(store: Store, ending: string): Promise<Note> {
	const isMatch = (id: string) => ending.length >= minIdEndingLength && id.endsWith(ending.toLowerCase());
	const notes = await readNotesInMemory(store, [...store.sides.memory.keys()].filter(id => isMatch(id)));
	const [note] = notes;
	if (!note) {
		throw new Failure(`No note has an id that ends in "${oneLine(ending)}"; see git ait memory note list.`);
	}

	if (notes.length > 1) {
		throw new Failure(`"${ending}" is ambiguous; it could be ${someOf(notes.map(({id}) => id))}.`);
	}

	return note;
}

/** Equal for texts that differ only in case, spacing and punctuation at their end. */
export function comparableText(text: string): string {
	return text.toLowerCase().replaceAll(/\s+/gu, ' ').trim().replace(/[.!]$/u, '');
}

/** Makes a note of each section of a Markdown text that no note holds yet. `known` counts the other sections. */
export async function importNotes(store: Store, source: string, text: string): Promise<{added: Note[]; known: number}> {
	const existing = await readNotesInMemory(store);
	const knownTexts = new Set(existing.map(note => comparableText(note.text)));
	const sections = await store.redactor.redactAll(sectionsOf(text).map(section => section.text));
	const added: Note[] = [];
	for (const section of sections) {
		const comparable = comparableText(section);
		if (!knownTexts.has(comparable)) {
			knownTexts.add(comparable);
			added.push(await addNote(store, {text: section, files: [], source}));
		}
	}

	return {added, known: sections.length - added.length};
}
