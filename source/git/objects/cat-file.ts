// Every read of an object comes through here. Git answers, unless the browser has put a reader of its own in front.
import {type Buffer} from 'node:buffer';
import {Failure} from '../../system/failure.js';
import {runGit, type Place} from '../run.js';
import {parseCommit, type Commit} from './formats.js';
import {recallObject} from './known-objects.js';
import {ObjectServer, askOnce, type GitObject} from './server.js';

/** One answer for each name, `undefined` if there is no such object. An object over `maxSize` comes without content. */
export type ObjectSource = (names: readonly string[], maxSize: number) => Promise<Array<GitObject | undefined>>;

const servers = new WeakMap<Place, ObjectServer>();
const otherSources = new WeakMap<Place, ObjectSource>();

/** A repository is asked often, so its `git cat-file` stays up for a while. Any other place starts one each time. */
export const hasServer = (place: Place) => 'commonDirectory' in place;

function runningServer(repository: Place): ObjectServer {
	const running = servers.get(repository);
	const server = running && !running.isClosed ? running : new ObjectServer(repository, '/');
	servers.set(repository, server);
	return server;
}

/** Starts the git that will read objects, so that it is ready by the first question. */
export function serverOf(repository: Place): void {
	if (!otherSources.has(repository)) {
		runningServer(repository);
	}
}

/** Asks the git executable, whatever other source the place has. */
export async function askGit(place: Place, names: readonly string[], maxSize: number): ReturnType<ObjectSource> {
	return hasServer(place) ? runningServer(place).ask(names, maxSize) : askOnce(place, names, maxSize);
}

/**
Has `source` answer all later reads that are made with this very `repository` value. The same repository, opened again,
is read by git. That is how the browser's actions, which write, stay with git.
*/
export function readObjectsFrom(repository: Place, source: ObjectSource): void {
	otherSources.set(repository, source);
}

const maxNamesToRecall = 9;

/** The objects, if this process has just written every one of them. */
function recallAll(names: readonly string[], maxSize: number): GitObject[] | undefined {
	// With no content wanted, the question is whether the repository has the object.
	if (maxSize === 0 || names.length > maxNamesToRecall) {
		return undefined;
	}

	const known = names.map(name => recallObject(name)).filter(object => object !== undefined);
	return known.length === names.length && known.every(({size}) => size <= maxSize) ? known : undefined;
}

/** Reads many objects in one go. A name is anything `git rev-parse` takes; a missing one gives `undefined`. */
export async function readObjects(
	place: Place,
	names: readonly string[],
	maxSize = Number.POSITIVE_INFINITY,
): Promise<Array<GitObject | undefined>> {
	if (names.length === 0) {
		return [];
	}

	return recallAll(names, maxSize) ?? otherSources.get(place)?.(names, maxSize) ?? askGit(place, names, maxSize);
}

/** The ids of those of these names that stand for an object. */
export async function resolveNames(place: Place, names: readonly string[]): Promise<Map<string, string>> {
	const objects = await readObjects(place, names, 0);
	const oids = new Map<string, string>();
	for (const [index, name] of names.entries()) {
		const object = objects[index];
		if (object) {
			oids.set(name, object.oid);
		}
	}

	return oids;
}

/** Nothing, unless the object is a commit that was read with its content. */
export function asCommit(object: GitObject | undefined): Commit | undefined {
	return object?.type === 'commit' && object.content ? parseCommit(object.oid, object.content) : undefined;
}

function expectCommit(name: string, object: GitObject | undefined): Commit {
	const commit = asCommit(object);
	if (!commit) {
		throw new Failure(`Commit ${name} is not in this repository.`);
	}

	return commit;
}

/** The commits with these names. Each must exist. */
export async function readCommits(place: Place, names: readonly string[]): Promise<Commit[]> {
	const objects = await readObjects(place, names);
	return names.map((name, index) => expectCommit(name, objects[index]));
}

export async function readCommit(place: Place, name: string): Promise<Commit> {
	const [object] = await readObjects(place, [name]);
	return expectCommit(name, object);
}

export async function hasObjects(place: Place, names: readonly string[]): Promise<boolean> {
	const objects = await readObjects(place, names, 0);
	return !objects.includes(undefined);
}

/** Whether a checkout would write these bytes for a blob at this path, and then more. */
export async function isStartOfFile(place: Place, file: {oid: string; path: string}, bytes: Buffer): Promise<boolean> {
	const command = ['cat-file', '--filters', `--path=${file.path}`, file.oid];
	const {stdout, isTruncated} = await runGit(place, command, {maxBytes: bytes.length, allow: 'any'});
	return isTruncated && stdout.equals(bytes);
}
