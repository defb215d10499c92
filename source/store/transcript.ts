import {readObjects} from '../git/cat-file.js';
import type {ObjectBatch} from '../git/object-batch.js';
import type {RefUpdate} from '../git/refs.js';
import {plainOutput} from '../system/text.js';
import {livePath, type Attempt} from './attempt.js';
import {refName} from './ref-names.js';
import {readSpool} from './spool.js';
import type {Store} from './store.js';

const outputFile = 'output.log';
const maxOutputSize = 32 * 1024 * 1024;

/** Escape sequences go first, since a colour code in the middle of a key would hide it from the scanner. */
async function spooledOutput({repository, redactor}: Store, id: string): Promise<string> {
	const raw = readSpool(livePath(repository, id));
	return raw === '' ? '' : redactor.redact(plainOutput(raw));
}

async function storedOutput({repository}: Store, id: string): Promise<{tip?: string; text?: string}> {
	const ref = refName('transcript', id);
	const [tip, output] = await readObjects(repository, [ref, `${ref}:${outputFile}`], maxOutputSize);
	return {tip: tip?.oid, text: output?.content?.toString()};
}

/** The ref update that adds the spooled output to the attempt's transcript, if there was any. */
export async function storeOutput(store: Store, batch: ObjectBatch, attempt: Attempt): Promise<RefUpdate[]> {
	const output = await spooledOutput(store, attempt.id);
	if (output === '') {
		return [];
	}

	const {tip, text = ''} = await storedOutput(store, attempt.id);
	const commit = batch.commit({tree: batch.files({[outputFile]: text + output}), parents: tip ? [tip] : [], message: `Keep the output of attempt ${attempt.shortId}`});
	return [{ref: refName('transcript', attempt.id), to: commit, from: tip}];
}

/** What the command has printed so far, redacted. Nothing if this clone has no transcript. */
export async function readOutput(store: Store, attempt: Attempt): Promise<string | undefined> {
	const {text} = await storedOutput(store, attempt.id);
	const spooled = attempt.facts.owner ? await spooledOutput(store, attempt.id) : '';
	return text === undefined && !attempt.facts.isOwn ? undefined : (text ?? '') + spooled;
}
