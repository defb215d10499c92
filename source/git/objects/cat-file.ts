import {type Buffer} from 'node:buffer';
import {Failure} from '../../system/failure.js';
import {runGit, type Place} from '../run.js';
import {parseCommit, type Commit} from './formats.js';
import {recallObject} from './known-objects.js';
import {ObjectServer, askOnce, type GitObject} from './server.js';

const servers = new WeakMap<Place, ObjectServer>();

export const hasServer = (place: Place) => 'commonDirectory' in place;

/** The repository is asked often, so its server stays up for a while. Started early, it is ready by the first question. */
export function serverOf(repository: Place): ObjectServer {
	const running = servers.get(repository);
	const server = running && !running.isClosed ? running : new ObjectServer(repository, '/');
	servers.set(repository, server);
	return server;
}

/** Reads many objects with one git process. A name is anything `git rev-parse` takes; a missing one gives `undefined`. */
export async function readObjects(place: Place, names: readonly string[], maxSize = Number.POSITIVE_INFINITY): Promise<Array<GitObject | undefined>> {
	// With no content wanted, the question is whether git has the object.
	const known = maxSize > 0 && names.length < 10 ? names.map(name => recallObject(name)) : [];
	if (names.every((_, index) => (known[index]?.size ?? Number.NaN) <= maxSize)) {
		return known;
	}

	return hasServer(place) ? serverOf(place).ask(names, maxSize) : askOnce(place, names, maxSize);
}

/** The ids of those of these names that stand for an object. */
export async function resolveNames(place: Place, names: readonly string[]): Promise<Map<string, string>> {
	const objects = await readObjects(place, names, 0);
	return new Map(names.flatMap((name, index) => objects[index] ? [[name, objects[index].oid]] : []));
}

/** The commits with these names. Each must exist. */
export async function readCommits(place: Place, names: readonly string[]): Promise<Commit[]> {
	const objects = await readObjects(place, names);
	return objects.map((object, index) => {
		if (object?.type !== 'commit') {
			throw new Failure(`Commit ${names[index]} is not in this repository.`);
		}

		return parseCommit(object.oid, object.content!);
	});
}

export async function readCommit(place: Place, name: string): Promise<Commit> {
	const [commit] = await readCommits(place, [name]);
	return commit!;
}

export async function hasObjects(place: Place, names: readonly string[]): Promise<boolean> {
	const objects = await readObjects(place, names, 0);
	return !objects.includes(undefined);
}

/** Whether a checkout would write these bytes for a blob at this path, and then more. */
export async function isStartOfFile(place: Place, {oid, path}: {oid: string; path: string}, bytes: Buffer): Promise<boolean> {
	const {stdout, isTruncated} = await runGit(place, ['cat-file', '--filters', `--path=${path}`, oid], {maxBytes: bytes.length, allow: 'any'});
	return isTruncated && stdout.equals(bytes);
}
