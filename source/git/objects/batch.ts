// Starting git costs more than hashing a small object. So objects are built here and handed to git as one pack.
import type {Buffer} from 'node:buffer';
import {encodeText} from '../../system/text/bytes.js';
import {signNow} from '../commands/identity.js';
import type {Repository} from '../repository.js';
import {runGit} from '../run.js';
import {createHash} from '../../system/hash.js';
import {
	formatCommit, formatTree, modes, type Commit, type TreeEntry,
} from './formats.js';
import {rememberObject} from './known-objects.js';
import {formatPack, type PackEntry} from './pack.js';

/** As in a fetch, more objects than this stay a pack. */
const unpackLimit = 100;

type CommitDraft = Pick<Commit, 'tree' | 'parents' | 'message'> & Partial<Pick<Commit, 'author' | 'committer'>>;

/**
Private objects: no hook runs, nothing is signed, and no identity has to be configured.
Each method returns the new object's id at once, but git has the object only after `write`.
*/
export class ObjectBatch {
	readonly #entries = new Map<string, PackEntry>();

	constructor(private readonly repository: Repository) {}

	blob(content: string | Buffer): string {
		return this.#add('blob', typeof content === 'string' ? encodeText(content) : content);
	}

	tree(entries: readonly TreeEntry[]): string {
		return this.#add('tree', formatTree(entries));
	}

	/** A tree of plain files, by name, beside those of `others` that they do not replace. */
	files(contents: Record<string, string>, others: readonly TreeEntry[] = []): string {
		const kept = others.filter(entry => !Object.hasOwn(contents, entry.name));
		const added = Object.entries(contents).map(([name, text]) => ({mode: modes.file, name, oid: this.blob(text)}));
		return this.tree([...kept, ...added]);
	}

	commit(draft: CommitDraft): string {
		const author = draft.author ?? signNow(this.repository, 'author');
		const committer = draft.committer ?? signNow(this.repository, 'committer');
		return this.#add('commit', formatCommit({...draft, author, committer}));
	}

	async write(): Promise<void> {
		if (this.#entries.size === 0) {
			return;
		}

		// Objects that are added while git is at work stay for the next write.
		const entries = [...this.#entries];
		const pack = formatPack(entries.map(([, entry]) => entry), this.repository.objectFormat);
		const command = entries.length < unpackLimit ? ['unpack-objects', '-q'] : ['index-pack', '--stdin'];
		await runGit(this.repository, command, {input: pack});
		for (const [oid, object] of entries) {
			rememberObject({oid, size: object.content.length, ...object});
			this.#entries.delete(oid);
		}
	}

	#add(type: PackEntry['type'], content: Buffer): string {
		const header = `${type} ${content.length}\0`;
		const oid = createHash(this.repository.objectFormat).update(header).update(content).digest('hex');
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
