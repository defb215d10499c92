// Where everything is kept. docs/storage.md describes each ref.

export const idLength = 26;
export const idPattern = /^[\da-hjkmnp-tv-z]{26}$/u;

export const shortIdLength = 8;

/** What people see of an id. */
export const shortId = (id: string) => id.slice(-shortIdLength);

/** People may name something by the end of its id, if they give at least this much. */
export const minIdEndingLength = 4;

export const prefixes = {
	record: 'refs/ait/attempts/',
	sharedCode: 'refs/ait/heads/',
	intent: 'refs/ait/intents/',
	memory: 'refs/ait/memory/',
	/** What this clone last wrote to `intent` and `memory`. */
	localIntent: 'refs/ait-local/intents/',
	localMemory: 'refs/ait-local/memory/',
	transcript: 'refs/ait-transcripts/',
	localRecord: 'refs/ait-local/attempts/',
	/** Records that are not for sharing. Each stands in front of any shared record with its id. */
	privateRecord: 'refs/ait-local/private/',
	privateTranscript: 'refs/ait-local/private-transcripts/',
	privateIntent: 'refs/ait-local/private-intents/',
	privateMemory: 'refs/ait-local/private-memory/',
	code: 'refs/ait-local/code/',
	/** What this clone last put in `sharedCode`. */
	publishedCode: 'refs/ait-local/heads/',
	checkpoints: 'refs/ait-local/checkpoints/',
	/** Points at a tree. */
	evidence: 'refs/ait-local/evidence/',
	undo: 'refs/ait-local/undo/',
	pending: 'refs/ait-local/pending/',
	/** This clone's copy of an attempt's tombstone. */
	forgotten: 'refs/ait-local/forgotten/',
} as const;

export type RefKind = keyof typeof prefixes;

export const refName = (kind: RefKind, id: string) => prefixes[kind] + id;

/** Intents and memory notes have records too, called side records. */
export const sideKinds = ['intent', 'memory'] as const;

export type SideKind = typeof sideKinds[number];

/** The kind of ref that holds this clone's copy of each kind of side record. */
export const localKinds = {intent: 'localIntent', memory: 'localMemory'} as const;

export const privateKinds = {intent: 'privateIntent', memory: 'privateMemory'} as const;

export const notesRef = 'refs/notes/ait';
