import {askGit} from '../objects/cat-file.js';
import {inPathOrder, parsePatch} from '../patch/parse.js';
import {runGit, type Place} from '../run.js';
import {maxPatchBytes, type Reader} from './reader.js';

const diffFlags = ['-r', '-M', '--patch', '--ignore-submodules=none', '--end-of-options'];
const diffOptions = {maxBytes: maxPatchBytes, config: ['core.quotePath=true', 'diff.suppressBlankEmpty=false']};

/** Reads through the git executable, which can read whatever git wrote. */
export function gitReader(place: Place): Reader {
	return {
		engine: 'git',
		objects: async (names, maxSize) => askGit(place, names, maxSize),
		async diff(from, to) {
			const {stdout, isTruncated} = await runGit(place, ['diff-tree', ...diffFlags, from, to, '--'], diffOptions);
			return inPathOrder(parsePatch(stdout.toString(), isTruncated));
		},
	};
}
