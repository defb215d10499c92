// Objects never change, so small ones that this process has just written need not be asked of git again.
import type {Buffer} from 'node:buffer';
import {parseCommit, parseTree} from './formats.js';
import type {GitObject} from './server.js';

type KnownObject = GitObject & {content: Buffer};

const maxObjectBytes = 64 * 1024;
const maxObjects = 200;
const known = new Map<string, KnownObject>();

export function rememberObject(object: KnownObject): void {
	if (object.size <= maxObjectBytes) {
		known.set(object.oid, object);
	}

	if (known.size > maxObjects) {
		const olderHalf = [...known.keys()].slice(0, maxObjects / 2);
		for (const oid of olderHalf) {
			known.delete(oid);
		}
	}
}

const recallTreeOf = ({oid, type, content}: KnownObject) =>
	type === 'commit' ? known.get(parseCommit(oid, content).tree) : undefined;

function recallEntry(tree: KnownObject, name: string): KnownObject | undefined {
	const entry = parseTree(tree.oid, tree.content).find(entry => entry.name === name);
	return entry ? known.get(entry.oid) : undefined;
}

/** The object that `ID`, `ID^{commit}`, `ID^{tree}` or `ID:FILE` names, if it is remembered. */
export function recallObject(name: string): GitObject | undefined {
	const [, oid, wantedType, file] = /^([\da-f]{40,64})(?:\^\{(commit|tree)\}|:([^/]+))?$/u.exec(name) ?? [];
	const object = oid === undefined ? undefined : known.get(oid);
	if (!object) {
		return undefined;
	}

	if (file !== undefined) {
		const tree = recallTreeOf(object);
		return tree ? recallEntry(tree, file) : undefined;
	}

	return wantedType === undefined || wantedType === object.type ? object : recallTreeOf(object);
}
