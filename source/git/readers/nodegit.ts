// Reads in this process, through libgit2. Nodegit is optional and ships no types, so the part in use is declared here.
import type {Buffer} from 'node:buffer';
import {createRequire} from 'node:module';
import process from 'node:process';
import {messageOf} from '../../system/failure.js';
import {firstLine} from '../../system/text/printable.js';
import {parseCommit, parseTree} from '../objects/formats.js';
import {parsePatch} from '../patch/parse.js';
import type {Repository} from '../repository.js';
import {maxPatchBytes, type Reader} from './reader.js';

type RawObject = {type(): number; size(): number; data(): {toBuffer(size: number): Buffer}};
type Database = {read(oid: string): Promise<RawObject>};
type Side = {id(): {tostrS(): string}; mode(): number};
type Diff = {
	numDeltas(): number;
	getDelta(index: number): {oldFile(): Side; newFile(): Side};
	findSimilar(options: {flags: number}): Promise<unknown>;
	toBuf(format: number): Promise<string | null>;
};
type Handle = {odb(): Promise<Database>; getCommit(oid: string): Promise<{getTree(): Promise<unknown>}>};
type Nodegit = {
	Repository: {open(path: string): Promise<Handle>};
	Note: {read(handle: Handle, ref: string, oid: string): Promise<{message(): string}>};
	Diff: {
		OPTION: {INDENT_HEURISTIC: number};
		FIND: {RENAMES: number};
		FORMAT: {PATCH: number};
		treeToTree(handle: Handle, from: unknown, to: unknown, options: Record<string, unknown>): Promise<Diff>;
	};
};

const types = {commit: 1, tree: 2, blob: 3};
const notFound = -3;
const modesWithoutBlob = new Set([0, 0o16_0000]);

function absentIfNotFound(error: unknown): undefined {
	if (!(error instanceof Error && 'errno' in error && error.errno === notFound)) {
		throw error;
	}
}

/** Nodegit calls `new Buffer()`, and Node would print its warning over the screen. */
function contentOf(object: RawObject): Buffer {
	if (process.noDeprecation) {
		return object.data().toBuffer(object.size());
	}

	process.noDeprecation = true;
	try {
		return object.data().toBuffer(object.size());
	} finally {
		process.noDeprecation = false;
	}
}

/** Libgit2 builds a whole patch in memory, where git can be stopped partway. A patch is at most about twice its files. */
async function requireSmall(database: Database, diff: Diff): Promise<void> {
	let size = 0;
	for (let index = 0; index < diff.numDeltas(); index++) {
		const delta = diff.getDelta(index);
		for (const side of [delta.oldFile(), delta.newFile()].filter(side => !modesWithoutBlob.has(side.mode()))) {
			const blob = await database.read(side.id().tostrS());
			size += blob.size();
		}

		if (size > maxPatchBytes / 2) {
			throw new Error('The change is too large to compare in memory.');
		}
	}
}

function readerOver(nodegit: Nodegit, handle: Handle, database: Database): Reader {
	async function read(oid: string, type: number): Promise<Buffer | undefined> {
		const object = await database.read(oid).catch(absentIfNotFound);
		return object?.type() === type ? contentOf(object) : undefined;
	}

	async function treeOf(oid: string): Promise<unknown> {
		const commit = await handle.getCommit(oid);
		return commit.getTree();
	}

	return {
		engine: 'nodegit',
		async commit(oid) {
			const content = await read(oid, types.commit);
			return content && parseCommit(oid, content);
		},
		async tree(oid) {
			const content = await read(oid, types.tree);
			return content && parseTree(oid, content);
		},
		blob: async oid => read(oid, types.blob),
		async note(ref, commit) {
			const note = await nodegit.Note.read(handle, ref, commit).catch(absentIfNotFound);
			return note?.message();
		},
		async diff(from, to) {
			const {Diff} = nodegit;
			const diff = await Diff.treeToTree(handle, await treeOf(from), await treeOf(to), {
				flags: Diff.OPTION.INDENT_HEURISTIC, contextLines: 3, oldPrefix: 'a/', newPrefix: 'b/', ignoreSubmodules: 1,
			});
			await requireSmall(database, diff);
			await diff.findSimilar({flags: Diff.FIND.RENAMES});
			return {files: parsePatch(await diff.toBuf(Diff.FORMAT.PATCH) ?? ''), isTruncated: false};
		},
	};
}

export type OpenedReader = {kind: 'opened'; reader: Reader} | {kind: 'unavailable'; reason: string};

/** Loads nodegit, which holds up the process for a moment, and opens the repository with it. */
export async function openNodegit({gitDirectory, objectFormat}: Repository): Promise<OpenedReader> {
	if (objectFormat !== 'sha1') {
		return {kind: 'unavailable', reason: `it cannot read a ${objectFormat} repository`};
	}

	try {
		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
		const nodegit = createRequire(import.meta.filename)('nodegit') as Nodegit;
		const handle = await nodegit.Repository.open(gitDirectory);
		return {kind: 'opened', reader: readerOver(nodegit, handle, await handle.odb())};
	} catch (error) {
		return {kind: 'unavailable', reason: firstLine(messageOf(error))};
	}
}
