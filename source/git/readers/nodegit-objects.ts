// Finds objects by the names that we give `git cat-file`. Libgit2's own parser of names fails alike for a ref or path
// that does not exist and for an object that a partial clone lacks. The first is an answer; the second is for git.
import type {Buffer} from 'node:buffer';
import process from 'node:process';
import {parseCommit, parseTree} from '../objects/formats.js';
import type {GitObject} from '../objects/server.js';
import type {Connection, RawObject} from './nodegit-api.js';
import {unanswered, type NodegitAnswer} from './reader.js';

const typeNames = new Map([[1, 'commit'], [2, 'tree'], [3, 'blob'], [4, 'tag']]);
const notFoundCode = -3;

/** A full id or a ref, and then `^{commit}`, `^{tree}`, `:PATH` or nothing. */
const namePattern
	= /^(?:(?<oid>[\da-f]{40})|(?<ref>HEAD|refs\/[\w/-]+))(?:\^\{(?<type>commit|tree)\}|:(?<path>.*))?$/su;

type Found = {oid: string; type: string; raw: RawObject};

/** Nodegit calls `new Buffer()`, and Node would print its warning over the screen. */
function contentOf({raw}: Found): Buffer {
	if (process.noDeprecation) {
		return raw.data().toBuffer(raw.size());
	}

	process.noDeprecation = true;
	try {
		return raw.data().toBuffer(raw.size());
	} finally {
		process.noDeprecation = false;
	}
}

/** Each method rejects if it cannot tell. It serves one batch of names, in which it reads no object twice. */
export class ObjectFinder {
	readonly #reads = new Map<string, Promise<Found>>();

	constructor(private readonly connection: Connection) {}

	async find(name: string): Promise<Found | undefined> {
		const {oid, ref, type, path} = namePattern.exec(name)?.groups ?? {};
		const start = oid ?? await this.#resolveRef(ref);
		if (start === undefined) {
			return undefined;
		}

		const object = await this.#read(start);
		if (path !== undefined) {
			return this.#atPath(await this.#peel(object, 'tree'), path);
		}

		return type === undefined ? object : this.#peel(object, type);
	}

	async #resolveRef(ref: string | undefined): Promise<string | undefined> {
		if (ref === undefined) {
			throw new Error('The name is neither a full id nor a plain ref.');
		}

		const {nodegit, handle} = this.connection;
		try {
			const oid = await nodegit.Reference.nameToId(handle, ref);
			return oid.tostrS();
		} catch (error) {
			if (error instanceof Error && 'errno' in error && error.errno === notFoundCode) {
				return undefined;
			}

			throw error;
		}
	}

	async #read(oid: string): Promise<Found> {
		const reading = this.#reads.get(oid) ?? this.#readAfresh(oid);
		this.#reads.set(oid, reading);
		return reading;
	}

	async #readAfresh(oid: string): Promise<Found> {
		const raw = await this.connection.database.read(oid);
		const type = typeNames.get(raw.type());
		if (type === undefined) {
			throw new Error(`Object ${oid} is of an unknown type.`);
		}

		return {oid, type, raw};
	}

	async #peel(object: Found, type: string): Promise<Found> {
		if (object.type === type) {
			return object;
		}

		if (object.type === 'commit' && type === 'tree') {
			return this.#read(parseCommit(object.oid, contentOf(object)).tree);
		}

		throw new Error(`A ${object.type} is not read as a ${type} here.`);
	}

	async #atPath(root: Found, path: string): Promise<Found | undefined> {
		const steps = path === '' ? [] : path.split('/');
		if (steps.some(step => ['', '.', '..'].includes(step))) {
			throw new Error('The path is not a plain one from the top.');
		}

		let object = root;
		for (const step of steps) {
			const entries = object.type === 'tree' ? parseTree(object.oid, contentOf(object)) : [];
			const entry = entries.find(({name}) => name === step);
			if (!entry) {
				return undefined;
			}

			object = await this.#read(entry.oid);
		}

		return object;
	}
}

/** As with git, a `maxSize` of 0 asks for no content, even of an empty file. */
function toGitObject(found: Found, maxSize: number): GitObject {
	const size = found.raw.size();
	const content = maxSize > 0 && size <= maxSize ? contentOf(found) : undefined;
	return {
		oid: found.oid, type: found.type, size, content,
	};
}

export async function findObjects(
	connection: Connection,
	names: readonly string[],
	maxSize: number,
): Promise<NodegitAnswer[]> {
	const finder = new ObjectFinder(connection);
	return Promise.all(names.map(async name => {
		try {
			const found = await finder.find(name);
			return found && toGitObject(found, maxSize);
		} catch {
			return unanswered;
		}
	}));
}
