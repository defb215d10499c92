// Which commit a checkout was at when a conversation first edited it.
import path from 'node:path';
import {commitAsOf} from '../../git/commands/history.js';
import {readMoves, type RefMove} from '../../git/commands/reflog.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readCommit} from '../../git/objects/cat-file.js';
import {mainCheckout, type Repository} from '../../git/repository.js';
import type {Place} from '../../git/run.js';
import {readLinesAt} from '../../provenance/edits/commits.js';
import {hasWords} from '../../provenance/evidence.js';
import {exists, inspect} from '../../system/files/read.js';
import {userCheckouts} from '../../workspace/user-checkout.js';
import {commitAt} from './replay.js';

/** What the first edit added to a file. */
export type FirstEdit = {path: string; added: readonly string[]};

/** Reads each checkout's reflog once. */
export class Histories {
	readonly #moves = new Map<string, Promise<RefMove[]>>();

	constructor(private readonly repository: Repository) {}

	/** The main checkout stands in for one that is gone. */
	placeOf(root: string): Place {
		return userCheckouts(this.repository).find(checkout => checkout.root === root && exists(root))
			?? mainCheckout(this.repository);
	}

	/** Newest first. */
	async movesOf(root: string): Promise<RefMove[]> {
		const moves = this.#moves.get(root) ?? readMoves(this.placeOf(root), 'HEAD');
		this.#moves.set(root, moves);
		return moves;
	}

	/** Git's times are only to the second. Of the commits of that second, one with more of the edit came after it. */
	async baseAt(root: string, time: number, firstEdit: FirstEdit | undefined): Promise<string> {
		const second = Math.floor(time / 1000);
		const added = new Set(firstEdit?.added.filter(text => hasWords(text)));
		let best: {oid: string; held: number} | undefined;
		for await (const {oid, time: movedAt} of this.#commitsUpTo(root, second)) {
			if (movedAt === second && this.#wasWrittenAfter(oid, time)) {
				continue;
			}

			const isClear = !firstEdit || (!best && movedAt < second);
			const lines = isClear ? [] : await readLinesAt(this.repository, oid, firstEdit.path);
			const held = lines.filter(text => added.has(text)).length;
			best = best && best.held <= held ? best : {oid, held};
			if (held === 0 || movedAt < second) {
				return best.oid;
			}
		}

		if (best && best.held < added.size) {
			return best.oid;
		}

		const batch = new ObjectBatch(this.repository);
		const nothing = commitAt(batch, 0, {tree: batch.tree([]), parents: [], message: 'Before the first commit'});
		await batch.write();
		return nothing;
	}

	/** Until it is packed, a commit's own file has a finer time. */
	#wasWrittenAfter(oid: string, time: number): boolean {
		const file = path.join(this.repository.commonDirectory, 'objects', oid.slice(0, 2), oid.slice(2));
		const writtenAt = inspect(file)?.mtimeMs ?? 0;
		return writtenAt > time + 1 && writtenAt < time + 1000;
	}

	/** Newest first. Where the reflog ends, the commits' own dates go on. */
	async * #commitsUpTo(root: string, second: number): AsyncGenerator<{oid: string; time: number}> {
		const moves = await this.movesOf(root);
		yield * moves.filter(({time}) => time <= second);
		let oid = await commitAsOf(this.placeOf(root), second * 1000);
		while (oid !== undefined) {
			const {committer, parents} = await readCommit(this.repository, oid);
			yield {oid, time: Number.parseInt(committer.date, 10)};
			[oid] = parents;
		}
	}
}
