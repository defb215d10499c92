// One `git cat-file` that answers question after question. Starting git takes fifty times as long as an answer does.
import {Buffer} from 'node:buffer';
import type {ChildProcess} from 'node:child_process';
import {holdProcess} from '../../system/process/launcher.js';
import {encodeText} from '../../system/text/bytes.js';
import {
	finished, GitError, startGit, type Place,
} from '../run.js';

/** `content` is absent when the object is larger than the limit asked for. */
export type GitObject = {oid: string; type: string; size: number; content: Buffer | undefined};

type Answers = Array<GitObject | undefined>;

/** With a `maxSize` of 0, git is not asked for content at all. */
type Question = {names: readonly string[]; maxSize: number; answers: Answers; resolve: (answers: Answers) => void; reject: (error: unknown) => void};

const headerPattern = /^([\da-f]{40,64}) ([a-z]+) (\d+)$/u;

/** An idle git would keep packs open that `git gc` has deleted. */
const longestRest = 1000;

export class ObjectServer {
	isClosed = false;
	readonly #child: ChildProcess;
	readonly #questions: Question[] = [];
	readonly #rest = setTimeout(() => {
		this.#closeIfIdle();
	}, longestRest).unref();

	#header = '';
	#current: GitObject | undefined;
	#chunks: Buffer[] = [];
	#remaining = 0;

	/** Git stands in `directory`, which is not `place.root` where that may be a workspace that is about to go. */
	constructor(place: Place, directory = place.root) {
		let stderr = '';
		this.#child = startGit(place, ['cat-file', '--batch-command', '--buffer', '-z'], {directory, config: ['core.warnAmbiguousRefs=false']});
		this.#child.stdin!.on('error', () => undefined);
		this.#child.stderr!.setEncoding('utf8').on('data', (chunk: string) => {
			stderr = (stderr + chunk).slice(-65_536);
		});
		this.#child.stdout!.on('data', (chunk: Buffer) => {
			for (let offset = 0; offset < chunk.length && this.#questions.length > 0;) {
				offset = this.#current ? this.#readContent(this.#current, chunk, offset) : this.#readHeader(chunk, offset);
			}
		});
		const fail = (error: unknown) => {
			const [first, ...others] = this.#questions.splice(0);
			this.isClosed = true;
			first?.reject(error);
			// Git gives up at a corrupt object. That is no fault of the questions behind it.
			for (const {names, maxSize, resolve, reject} of others) {
				askOnce(place, names, maxSize).then(resolve, reject);
			}
		};

		finished(this.#child).then(() => {
			fail(new GitError('cat-file', stderr));
		}, fail);
		holdProcess(this.#child, false);
	}

	/** `names` must not be empty. An object over the limit is never held. */
	async ask(names: readonly string[], maxSize: number): Promise<Answers> {
		return new Promise((resolve, reject) => {
			this.#questions.push({
				names, maxSize, answers: [], resolve, reject,
			});
			holdProcess(this.#child, true);
			// A NUL would make two questions of one. No ref has a question mark in its name.
			const commands = names.map(name => `${maxSize > 0 ? 'contents' : 'info'} ${name.includes('\0') ? '?' : name}\0`);
			this.#child.stdin!.write(encodeText(`${commands.join('')}flush\0`));
		});
	}

	/** What has been asked is still answered. */
	close(): void {
		this.isClosed = true;
		clearTimeout(this.#rest);
		this.#child.stdin!.end();
	}

	#closeIfIdle(): void {
		if (this.#questions.length === 0) {
			this.close();
		}
	}

	#answer(object: GitObject | undefined): void {
		const {answers, names, resolve} = this.#questions[0]!;
		if (answers.push(object) === names.length) {
			this.#questions.shift();
			holdProcess(this.#child, this.#questions.length > 0);
			this.#rest.refresh();
			resolve(answers);
		}
	}

	#readHeader(chunk: Buffer, offset: number): number {
		const end = chunk.indexOf(0x0A, offset);
		this.#header += chunk.toString('latin1', offset, end === -1 ? chunk.length : end);
		if (end === -1) {
			return chunk.length;
		}

		const match = headerPattern.exec(this.#header);
		const object = match
			? {
				oid: match[1]!, type: match[2]!, size: Number(match[3]), content: undefined,
			}
			: undefined;
		if (object && this.#questions[0]!.maxSize > 0) {
			this.#current = object;
			this.#remaining = object.size + 1;
		} else if (object ?? / (?:missing|ambiguous|submodule)$/u.test(this.#header)) {
			this.#answer(object);
		}

		this.#header = '';
		return end + 1;
	}

	#readContent(object: GitObject, chunk: Buffer, offset: number): number {
		const part = chunk.subarray(offset, offset + this.#remaining);
		const isWanted = object.size <= this.#questions[0]!.maxSize;
		this.#remaining -= part.length;
		if (isWanted) {
			this.#chunks.push(part);
		}

		if (this.#remaining === 0) {
			if (isWanted) {
				object.content = this.#chunks.length === 1 ? part.subarray(0, object.size) : Buffer.concat(this.#chunks, object.size);
			}

			this.#current = undefined;
			this.#chunks = [];
			this.#answer(object);
		}

		return offset + part.length;
	}
}

export async function askOnce(place: Place, names: readonly string[], maxSize: number): Promise<Answers> {
	const server = new ObjectServer(place);
	const answers = server.ask(names, maxSize);
	server.close();
	return answers;
}
