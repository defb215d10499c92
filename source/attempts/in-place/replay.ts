// A conversation's code is its base with its edits made again, and with nothing that anybody else did meanwhile.
import {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {editTree} from '../../git/objects/edit-tree.js';
import type {Repository} from '../../git/repository.js';
import {maxFileBytes} from '../../provenance/edits/commits.js';
import {applyHunks} from '../../provenance/lines/apply.js';
import type {Attempt} from '../../store/attempt.js';
import {readEdits, type Edit} from '../../store/records/edits.js';
import {turnsOf} from '../../store/records/turns.js';
import type {Checkpoint} from '../../store/refs/checkpoints.js';
import {decodeBytes} from '../../system/text/bytes.js';

/** With no name or clock of its own, the same edits always make the same commit. */
export function commitAt(batch: ObjectBatch, time: number, commit: {tree: string; parents: string[]; message: string}) {
	const signature = {name: 'git-ait', email: 'git-ait@invalid', date: `${Math.floor(time / 1000)} +0000`};
	return batch.commit({...commit, author: signature, committer: signature});
}

export class Replay {
	/** `null` for a file that does not exist. */
	readonly #files = new Map<string, readonly string[] | null>();
	readonly #changed = new Set<string>();
	#time = 0;

	constructor(private readonly repository: Repository, readonly base: string) {}

	async linesOf(path: string): Promise<readonly string[] | null> {
		if (!this.#files.has(path)) {
			const [file] = await readObjects(this.repository, [`${this.base}:${path}`], maxFileBytes);
			this.#files.set(path, file?.type === 'blob' && file.content ? decodeBytes(file.content).split('\n') : null);
		}

		return this.#files.get(path) ?? null;
	}

	async apply({path, kind, hunks, time}: Edit): Promise<void> {
		if (kind !== 'opaque') {
			const before = kind === 'created' ? [] : await this.linesOf(path) ?? [''];
			this.#files.set(path, kind === 'deleted' ? null : applyHunks(before, hunks));
			this.#changed.add(path);
			this.#time = time;
		}
	}

	/** The base itself, if nothing has changed. */
	async commit(): Promise<{commit: string; tree: string}> {
		const batch = new ObjectBatch(this.repository);
		const updates = [...this.#changed].map(path => {
			const lines = this.#files.get(path);
			return {path, oid: lines ? batch.blob(lines.join('\n')) : undefined};
		});
		const tree = await editTree(this.repository, batch, this.base, updates);
		const [baseTree] = await readObjects(this.repository, [`${this.base}^{tree}`], 0);
		if (tree === baseTree?.oid) {
			return {commit: this.base, tree};
		}

		const commit = commitAt(batch, this.#time, {tree, parents: [this.base], message: 'Edits of a conversation'});
		await batch.write();
		return {commit, tree};
	}
}

export async function replayEdits(repository: Repository, base: string, edits: readonly Edit[]): Promise<Replay> {
	const replay = new Replay(repository, base);
	for (const edit of edits) {
		await replay.apply(edit);
	}

	return replay;
}

/** One for each turn, with that turn's number. They are made on demand, and no ref holds them. */
export async function turnCheckpoints(repository: Repository, attempt: Attempt): Promise<Checkpoint[]> {
	const {base, facts} = attempt;
	const edits = await readEdits(repository, attempt);
	const replay = new Replay(repository, base);
	const checkpoints: Checkpoint[] = [];
	for (const {number} of turnsOf(attempt)) {
		const own = edits.filter(({turn}) => turn === number);
		for (const edit of own) {
			await replay.apply(edit);
		}

		const previous = checkpoints.at(-1);
		const {commit, tree} = own.length === 0 && previous ? previous : await replay.commit();
		const time = own.at(-1)?.time ?? facts.inPlace?.turnTimes[number - 1] ?? 0;
		checkpoints.push({
			number,
			reason: `turn ${number}`,
			base,
			head: commit,
			commit,
			tree,
			skipped: [],
			time: new Date(time).toISOString(),
			previous: previous?.commit,
		});
	}

	return checkpoints;
}
