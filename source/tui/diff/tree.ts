// The files of a diff as a tree. A folder that holds only one other shares its row.
import type {FilePatch, Patch} from '../../git/patch/parse.js';
import {parentsOf} from '../../system/files/paths.js';

/** `file` is absent for a folder. `index` is the place in the patch of the file, or of the folder's first file. */
export type TreeRow = {depth: number; name: string; index: number; file?: FilePatch};

function buildTree(files: readonly FilePatch[]): TreeRow[] {
	const fileCounts = new Map<string, number>();
	for (const folder of files.flatMap(({path}) => parentsOf(path))) {
		fileCounts.set(folder, (fileCounts.get(folder) ?? 0) + 1);
	}

	const rows: TreeRow[] = [];
	const listed = new Set<string>();
	for (const [index, file] of files.entries()) {
		const folders = parentsOf(file.path)
			.filter((folder, depth, all) => fileCounts.get(folder) !== fileCounts.get(all[depth + 1] ?? ''));
		const nameAt = (path: string, depth: number) => depth === 0 ? path : path.replace(`${folders[depth - 1]}/`, '');
		for (const [depth, folder] of folders.entries()) {
			rows.push(...(listed.has(folder) ? [] : [{depth, name: `${nameAt(folder, depth)}/`, index}]));
			listed.add(folder);
		}

		rows.push({
			depth: folders.length, name: nameAt(file.path, folders.length), index, file,
		});
	}

	return rows;
}

const trees = new WeakMap<Patch, TreeRow[]>();

export function treeOf(patch: Patch): TreeRow[] {
	const tree = trees.get(patch) ?? buildTree(patch.files);
	trees.set(patch, tree);
	return tree;
}
