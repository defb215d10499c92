// An attempt's transcript ref holds its command's output, and one file for each part of its conversation.
import * as v from 'valibot';
import type {RefUpdate} from '../../git/commands/refs.js';
import type {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {parseTree, type TreeEntry} from '../../git/objects/formats.js';
import {parseJson} from '../../system/text/json.js';
import {plainOutput} from '../../system/text/printable.js';
import {livePath, type Attempt} from '../attempt.js';
import {anyPath, prose} from '../records/prose.js';
import {redactTexts} from '../records/redact-texts.js';
import {readSpool} from '../spool.js';
import type {Store} from '../store.js';
import {refName} from './names.js';

const outputFile = 'output.log';
const conversationFilePattern = /^conversation-\w+\.jsonl$/u;
const maxFileBytes = 32 * 1024 * 1024;
const maxFilesRead = 1000;

const lineSchema = v.variant('kind', [
	v.object({kind: v.literal('prompt'), text: prose}),
	v.object({kind: v.literal('answer'), text: prose}),
	v.object({
		kind: v.literal('tool'),
		name: v.string(),
		reads: v.array(anyPath),
		writes: v.array(anyPath),
		command: v.optional(prose),
	}),
	/** So many lines of a long conversation were left out. */
	v.object({kind: v.literal('gap'), count: v.number()}),
]);

export type Line = v.InferOutput<typeof lineSchema>;

type Transcript = {
	/** Absent if this clone has no transcript of the attempt. */
	tip: string | undefined;
	entries: TreeEntry[];
	/** The contents of the files that were asked for. */
	texts: string[];
};

/** Escape sequences are removed first, since a colour code in the middle of a key would hide it from the scanner. */
async function spooledOutput({repository, redactor}: Store, id: string): Promise<string> {
	const raw = readSpool(livePath(repository, id));
	return raw === '' ? '' : redactor.redact(plainOutput(raw));
}

async function readTranscript(
	{repository}: Store,
	id: string,
	isWanted: (fileName: string) => boolean,
): Promise<Transcript> {
	const ref = refName('transcript', id);
	const [tip, tree] = await readObjects(repository, [ref, `${ref}^{tree}`], maxFileBytes);
	const entries = tree?.content ? parseTree(tree.oid, tree.content) : [];
	const wanted = entries.filter(({name}) => isWanted(name)).slice(0, maxFilesRead);
	const files = await readObjects(repository, wanted.map(({oid}) => oid), maxFileBytes);
	return {tip: tip?.oid, entries, texts: files.map(file => file?.content?.toString() ?? '')};
}

/** Commits files, given as texts by name, on top of a transcript. */
function commitFiles(
	batch: ObjectBatch,
	attempt: Attempt,
	{tip, entries}: Transcript,
	files: Record<string, string>,
): RefUpdate {
	const commit = batch.commit({
		tree: batch.files(files, entries),
		parents: tip ? [tip] : [],
		message: `Keep the transcript of attempt ${attempt.shortId}`,
	});
	return {ref: refName('transcript', attempt.id), to: commit, from: tip};
}

/** The ref update that adds the spooled output to the attempt's transcript, if there was any. */
export async function storeOutput(store: Store, batch: ObjectBatch, attempt: Attempt): Promise<RefUpdate[]> {
	const output = await spooledOutput(store, attempt.id);
	if (output === '') {
		return [];
	}

	const transcript = await readTranscript(store, attempt.id, name => name === outputFile);
	return [commitFiles(batch, attempt, transcript, {[outputFile]: transcript.texts.join('') + output})];
}

/** The ref update that stores one part of the conversation, in place of any earlier reading of that part. */
export async function storeConversation(
	store: Store,
	batch: ObjectBatch,
	attempt: Attempt,
	{part, lines}: {part: string; lines: readonly Line[]},
): Promise<RefUpdate[]> {
	const redacted = await redactTexts(store, lines.map(data => ({data, schema: lineSchema})));
	const text = redacted.map(line => `${JSON.stringify(line)}\n`).join('');
	if (text === '') {
		return [];
	}

	const transcript = await readTranscript(store, attempt.id, () => false);
	return [commitFiles(batch, attempt, transcript, {[`conversation-${part}.jsonl`]: text})];
}

/** What the command has printed so far, redacted. Nothing if it ran elsewhere and this clone has no transcript. */
export async function readOutput(store: Store, attempt: Attempt): Promise<string | undefined> {
	const {isOwn, owner} = attempt.facts;
	const {tip, texts} = await readTranscript(store, attempt.id, name => name === outputFile);
	if (tip === undefined && !isOwn && !owner) {
		return undefined;
	}

	const spooled = owner ? await spooledOutput(store, attempt.id) : '';
	return texts.join('') + spooled;
}

/** The conversation of every run that has ended, in order. */
export async function readConversation(store: Store, attempt: Attempt): Promise<Line[]> {
	const {texts} = await readTranscript(store, attempt.id, name => conversationFilePattern.test(name));
	return texts.flatMap(text => text.split('\n')).flatMap(line => parseJson(lineSchema, line) ?? []);
}
