import {readObjects} from '../git/cat-file.js';
import {listRefs, updateRefs, type RefUpdate} from '../git/refs.js';
import type {Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {parentOf, type Tips} from './record.js';
import {createRedactor, type Redactor} from './redaction.js';
import {
	idPattern, prefixes, refName, type RefKind,
} from './ref-names.js';

/** The attempts of a repository, as its refs stood when it was opened. Open it again to see newer ones. */
export type Store = {
	repository: Repository;
	redactor: Redactor;
	/** By attempt id, newest first. */
	records: Map<string, Tips>;
	/** Landings that were begun and not finished, as commits by id. */
	pending: Map<string, string>;
	/** Tombstones, by attempt id. */
	forgotten: Map<string, string>;
};

/** The refs of one kind, by id. */
export function refsOfKind(refs: ReadonlyMap<string, string>, kind: RefKind): Map<string, string> {
	const found = new Map<string, string>();
	for (const [name, oid] of refs) {
		const id = name.startsWith(prefixes[kind]) ? name.slice(prefixes[kind].length) : '';
		if (idPattern.test(id)) {
			found.set(id, oid);
		}
	}

	return found;
}

/** Puts back the shared refs that a pruning fetch deleted and the tombstones that a forced one replaced. Returns the records among them. */
async function restorePruned(repository: Repository, refs: Map<string, string>, local: ReadonlyMap<string, string>): Promise<Map<string, string>> {
	const forgotten = refsOfKind(refs, 'forgotten');
	const lost = [...local].filter(([id]) => !refs.has(refName('record', id)) && !forgotten.has(id));
	const commits = await readObjects(repository, lost.map(([, oid]) => oid));
	const records = new Map(lost.flatMap(([id], index) => {
		const oid = parentOf(commits[index]);
		return oid ? [[id, oid] as const] : [];
	}));
	for (const [id, tombstone] of [...forgotten].filter(([id, oid]) => refs.get(refName('record', id)) !== oid)) {
		records.set(id, tombstone);
	}

	const updates: RefUpdate[] = [
		...[...records].map(([id, to]) => ({ref: refName('record', id), to, from: refs.get(refName('record', id))})),
		...[...refsOfKind(refs, 'publishedCode')].filter(([id]) => !refs.has(refName('sharedCode', id))).flatMap(([id, to]) =>
			[{ref: refName('sharedCode', id), to, from: undefined}, {ref: refName('publishedCode', id), to, from: to}]),
	];
	try {
		await updateRefs(repository, updates);
		for (const {ref, to} of updates) {
			refs.set(ref, to!);
		}

		return records;
	} catch (error) {
		// Another command got there first, or the repository is read-only. Reading works from the local copies.
		if (error instanceof GitError) {
			return new Map();
		}

		throw error;
	}
}

const storeKinds: RefKind[] = ['record', 'localRecord', 'sharedCode', 'publishedCode', 'pending', 'forgotten'];

/** The refs that a store is opened from, and any others wanted along with them. */
export const listStoreRefs = async (repository: Repository, others: readonly string[] = []) =>
	listRefs(repository, [...storeKinds.map(kind => prefixes[kind]), ...others]);

/** `listed` saves listing the refs again, and is kept up to date with those that are restored. */
export async function openStore(repository: Repository, listed?: Map<string, string>): Promise<Store> {
	const refs = listed ?? await listStoreRefs(repository);
	const local = refsOfKind(refs, 'localRecord');
	const shared = new Map([...refsOfKind(refs, 'record'), ...await restorePruned(repository, refs, local)]);
	const forgotten = refsOfKind(refs, 'forgotten');
	const ids = [...new Set([...shared.keys(), ...local.keys()])].filter(id => local.has(id) || !forgotten.has(id)).toSorted().toReversed();
	return {
		repository,
		redactor: createRedactor(repository),
		records: new Map(ids.map(id => [id, {shared: shared.get(id), local: local.get(id)}])),
		pending: refsOfKind(refs, 'pending'),
		forgotten,
	};
}

/** Where each ref of these kinds points now, for one attempt. */
export async function readAttemptRefs<Kind extends RefKind>(repository: Repository, id: string, kinds: readonly Kind[]): Promise<Array<string | undefined>> {
	const objects = await readObjects(repository, kinds.map(kind => refName(kind, id)), 0);
	return objects.map(object => object?.oid);
}
