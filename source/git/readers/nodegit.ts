// Reads in this process, through libgit2.
import {createRequire} from 'node:module';
import {messageOf} from '../../system/failure.js';
import {firstLine} from '../../system/text/printable.js';
import {inPathOrder, parsePatch, type Patch} from '../patch/parse.js';
import type {Repository} from '../repository.js';
import type {
	Connection, Database, Diff, Nodegit,
} from './nodegit-api.js';
import {findObjects, ObjectFinder} from './nodegit-objects.js';
import {maxPatchBytes, type NodegitReader} from './reader.js';

const absentMode = 0;
const submoduleMode = 0o16_0000;
/** Libgit2's `GIT_SUBMODULE_IGNORE_NONE`. */
const ignoreNoSubmodules = 1;

/** Libgit2 builds a whole patch in memory, where git can be stopped partway. A patch is at most twice its files. */
async function requireSmall(database: Database, diff: Diff): Promise<void> {
	let totalBytes = 0;
	for (let index = 0; index < diff.numDeltas(); index++) {
		const delta = diff.getDelta(index);
		for (const side of [delta.oldFile(), delta.newFile()]) {
			if (side.mode() !== absentMode && side.mode() !== submoduleMode) {
				const blob = await database.read(side.id().tostrS());
				totalBytes += blob.size();
			}
		}

		if (totalBytes > maxPatchBytes / 2) {
			throw new Error('The change is too large to compare in memory.');
		}
	}
}

async function openTree(connection: Connection, commitOrTree: string): Promise<unknown> {
	const tree = await new ObjectFinder(connection).find(`${commitOrTree}^{tree}`);
	if (!tree) {
		throw new Error(`There is no ${commitOrTree} to compare.`);
	}

	return connection.handle.getTree(tree.oid);
}

async function readDiff(connection: Connection, from: string, to: string): Promise<Patch> {
	const {nodegit: {Diff}, handle, database} = connection;
	const diff = await Diff.treeToTree(handle, await openTree(connection, from), await openTree(connection, to), {
		flags: Diff.OPTION.INDENT_HEURISTIC,
		contextLines: 3,
		oldPrefix: 'a/',
		newPrefix: 'b/',
		ignoreSubmodules: ignoreNoSubmodules,
	});
	await requireSmall(database, diff);
	await diff.findSimilar({flags: Diff.FIND.RENAMES});
	return inPathOrder(parsePatch(await diff.toBuf(Diff.FORMAT.PATCH) ?? ''));
}

async function connect(nodegit: Nodegit, gitDirectory: string): Promise<Connection> {
	const handle = await nodegit.Repository.open(gitDirectory);
	return {nodegit, handle, database: await handle.odb()};
}

export type OpenedReader = {kind: 'opened'; reader: NodegitReader} | {kind: 'unavailable'; reason: string};

/** Loads nodegit, which holds up the process for a moment, and opens the repository with it. */
export async function openNodegit({gitDirectory, objectFormat}: Repository): Promise<OpenedReader> {
	if (objectFormat !== 'sha1') {
		return {kind: 'unavailable', reason: `it cannot read a ${objectFormat} repository`};
	}

	try {
		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion -- Nodegit ships no types.
		const nodegit = createRequire(import.meta.filename)('nodegit') as Nodegit;
		// Nodegit locks a connection for each read. With only one, the list's records would wait for a long diff.
		const forObjects = await connect(nodegit, gitDirectory);
		const forDiffs = await connect(nodegit, gitDirectory);
		const reader: NodegitReader = {
			objects: async (names, maxSize) => findObjects(forObjects, names, maxSize),
			diff: async (from, to) => readDiff(forDiffs, from, to),
		};
		return {kind: 'opened', reader};
	} catch (error) {
		return {kind: 'unavailable', reason: firstLine(messageOf(error))};
	}
}
