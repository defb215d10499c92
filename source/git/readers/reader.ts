// The browser's reads of objects and diffs, behind one interface with two engines.
//
//   git.ts               through the git executable, which can read whatever git wrote
//   nodegit.ts           in this process, where nodegit is built and can open the repository
//   nodegit-objects.ts   its reads of objects, by the names that `git cat-file` takes
//   nodegit-api.ts       the types of the part of nodegit that is in use
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import type {ObjectSource} from '../objects/cat-file.js';
import type {GitObject} from '../objects/server.js';
import type {Patch} from '../patch/parse.js';

export type Engine = 'git' | 'nodegit';

/** The change between two commits or trees, with renames. Rejects if an object is absent. */
type ReadDiff = (from: string, to: string) => Promise<Patch>;

export type Reader = {
	/** The engine that gave the latest answer. */
	readonly engine: Engine;
	objects: ObjectSource;
	diff: ReadDiff;
};

/** Only git can tell: the name is of a rare form, or the object is damaged, or a partial clone has yet to fetch it. */
export const unanswered = Symbol('unanswered');

export type NodegitAnswer = GitObject | undefined | typeof unanswered;

/** It cannot answer everything, so it is used only through `withFallback`. */
export type NodegitReader = {
	objects: (names: readonly string[], maxSize: number) => Promise<NodegitAnswer[]>;
	diff: ReadDiff;
};

export const maxPatchBytes = 16 * 1024 * 1024;

/** The engine that `AIT_READER` asks for, if any. */
export function parseEngine(name: string | undefined): Engine | undefined {
	if (name === 'git' || name === 'nodegit') {
		return name;
	}

	if (name) {
		throw usageFailure(`AIT_READER takes git or nodegit, not "${oneLine(name)}".`);
	}

	return undefined;
}

/** Asks git whatever nodegit cannot answer. */
export function withFallback(nodegit: NodegitReader, git: Reader): Reader {
	let engine: Engine = 'nodegit';
	let isDiffing = false;

	async function tryNodegitDiff(from: string, to: string): Promise<Patch | undefined> {
		// Nodegit locks the repository for each diff, so a second one would queue behind a long first.
		if (isDiffing) {
			return undefined;
		}

		isDiffing = true;
		const patch = await nodegit.diff(from, to).catch(() => undefined);
		isDiffing = false;
		return patch;
	}

	return {
		get engine() {
			return engine;
		},
		async objects(names, maxSize) {
			const answers = await nodegit.objects(names, maxSize);
			const namesForGit = names.filter((_, index) => answers[index] === unanswered);
			const fromGit = namesForGit.length > 0 ? await git.objects(namesForGit, maxSize) : [];
			engine = fromGit.some(object => object !== undefined) ? 'git' : 'nodegit';
			let next = 0;
			return answers.map(answer => answer === unanswered ? fromGit[next++] : answer);
		},
		async diff(from, to) {
			const fromNodegit = await tryNodegitDiff(from, to);
			const patch = fromNodegit ?? await git.diff(from, to);
			engine = fromNodegit ? 'nodegit' : 'git';
			return patch;
		},
	};
}
