import {Buffer} from 'node:buffer';
import {encodeText} from '../system/bytes.js';
import {Failure} from '../system/failure.js';
import {maxJobInput} from '../system/launcher.js';
import {recallObject} from './known-objects.js';
import {parseCommit, type Commit} from './objects.js';
import {
	finished, GitError, joinFields, startGit, runGit, type Place,
} from './run.js';

/** `content` is absent when the object is larger than the limit asked for. */
export type GitObject = {oid: string; type: string; size: number; content: Buffer | undefined};

const headerPattern = /^([\da-f]{40,64}) ([a-z]+) (\d+)$/u;

/** Cuts the output of `cat-file --batch` into objects, never holding one that is over the limit. */
class BatchParser {
	readonly objects: Array<GitObject | undefined> = [];
	#header = '';
	#current: GitObject | undefined;
	#chunks: Buffer[] = [];
	#remaining = 0;

	constructor(private readonly maxSize: number) {}

	push(chunk: Buffer): void {
		for (let offset = 0; offset < chunk.length;) {
			offset = this.#current ? this.#readContent(this.#current, chunk, offset) : this.#readHeader(chunk, offset);
		}
	}

	#readHeader(chunk: Buffer, offset: number): number {
		const end = chunk.indexOf(0x0A, offset);
		this.#header += chunk.toString('latin1', offset, end === -1 ? chunk.length : end);
		if (end === -1) {
			return chunk.length;
		}

		const match = headerPattern.exec(this.#header);
		if (match) {
			this.#current = {
				oid: match[1]!, type: match[2]!, size: Number(match[3]), content: undefined,
			};
			this.#remaining = this.#current.size + 1;
		} else if (/ (?:missing|ambiguous|submodule)$/u.test(this.#header)) {
			this.objects.push(undefined);
		}

		this.#header = '';
		return end + 1;
	}

	#readContent(object: GitObject, chunk: Buffer, offset: number): number {
		const part = chunk.subarray(offset, offset + this.#remaining);
		const isWanted = object.size <= this.maxSize;
		this.#remaining -= part.length;
		if (isWanted) {
			this.#chunks.push(part);
		}

		if (this.#remaining === 0) {
			this.objects.push({...object, content: isWanted ? Buffer.concat(this.#chunks, object.size) : undefined});
			this.#current = undefined;
			this.#chunks = [];
		}

		return offset + part.length;
	}
}

const batchArguments = ['cat-file', '--batch', '--buffer', '-z'];

/** Up to this much output is taken in one piece. More is read as a stream, so that what is over the limit is never held. */
const maxPiece = 4 * 1024 * 1024;

/** Reads many objects with one git process. A name is anything `git rev-parse` takes; a missing one gives `undefined`. */
export async function readObjects(place: Place, names: readonly string[], maxSize = Number.POSITIVE_INFINITY): Promise<Array<GitObject | undefined>> {
	// With no content wanted, the question is whether git has the object.
	const known = maxSize > 0 && names.length < 10 ? names.map(name => recallObject(name)) : [];
	if (names.every((_, index) => (known[index]?.size ?? Number.NaN) <= maxSize)) {
		return known;
	}

	const input = encodeText(joinFields(names));
	const parser = new BatchParser(maxSize);
	const piece = input.length <= maxJobInput ? await runGit(place, batchArguments, {input, maxBytes: maxPiece}) : undefined;
	if (piece && !piece.isTruncated) {
		parser.push(piece.stdout);
		return parser.objects;
	}

	const child = startGit(place, batchArguments);
	let stderr = '';
	child.stdout!.on('data', (chunk: Buffer) => {
		parser.push(chunk);
	});
	child.stderr!.on('data', (chunk: Buffer) => {
		stderr += chunk.toString();
	});
	child.stdin!.on('error', () => undefined).end(input);
	if (await finished(child) !== 0) {
		throw new GitError('cat-file', stderr);
	}

	return parser.objects;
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
