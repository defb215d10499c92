// Screenshots and the output of checks. The attempt's local facts list them, and a ref to a tree keeps their bytes.
// Only `shareEvidence` puts any of it where a push finds it.
import type {Buffer} from 'node:buffer';
import {anything, retryOnConflict} from '../../git/commands/refs.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {modes, type TreeEntry} from '../../git/objects/formats.js';
import {evidenceOf, type Attempt} from '../attempt.js';
import {reloadAttempt} from '../lookup.js';
import {amendAttempt, amendUnlessChanged} from '../records/append.js';
import type {Evidence} from '../records/event-data.js';
import type {Store} from '../store.js';
import {refName} from './names.js';

export const maxEvidenceBytes = 20 * 1024 * 1024;

/** The oldest of a kind go first. */
const maxKeptOfKind = 40;

export type NewEvidence = Omit<Evidence, 'blob' | 'time'> & {content: Buffer | string};

function treeEntries(evidence: readonly Evidence[]): TreeEntry[] {
	const blobs = new Set(evidence.map(({blob}) => blob));
	return [...blobs].map(oid => ({mode: modes.file, name: `evidence-${oid}`, oid}));
}

const isSameSubject = (a: Evidence, b: Evidence) =>
	a.kind === b.kind && a.name === b.name && (a.tree ?? a.head) === (b.tree ?? b.head);

/** Other processes may be adding evidence at the same time, so `revise` is given the list as it is by then. */
export async function reviseEvidence(
	store: Store,
	id: string,
	revise: (evidence: Evidence[], batch: ObjectBatch) => Evidence[],
): Promise<Attempt> {
	return retryOnConflict(async () => {
		const attempt = await reloadAttempt(store, id);
		const batch = new ObjectBatch(store.repository);
		const evidence = revise(attempt.facts.evidence ?? [], batch);
		const refs = [{ref: refName('evidence', id), to: batch.tree(treeEntries(evidence)), from: anything}];
		return amendUnlessChanged(store, attempt, {facts: {evidence}, refs, batch});
	});
}

/** Each item replaces an earlier one with the same name that was taken of the same code. */
export async function keepEvidence(store: Store, id: string, items: readonly NewEvidence[]): Promise<Attempt> {
	const time = new Date().toISOString();
	return reviseEvidence(store, id, (earlier, batch) => {
		const added = items.map(({content, ...item}) => ({...item, time, blob: batch.blob(content)}));
		const all = [...earlier.filter(old => !added.some(item => isSameSubject(item, old))), ...added];
		return all.filter((item, index) =>
			all.slice(index).filter(({kind}) => kind === item.kind).length <= maxKeptOfKind);
	});
}

/** The bytes of each item, unless this clone lacks them. */
export async function readEvidence({repository}: Store, items: readonly Evidence[]) {
	const objects = await readObjects(repository, items.map(({blob}) => blob), maxEvidenceBytes);
	return objects.map(object => object?.type === 'blob' ? object.content : undefined);
}

/** The evidence of the attempt's present code that its record does not have yet. */
export const unsharedEvidence = (attempt: Attempt): Evidence[] =>
	evidenceOf(attempt).filter(({isStale, isShared}) => !isStale && !isShared);

/** Puts the evidence into the record. Output is redacted once more, since the rules may know more by now. */
export async function shareEvidence(store: Store, attempt: Attempt): Promise<void> {
	const unshared = unsharedEvidence(attempt);
	const contents = await readEvidence(store, unshared);
	const batch = new ObjectBatch(store.repository);
	const items: Evidence[] = [];
	for (const [index, {name, kind, head, time, passed, blob}] of unshared.entries()) {
		const output = kind === 'check' ? contents[index]?.toString() : undefined;
		items.push({
			name, kind, head, time, passed,
			blob: output === undefined ? blob : batch.blob(await store.redactor.redact(output)),
		});
	}

	if (items.length > 0) {
		const events = [{type: 'evidence-shared' as const, data: {items}}];
		await amendAttempt(store, attempt, {events, attachments: treeEntries(items), batch});
	}
}
