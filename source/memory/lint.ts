import path from 'node:path';
import {shortId} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {exists} from '../system/files/read.js';
import {groupBy} from '../system/lists.js';
import {someOf} from '../system/text/wording.js';
import {
	removeNote, addNote, readNotesInMemory, gistOf, type Note,
} from './notes.js';
import {pathsIn} from './terms.js';

export type NoteFault = {kind: 'duplicate' | 'secret' | 'oversize' | 'missing-file'; note: Note; message: string; isFixed: boolean};

/** A longer note is cut in a hand-off. */
export const longestUsefulNote = 1500;

type Found = Omit<NoteFault, 'isFixed'> & {fix?: () => Promise<void>};

function missingFiles(store: Store, note: Note): Found[] {
	const files = [...new Set([...note.files, ...pathsIn(note.text).filter(file => /^[^./]+\//u.test(file))])];
	const gone = files.filter(file => file.includes('\0') || file.length > 250 || !exists(path.join(store.repository.root, file)));
	const fix = gone.length === files.length ? async () => removeNote(store, note) : undefined;
	return gone.length > 0
		? [{
			kind: 'missing-file', note, message: `names what is not in the checkout: ${someOf(gone)}`, fix,
		}]
		: [];
}

async function faultsOf(store: Store, note: Note, first: Note): Promise<Found[]> {
	if (first !== note) {
		return [{
			kind: 'duplicate', note, message: `says the same as ${shortId(first.id)}`, fix: async () => removeNote(store, note),
		}];
	}

	const secrets = await store.redactor.find(note.text);
	if (secrets.length > 0) {
		const fix = async () => {
			await addNote(store, {text: note.text.slice(0, 19_000), files: note.files, source: note.source});
			await removeNote(store, note);
		};

		return [{
			kind: 'secret', note, message: 'seems to hold a secret, which stays in the history of its record: revoke it', fix,
		}];
	}

	const oversize: Found = {kind: 'oversize', note, message: `has ${note.text.length} characters, and a hand-off takes ${longestUsefulNote}: shorten or split it`};
	return [...(note.text.length > longestUsefulNote ? [oversize] : []), ...missingFiles(store, note)];
}

/** With `shouldFix`, removes duplicates and notes whose files are all gone, and replaces one that has a secret with a redacted copy. */
export async function lintNotes(store: Store, shouldFix: boolean): Promise<NoteFault[]> {
	const notes = await readNotesInMemory(store);
	// One's own copy is the one to keep, since only that is sure to be handed over.
	const twins = groupBy(notes.toReversed().toSorted((a, b) => Number(b.isOwn) - Number(a.isOwn)), note => gistOf(note.text));
	const faults: NoteFault[] = [];
	for (const note of notes) {
		for (const {fix, ...fault} of await faultsOf(store, note, twins.get(gistOf(note.text))![0]!)) {
			// A fix writes as this user, and so would turn a colleague's words into theirs.
			const isFixed = shouldFix && fix !== undefined && note.isOwn;
			await (isFixed ? fix() : undefined);
			faults.push({...fault, isFixed});
		}
	}

	return faults;
}
