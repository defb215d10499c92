// Objects never change, so small ones that this process has just written need not be asked of git again.
import {parseCommit, parseTree} from './formats.js';
import type {GitObject} from './server.js';

const maxObjectSize = 64 * 1024;
const maxObjects = 200;
const known = new Map<string, GitObject>();

export function rememberObject(object: GitObject): void {
	if (object.size <= maxObjectSize) {
		known.set(object.oid, object);
	}

	for (const oid of known.size > maxObjects ? [...known.keys()].slice(0, maxObjects / 2) : []) {
		known.delete(oid);
	}
}

/** The object that `ID`, `ID^{commit}`, `ID^{tree}` or `ID:FILE` names, if it is one of those. */
export function recallObject(name: string): GitObject | undefined {
	const [, oid = '', type, file] = /^([\da-f]{40,64})(?:\^\{(commit|tree)\}|:([^/]+))?$/u.exec(name) ?? [];
	const object = known.get(oid);
	if (!object || (file === undefined && (type ?? object.type) === object.type)) {
		return object;
	}

	const tree = object.type === 'commit' ? known.get(parseCommit(oid, object.content!).tree) : undefined;
	return tree && file !== undefined ? known.get(parseTree(tree.oid, tree.content!).find(entry => entry.name === file)?.oid ?? '') : tree;
}
