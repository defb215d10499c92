// The reads that a long-lived process makes, behind one interface with two engines.
import type {Buffer} from 'node:buffer';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import type {Commit, TreeEntry} from '../objects/formats.js';
import type {FilePatch} from '../patch/parse.js';

export type Engine = 'git' | 'nodegit';

export type Patch = {files: FilePatch[]; isTruncated: boolean};

/** Objects are named by their full ids. One that is absent, or of another type, gives `undefined`. */
export type Reader = {
	/** The engine that gave the latest answer. */
	readonly engine: Engine;
	commit: (oid: string) => Promise<Commit | undefined>;
	tree: (oid: string) => Promise<TreeEntry[] | undefined>;
	blob: (oid: string) => Promise<Buffer | undefined>;
	note: (ref: string, commit: string) => Promise<string | undefined>;
	/** The change between two commits, with renames. Rejects if an object is absent. */
	diff: (from: string, to: string) => Promise<Patch>;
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

/** Asks `second` whatever `first` cannot answer. Absence is no answer: in a partial clone, git fetches what libgit2 lacks. */
export function withFallback(first: Reader, second: Reader): Reader {
	let {engine} = first;
	// Nodegit locks the repository for each read, so whatever is asked during a long diff would queue behind it.
	let isBusy = false;

	async function diffAlone(from: string, to: string): Promise<Patch> {
		isBusy = true;
		try {
			return await first.diff(from, to);
		} finally {
			isBusy = false;
		}
	}

	async function ask<Answer>(read: (reader: Reader) => Promise<Answer>): Promise<Answer> {
		const quick = isBusy ? undefined : await read(first).catch(() => undefined);
		const answer = quick ?? await read(second);
		if (answer !== undefined) {
			engine = quick === undefined ? second.engine : first.engine;
		}

		return answer;
	}

	return {
		get engine() {
			return engine;
		},
		commit: async oid => ask(async reader => reader.commit(oid)),
		tree: async oid => ask(async reader => reader.tree(oid)),
		blob: async oid => ask(async reader => reader.blob(oid)),
		note: async (ref, commit) => ask(async reader => reader.note(ref, commit)),
		diff: async (from, to) => ask(async reader => reader === first ? diffAlone(from, to) : reader.diff(from, to)),
	};
}
