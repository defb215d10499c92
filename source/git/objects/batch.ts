// Starting git costs more than hashing a small object. So objects are built here and handed to git as one pack.
import {Buffer} from 'node:buffer';
import {createHash} from 'node:crypto';
import {deflateSync} from 'node:zlib';
import {encodeText} from '../../system/text/bytes.js';
import {signNow} from '../commands/identity.js';
import type {Repository} from '../repository.js';
import {runGit} from '../run.js';
import {
	formatCommit, formatTree, modes, type Commit, type TreeEntry,
} from './formats.js';
import {rememberObject} from './known-objects.js';

const packTypes = {commit: 1, tree: 2, blob: 3};

/** As in a fetch, more objects than this stay a pack. */
const unpackLimit = 100;

export type CommitDraft = Pick<Commit, 'tree' | 'parents' | 'message'> & Partial<Pick<Commit, 'author' | 'committer'>>;

/** A pack entry starts with its type and size: four bits of size in the first byte, seven in each later one. */
function entryHeader(type: number, size: number): Buffer {
	const bytes = [(type * 16) + (size % 16)];
	for (let rest = Math.floor(size / 16); rest > 0; rest = Math.floor(rest / 128)) {
		bytes.push(bytes.pop()! + 128, rest % 128);
	}

	return Buffer.from(bytes);
}

/** Private objects: no hook runs, nothing is signed, and no identity has to be configured. They exist once written. */
export class ObjectBatch {
	readonly #entries = new Map<string, {type: keyof typeof packTypes; content: Buffer}>();

	constructor(private readonly repository: Repository) {}

	blob(content: string | Buffer): string {
		return this.#add('blob', typeof content === 'string' ? encodeText(content) : content);
	}

	tree(entries: readonly TreeEntry[]): string {
		return this.#add('tree', formatTree(entries));
	}

	/** A tree of plain files, by name. */
	files(contents: Record<string, string>, others: readonly TreeEntry[] = []): string {
		return this.tree([
			...others.filter(entry => !Object.hasOwn(contents, entry.name)),
			...Object.entries(contents).map(([name, content]) => ({mode: modes.file, name, oid: this.blob(content)})),
		]);
	}

	commit(draft: CommitDraft): string {
		const {author = signNow(this.repository, 'author'), committer = signNow(this.repository, 'committer')} = draft;
		return this.#add('commit', formatCommit({...draft, author, committer}));
	}

	async write(): Promise<void> {
		if (this.#entries.size === 0) {
			return;
		}

		const header = Buffer.from('PACK\0\0\0\u0002\0\0\0\0');
		header.writeUInt32BE(this.#entries.size, 8);
		const entries = [...this.#entries];
		const pack = Buffer.concat([header, ...entries.flatMap(([, {type, content}]) => [entryHeader(packTypes[type], content.length), deflateSync(content, {level: 1})])]);
		const checksum = createHash(this.repository.objectFormat).update(pack).digest();
		await runGit(this.repository, entries.length < unpackLimit ? ['unpack-objects', '-q'] : ['index-pack', '--stdin'], {input: Buffer.concat([pack, checksum])});
		for (const [oid, object] of entries) {
			rememberObject({oid, size: object.content.length, ...object});
			this.#entries.delete(oid);
		}
	}

	#add(type: keyof typeof packTypes, content: Buffer): string {
		const oid = createHash(this.repository.objectFormat).update(`${type} ${content.length}\0`).update(content).digest('hex');
		this.#entries.set(oid, {type, content});
		return oid;
	}
}

/** Writes one private commit. */
export async function writeCommit(repository: Repository, draft: CommitDraft): Promise<string> {
	const batch = new ObjectBatch(repository);
	const oid = batch.commit(draft);
	await batch.write();
	return oid;
}
