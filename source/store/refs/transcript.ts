// An attempt's transcript ref holds its command's output, and one file for each part of its conversation.
import * as v from 'valibot';
import type {RefUpdate} from '../../git/commands/refs.js';
import type {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {parseTree, type TreeEntry} from '../../git/objects/formats.js';
import {screenText} from '../../system/terminal/screen-text.js';
import {parseJson} from '../../system/text/json.js';
import {plainOutput} from '../../system/text/printable.js';
import type {Attempt} from '../attempt.js';
import {livePath} from '../live.js';
import {anyPath, prose} from '../records/prose.js';
import {redactTexts} from '../records/redact-texts.js';
import {readSpool} from '../spool.js';
import type {Store} from '../store.js';
import {refName, shortId} from './names.js';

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
		/** `refused` or `failed`. The call then wrote nothing, and `meant` has the files that it was to write. */
		setback: v.optional(v.string()),
		meant: v.optional(v.array(anyPath)),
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

type Named = Pick<Attempt, 'id' | 'facts'>;

const transcriptRef = ({id, facts}: Named) => refName(facts.isPrivate ? 'privateTranscript' : 'transcript', id);

/** Escape sequences are removed first, since a colour code in the middle of a key would hide it from the scanner. */
async function spooledOutput({repository, redactor}: Store, id: string): Promise<string> {
	const raw = readSpool(livePath(repository, id));
	return raw === '' ? '' : redactor.redact(await screenText(raw));
}

async function readTranscript(
	{repository}: Store,
	attempt: Named,
	isWanted: (fileName: string) => boolean,
): Promise<Transcript> {
	const ref = transcriptRef(attempt);
	const [tip, tree] = await readObjects(repository, [ref, `${ref}^{tree}`], maxFileBytes);
	const entries = tree?.content ? parseTree(tree.oid, tree.content) : [];
	const wanted = entries.filter(({name}) => isWanted(name)).slice(0, maxFilesRead);
	const files = await readObjects(repository, wanted.map(({oid}) => oid), maxFileBytes);
	return {tip: tip?.oid, entries, texts: files.map(file => file?.content?.toString() ?? '')};
}

/** Commits files, given as texts by name, on top of a transcript. */
function commitFiles(
	batch: ObjectBatch,
	attempt: Named,
	{tip, entries}: Transcript,
	files: Record<string, string>,
): RefUpdate {
	const commit = batch.commit({
		tree: batch.files(files, entries),
		parents: tip && !attempt.facts.isPrivate ? [tip] : [],
		message: `Keep the transcript of attempt ${shortId(attempt.id)}`,
	});
	return {ref: transcriptRef(attempt), to: commit, from: tip};
}

/** The ref update that adds the spooled output to the attempt's transcript, if there was any. */
export async function storeOutput(store: Store, batch: ObjectBatch, attempt: Attempt): Promise<RefUpdate[]> {
	const output = await spooledOutput(store, attempt.id);
	if (output === '') {
		return [];
	}

	const transcript = await readTranscript(store, attempt, name => name === outputFile);
	return [commitFiles(batch, attempt, transcript, {[outputFile]: transcript.texts.join('') + output})];
}

export async function storeOutputText(store: Store, batch: ObjectBatch, attempt: Named, text: string) {
	const output = await store.redactor.redact(plainOutput(text));
	return [commitFiles(batch, attempt, await readTranscript(store, attempt, () => false), {[outputFile]: output})];
}

export async function redactLines(store: Store, lines: readonly Line[]): Promise<Line[]> {
	const redacted = await redactTexts(store, lines.map(data => ({data, schema: lineSchema})));
	return redacted.map(line => v.parse(lineSchema, line));
}

/** The ref update that stores one part of the conversation: in place of any earlier reading of it, or after that. */
export async function storeConversation(
	store: Store,
	batch: ObjectBatch,
	attempt: Named,
	{part, lines, isMore}: {part: string; lines: readonly Line[]; isMore?: boolean},
): Promise<RefUpdate[]> {
	const file = `conversation-${part}.jsonl`;
	const transcript = await readTranscript(store, attempt, name => isMore === true && name === file);
	const earlier = transcript.texts.join('');
	const kept = earlier.length < maxFileBytes / 4 ? lines : lines.filter(({kind}) => kind === 'prompt');
	const redacted = await redactLines(store, kept);
	const text = redacted.map(line => `${JSON.stringify(line)}\n`).join('');
	return text === '' ? [] : [commitFiles(batch, attempt, transcript, {[file]: earlier + text})];
}

/** What the command has printed so far, redacted. Nothing if it ran elsewhere and this clone has no transcript. */
export async function readOutput(store: Store, attempt: Attempt): Promise<string | undefined> {
	const {isOwn, isPrivate, owner} = attempt.facts;
	const {tip, texts} = await readTranscript(store, attempt, name => name === outputFile);
	if (tip === undefined && !isOwn && !isPrivate && !owner) {
		return undefined;
	}

	const spooled = owner ? await spooledOutput(store, attempt.id) : '';
	return texts.join('') + spooled;
}

/** The conversation of every run that has ended, in order. */
export async function readConversation(store: Store, attempt: Attempt): Promise<Line[]> {
	const {texts} = await readTranscript(store, attempt, name => conversationFilePattern.test(name));
	return texts.flatMap(text => text.split('\n')).flatMap(line => parseJson(lineSchema, line) ?? []);
}
