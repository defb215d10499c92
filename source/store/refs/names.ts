// Where everything is kept. docs/storage.md describes each ref.

export const idPattern = /^[\da-hjkmnp-tv-z]{26}$/u;

/** What people see of an id. */
export const shortId = (id: string) => id.slice(-8);

export const prefixes = {
	record: 'refs/ait/attempts/',
	sharedCode: 'refs/ait/heads/',
	intent: 'refs/ait/intents/',
	memory: 'refs/ait/memory/',
	/** What this clone last wrote to those two. */
	localIntent: 'refs/ait-local/intents/',
	localMemory: 'refs/ait-local/memory/',
	transcript: 'refs/ait-transcripts/',
	localRecord: 'refs/ait-local/attempts/',
	code: 'refs/ait-local/code/',
	/** What this clone last put in `sharedCode`. */
	publishedCode: 'refs/ait-local/heads/',
	checkpoints: 'refs/ait-local/checkpoints/',
	undo: 'refs/ait-local/undo/',
	pending: 'refs/ait-local/pending/',
	/** This clone's copy of an attempt's tombstone. */
	forgotten: 'refs/ait-local/forgotten/',
} as const;

export type RefKind = keyof typeof prefixes;

export const refName = (kind: RefKind, id: string) => prefixes[kind] + id;

export const notesRef = 'refs/notes/ait';
