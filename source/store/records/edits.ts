// What a conversation in place did to files. It holds code that may never be committed, so it is kept only in the
// private record, and is never shared.
import * as v from 'valibot';
import {readObjects} from '../../git/objects/cat-file.js';
import type {Place} from '../../git/run.js';
import {parseJson} from '../../system/text/json.js';
import type {StoredRecord} from './record.js';

const hunkSchema = v.object({
	oldStart: v.number(),
	newStart: v.number(),
	/** Each begins with a space, a plus or a minus. */
	rows: v.array(v.string()),
	/**
	Lines that it adds and did not write, since it only moved or reformatted them. They count from its first line.
	*/
	carried: v.optional(v.array(v.number())),
});

const editSchema = v.object({
	turn: v.number(),
	/** In milliseconds. The file was not changed before then. */
	time: v.number(),
	/** From the top of the checkout. */
	path: v.string(),
	/**
	 `exact` if a file tool said what it did. `command` if a shell command ran while the file changed. `guess` if the
	 file was overwritten, and what it held before is not known.
	 */
	evidence: v.picklist(['exact', 'command', 'guess']),
	/** An `opaque` change has no hunks: the file is binary, or too large. */
	kind: v.optional(v.picklist(['created', 'deleted', 'opaque'])),
	hunks: v.array(hunkSchema),
});

export type EditHunk = v.InferOutput<typeof hunkSchema>;
export type Edit = v.InferOutput<typeof editSchema>;

const editsFile = 'edits.jsonl';

export const formatEdits = (edits: readonly Edit[]) => edits.map(edit => `${JSON.stringify(edit)}\n`).join('');

export const parseEdits = (text = ''): Edit[] => text.split('\n').flatMap(line => parseJson(editSchema, line) ?? []);

export const editsAsFiles = (edits: readonly Edit[]) => ({[editsFile]: formatEdits(edits)});

/** Oldest first. */
export async function readEdits(place: Place, {tips}: Pick<StoredRecord, 'tips'>): Promise<Edit[]> {
	const [file] = tips.local ? await readObjects(place, [`${tips.local}:${editsFile}`]) : [];
	return parseEdits(file?.content?.toString());
}
