// Scans what is about to leave with today's rules, which may know more than those under which it was recorded.
import {scanCode} from '../attempts/capture/scan-code.js';
import {blobsBehind} from '../git/commands/history.js';
import {readObjects} from '../git/objects/cat-file.js';
import {findPartsWithSecrets} from '../redaction/parts.js';
import {loadAttempts} from '../store/lookup.js';
import {parseEnvelope} from '../store/records/events.js';
import {idPattern, prefixes} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {groupBy, mapConcurrently, pagesOf} from '../system/lists.js';
import {baseOf, type Withheld} from './code.js';
import type {Outgoing, OutgoingRecord} from './outgoing.js';
import {idOf, plannedStore, type Round} from './round.js';

/** A ref that is not sent, and the places in it where a secret was found, such as `prompt`. */
export type HeldBack = {ref: string; places: string[]};

/** A text, and the field of an event that it is in. */
type Field = {name: string; text: string};

const scansAtOnce = 4;
const attemptsPerPage = 200;
const maxTranscriptBytes = 64 * 1024 * 1024;

/** These fields and values are ids. A broad pattern of the user's, such as one for hex digits, would match them. */
const idFields = new Set(['id', 'event', 'key', 'part', 'conversation']);
const isId = (text: string) => idPattern.test(text) || /^(?:[\da-f]{40}|[\da-f]{64})$/u.test(text);

/** Every text in an event's data, whether prose or not: a secret in a file's name is never redacted. */
function fieldsIn(value: unknown, name = 'text'): Field[] {
	if (typeof value === 'string') {
		return idFields.has(name) || isId(value) ? [] : [{name, text: value}];
	}

	if (Array.isArray(value)) {
		return value.flatMap(item => fieldsIn(item, name));
	}

	const isObject = typeof value === 'object' && value !== null;
	return isObject ? Object.entries(value).flatMap(([key, item]) => fieldsIn(item, key)) : [];
}

/** Whether `push` would hold back a record with any of these texts, however deep in `value` they are. */
export async function holdsSecret({redactor}: Store, value: unknown): Promise<boolean> {
	const found = await findPartsWithSecrets(fieldsIn(value), redactor.findInRecord);
	return found.length > 0;
}

export async function scanRecords({store}: Round, records: readonly OutgoingRecord[]): Promise<HeldBack[]> {
	const fields = records.flatMap(({ref, newEvents}) => newEvents
		.flatMap(({line}) => fieldsIn(parseEnvelope(line).data))
		.map(field => ({ref, ...field})));
	const found = await findPartsWithSecrets(fields, store.redactor.findInRecord);
	const byRef = groupBy(found, ({ref}) => ref);
	return [...byRef].map(([ref, group]) => ({ref, places: [...new Set(group.map(({name}) => name))]}));
}

/** Earlier versions of its files count too, since they are pushed along. */
async function isTranscriptClean({store, theirs}: Round, {ref, to}: Outgoing): Promise<boolean> {
	const theirTip = theirs.get(ref);
	for (const oid of await blobsBehind(store.repository, to, theirTip ? [theirTip] : [])) {
		const [blob] = await readObjects(store.repository, [oid], maxTranscriptBytes);
		const secrets = blob?.content ? await store.redactor.findInRecord(blob.content.toString()) : undefined;
		if (secrets?.length !== 0) {
			return false;
		}
	}

	return true;
}

export async function scanTranscripts(round: Round, pushes: readonly Outgoing[]): Promise<HeldBack[]> {
	const transcripts = pushes.filter(({ref}) => ref.startsWith(prefixes.transcript));
	const areClean = await mapConcurrently(transcripts, scansAtOnce, async push => isTranscriptClean(round, push));
	return transcripts.filter((_, index) => !areClean[index]).map(({ref}) => ({ref, places: ['text']}));
}

export async function scanAllCode(round: Round, pushes: readonly Outgoing[]): Promise<Withheld[]> {
	const codePushes = pushes.filter(({ref}) => ref.startsWith(prefixes.sharedCode));
	const heads = new Map(codePushes.map(({ref, to}) => [idOf(ref), to]));
	const withheld: Withheld[] = [];
	for (const ids of pagesOf([...heads.keys()], attemptsPerPage)) {
		const {attempts} = await loadAttempts(plannedStore(round, ids), ids);
		await mapConcurrently(attempts, scansAtOnce, async attempt => {
			const head = heads.get(attempt.id) ?? attempt.base;
			const {secrets, isComplete} = await scanCode(round.store, baseOf(attempt, head), head);
			if (secrets.length > 0 || !isComplete) {
				withheld.push({id: attempt.id, reason: isComplete ? 'secret' : 'unscanned', places: secrets});
			}
		});
	}

	return withheld;
}
