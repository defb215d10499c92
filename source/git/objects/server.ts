// One `git cat-file` that answers question after question. Starting git takes fifty times as long as an answer does.
import {Buffer} from 'node:buffer';
import type {ChildProcessWithoutNullStreams} from 'node:child_process';
import {appendStderr, setKeepsUsAlive} from '../../system/process/child.js';
import {encodeText} from '../../system/text/bytes.js';
import {
	finished, GitError, startGitPiped, type Place,
} from '../run.js';

/** `content` is absent when the object is larger than the limit asked for. */
export type GitObject = {oid: string; type: string; size: number; content: Buffer | undefined};

type Answers = Array<GitObject | undefined>;

type Question = {
	names: readonly string[];
	/** With 0, git is not asked for content at all. */
	maxBytes: number;
	/** One for each name that git has answered so far. */
	answers: Answers;
	resolve: (answers: Answers) => void;
	reject: (error: unknown) => void;
};

/** An object whose header has been read, and whose content is still arriving. */
type Incoming = {object: GitObject; chunks: Buffer[]; remainingBytes: number};

const newlineByte = 0x0A;

/** An idle git would keep packs open that `git gc` has deleted. */
const idleTimeoutMs = 1000;

function parseHeader(line: string): GitObject | undefined {
	const [, oid, type, size] = /^([\da-f]{40,64}) ([a-z]+) (\d+)$/u.exec(line) ?? [];
	if (oid === undefined || type === undefined) {
		return undefined;
	}

	return {
		oid, type, size: Number(size), content: undefined,
	};
}

/** Git repeats a name that it cannot find, line breaks and all. Only the last of those lines ends like this. */
const endsNotFound = (line: string) => / (?:missing|ambiguous|submodule)$/u.test(line);

export class ObjectServer {
	isClosed = false;
	readonly #child: ChildProcessWithoutNullStreams;
	/** Git answers these in order. */
	readonly #questions: Question[] = [];
	readonly #idleTimer = setTimeout(() => {
		this.#closeIfIdle();
	}, idleTimeoutMs).unref();

	#partialHeader = '';
	#incoming: Incoming | undefined;

	/** Git runs in `directory`. Name another than `place.root` where that may be a workspace that is about to go. */
	constructor(private readonly place: Place, directory = place.root) {
		let stderr = '';
		this.#child = startGitPiped(place, ['cat-file', '--batch-command', '--buffer', '-z'], {
			directory,
			config: ['core.warnAmbiguousRefs=false'],
		});
		this.#child.stdin.on('error', () => undefined);
		this.#child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
			stderr = appendStderr(stderr, chunk);
		});
		this.#child.stdout.on('data', (chunk: Buffer) => {
			this.#read(chunk);
		});
		const fail = this.#fail.bind(this);
		finished(this.#child).then(() => {
			fail(new GitError('cat-file', stderr));
		}, fail);
		setKeepsUsAlive(this.#child, false);
	}

	/** `names` must not be empty. The content of an object over the limit is never kept in memory. */
	async ask(names: readonly string[], maxBytes: number): Promise<Answers> {
		return new Promise((resolve, reject) => {
			this.#questions.push({
				names, maxBytes, answers: [], resolve, reject,
			});
			setKeepsUsAlive(this.#child, true);
			const verb = maxBytes > 0 ? 'contents' : 'info';
			// A NUL would split a name in two. `?` is asked for in its place, which no ref can be called.
			const commands = names.map(name => `${verb} ${name.includes('\0') ? '?' : name}\0`);
			this.#child.stdin.write(encodeText(`${commands.join('')}flush\0`));
		});
	}

	/** What has been asked is still answered. */
	close(): void {
		this.isClosed = true;
		clearTimeout(this.#idleTimer);
		this.#child.stdin.end();
	}

	#closeIfIdle(): void {
		if (this.#questions.length === 0) {
			this.close();
		}
	}

	/** Git gives up at a corrupt object. That is no fault of the questions behind it, so those are asked again. */
	#fail(error: unknown): void {
		const [first, ...others] = this.#questions.splice(0);
		this.isClosed = true;
		first?.reject(error);
		for (const {names, maxBytes, resolve, reject} of others) {
			askOnce(this.place, names, maxBytes).then(resolve, reject);
		}
	}

	#read(chunk: Buffer): void {
		let offset = 0;
		while (offset < chunk.length) {
			const question = this.#questions[0];
			if (!question) {
				return;
			}

			offset = this.#incoming
				? this.#readContent(question, this.#incoming, chunk, offset)
				: this.#readHeader(question, chunk, offset);
		}
	}

	/** Returns the offset of what follows in the chunk. */
	#readHeader(question: Question, chunk: Buffer, offset: number): number {
		const end = chunk.indexOf(newlineByte, offset);
		if (end === -1) {
			this.#partialHeader += chunk.toString('latin1', offset);
			return chunk.length;
		}

		const header = this.#partialHeader + chunk.toString('latin1', offset, end);
		this.#partialHeader = '';
		const object = parseHeader(header);
		if (object && question.maxBytes > 0) {
			// A newline follows the content.
			this.#incoming = {object, chunks: [], remainingBytes: object.size + 1};
		} else if (object !== undefined || endsNotFound(header)) {
			this.#answer(question, object);
		}

		return end + 1;
	}

	/** Returns the offset of what follows in the chunk. */
	#readContent(question: Question, incoming: Incoming, chunk: Buffer, offset: number): number {
		const {object, chunks} = incoming;
		const part = chunk.subarray(offset, offset + incoming.remainingBytes);
		const isWanted = object.size <= question.maxBytes;
		incoming.remainingBytes -= part.length;
		if (isWanted) {
			chunks.push(part);
		}

		if (incoming.remainingBytes === 0) {
			if (isWanted) {
				const cameWhole = chunks.length === 1;
				object.content = cameWhole ? part.subarray(0, object.size) : Buffer.concat(chunks, object.size);
			}

			this.#incoming = undefined;
			this.#answer(question, object);
		}

		return offset + part.length;
	}

	#answer({names, answers, resolve}: Question, object: GitObject | undefined): void {
		answers.push(object);
		if (answers.length === names.length) {
			this.#questions.shift();
			setKeepsUsAlive(this.#child, this.#questions.length > 0);
			this.#idleTimer.refresh();
			resolve(answers);
		}
	}
}

/** Asks a server of its own, which ends once it has answered. */
export async function askOnce(place: Place, names: readonly string[], maxBytes: number): Promise<Answers> {
	const server = new ObjectServer(place);
	const answers = server.ask(names, maxBytes);
	server.close();
	return answers;
}
