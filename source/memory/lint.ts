// Finds, and can fix, what is wrong with memory notes.
import path from 'node:path';
import {shortId} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {exists} from '../system/files/read.js';
import {someOf} from '../system/text/wording.js';
import {
	removeNote, addNote, readNotesInMemory, comparableText, maxBriefedNoteLength, type Note,
} from './notes.js';
import {pathsIn} from './terms.js';

export type NoteFault = {
	kind: 'duplicate' | 'secret' | 'oversize' | 'missing-file';
	note: Note;
	message: string;
	isFixed: boolean;
};

type Finding = Omit<NoteFault, 'isFixed'> & {fix?: () => Promise<void>};

/** A longer name counts as missing, and the file system is not asked about it. */
const maxPathLength = 250;

/** How much of a note goes into its redacted copy. It is under the limit for a note, as redaction can lengthen text. */
const maxCopiedLength = 19_000;

/** A bare name such as `Node.js` need not be a file, so a path in the text counts only if it starts with a folder. */
const startsWithFolder = (file: string) => /^[^./]+\//u.test(file);

function isInCheckout({repository}: Store, file: string): boolean {
	return !file.includes('\0') && file.length <= maxPathLength && exists(path.join(repository.root, file));
}

function findMissingFiles(store: Store, note: Note): Finding | undefined {
	const files = [...new Set([...note.files, ...pathsIn(note.text).filter(file => startsWithFolder(file))])];
	const missing = files.filter(file => !isInCheckout(store, file));
	if (missing.length === 0) {
		return undefined;
	}

	return {
		kind: 'missing-file',
		note,
		message: `names what is not in the checkout: ${someOf(missing)}`,
		fix: missing.length === files.length ? async () => removeNote(store, note) : undefined,
	};
}

function findOversize(note: Note): Finding | undefined {
	const {length} = note.text;
	if (length <= maxBriefedNoteLength) {
		return undefined;
	}

	const message = `has ${length} characters, and a hand-off takes ${maxBriefedNoteLength}: shorten or split it`;
	return {kind: 'oversize', note, message};
}

async function findSecret(store: Store, note: Note): Promise<Finding | undefined> {
	const secrets = await store.redactor.find(note.text);
	if (secrets.length === 0) {
		return undefined;
	}

	return {
		kind: 'secret',
		note,
		message: 'seems to hold a secret, which stays in the history of its record: revoke it',
		async fix() {
			await addNote(store, {text: note.text.slice(0, maxCopiedLength), files: note.files, source: note.source});
			await removeNote(store, note);
		},
	};
}

/** For each note that says the same as another, the one to keep: the oldest of one's own, or else the oldest. */
function findOriginals(newestFirst: readonly Note[]): Map<Note, Note> {
	const oldestFirst = newestFirst.toReversed();
	// One's own notes come first, since only they are sure to be handed to an agent.
	const byPreference = [...oldestFirst.filter(({isOwn}) => isOwn), ...oldestFirst.filter(({isOwn}) => !isOwn)];
	const keptByText = new Map<string, Note>();
	const originals = new Map<Note, Note>();
	for (const note of byPreference) {
		const text = comparableText(note.text);
		const kept = keptByText.get(text);
		if (kept) {
			originals.set(note, kept);
		} else {
			keptByText.set(text, note);
		}
	}

	return originals;
}

/** The fix for a duplicate or a secret removes the note, so nothing more is said of such a note. */
async function checkNote(store: Store, note: Note, original: Note | undefined): Promise<Finding[]> {
	if (original) {
		return [{
			kind: 'duplicate',
			note,
			message: `says the same as ${shortId(original.id)}`,
			fix: async () => removeNote(store, note),
		}];
	}

	const secret = await findSecret(store, note);
	if (secret) {
		return [secret];
	}

	return [findOversize(note), findMissingFiles(store, note)].filter(finding => finding !== undefined);
}

/**
With `shouldFix`, removes duplicates and notes whose files are all gone, and replaces a note that has a secret with a
redacted copy.
*/
export async function lintNotes(store: Store, shouldFix: boolean): Promise<NoteFault[]> {
	const notes = await readNotesInMemory(store);
	const originals = findOriginals(notes);
	const faults: NoteFault[] = [];
	for (const note of notes) {
		for (const {fix, ...fault} of await checkNote(store, note, originals.get(note))) {
			// Only one's own notes are fixed: a fix writes as this user, and would make a colleague's words theirs.
			const isFixed = shouldFix && fix !== undefined && note.isOwn;
			if (isFixed) {
				await fix();
			}

			faults.push({...fault, isFixed});
		}
	}

	return faults;
}
