import type {Buffer} from 'node:buffer';
import {readNote} from '../commands/notes.js';
import {readObjects} from '../objects/cat-file.js';
import {parseCommit, parseTree} from '../objects/formats.js';
import {parsePatch} from '../patch/parse.js';
import {runGit, type Place} from '../run.js';
import {maxPatchBytes, type Reader} from './reader.js';

/** Reads through the git executable, which can read whatever git wrote. */
export function gitReader(place: Place): Reader {
	async function read(oid: string, type: string): Promise<Buffer | undefined> {
		const [object] = await readObjects(place, [oid]);
		return object?.type === type ? object.content : undefined;
	}

	return {
		engine: 'git',
		async commit(oid) {
			const content = await read(oid, 'commit');
			return content && parseCommit(oid, content);
		},
		async tree(oid) {
			const content = await read(oid, 'tree');
			return content && parseTree(oid, content);
		},
		blob: async oid => read(oid, 'blob'),
		note: async (ref, commit) => readNote(place, ref, commit),
		async diff(from, to) {
			const {stdout, isTruncated} = await runGit(place, ['diff-tree', '-r', '-M', '--patch', '--ignore-submodules=none', '--end-of-options', from, to, '--'], {
				maxBytes: maxPatchBytes, config: ['core.quotePath=true', 'diff.suppressBlankEmpty=false'],
			});
			return {files: parsePatch(stdout.toString()), isTruncated};
		},
	};
}
