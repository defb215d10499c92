// Git's diff pairs any two equal lines, so it may trace a closing brace or a `return null` to another function's.
// A short line keeps the writer that it was traced to only while it is in the block that it was written in.
import {textBefore} from '../agents/command-line.js';
import type {Repository} from '../git/repository.js';
import {isInRanges} from './claims.js';
import {readLinesAt} from './edits/commits.js';
import {hasWords} from './evidence.js';
import {
	indentOf, isClosing, isShort, openerOf,
} from './lines/blocks.js';
import {lettersOf} from './lines/tokens.js';
import type {Trail, Writer} from './writers.js';

/** A line, with the place in history that it was traced to. An uncommitted one may have none. */
export type Traced = {text: string; writer: Writer | undefined; source: Trail | undefined};

const isSameWriter = (a: Writer | undefined, b: Writer | undefined) =>
	a?.attempt.id === b?.attempt.id && a?.turn?.number === b?.turn?.number;

const isAlike = (a: string, b: string) => lettersOf(a) === lettersOf(b) && isClosing(a) === isClosing(b);

const isLastOfBlock = (text: string) => !hasWords(text) && isClosing(text);

/** Of a function's first line, what comes before its parameters. */
const nameIn = (text: string) => lettersOf(textBefore(text, '('));

/** The lines like `text` that are directly in the block which starts at a line. */
function findInBlock(texts: readonly string[], start: number, text: string): number[] {
	const found: number[] = [];
	for (let index = start + 1; index < texts.length; index++) {
		const other = texts[index] ?? '';
		if (isAlike(other, text) && openerOf(texts, index) === start) {
			found.push(index);
		}

		if (hasWords(other) && indentOf(other) <= indentOf(texts[start] ?? '')) {
			break;
		}
	}

	return found;
}

/** For a line that git has taken for one in another block. A block's last line comes with its first. */
const writerOfStray = (text: string, opener: Traced) => isLastOfBlock(text) ? opener.writer : undefined;

class ShortLines {
	readonly writers: Array<Writer | undefined>;
	readonly #texts: string[];
	readonly #versions = new Map<string, string[]>();

	constructor(private readonly repository: Repository, private readonly lines: readonly Traced[]) {
		this.writers = lines.map(({writer}) => writer);
		this.#texts = lines.map(({text}) => text);
	}

	async writerOf({text, writer, source}: Traced, index: number): Promise<Writer | undefined> {
		const start = source && isShort(text) ? openerOf(this.#texts, index) : undefined;
		const opener = this.lines[start ?? -1];
		if (!source || !opener || isSameWriter(opener.writer, writer)) {
			return writer;
		}

		if (isLastOfBlock(text) && await this.#wroteWith(opener, text)) {
			return opener.writer;
		}

		const isAlone = !this.writers.slice(start, index).some(other => isSameWriter(other, writer));
		const version = isAlone || isLastOfBlock(text) ? await this.#versionAt(source) : [];
		const firstStart = openerOf(version, source.line - 1);
		const firstOpener = version[firstStart ?? -1];
		if (firstOpener === undefined || isAlike(firstOpener, opener.text)) {
			return writer;
		}

		if (await this.#wroteWith(opener, text)) {
			return opener.writer;
		}

		const firstBlock = this.#texts.findIndex(other => isAlike(other, firstOpener));
		if (firstBlock === -1) {
			// This is either its first block with a new first line, or a new block in that one's place.
			const isRenamed = start === index - 1 && firstStart === source.line - 2;
			const isSameBlock = [!isAlone, isRenamed, nameIn(firstOpener) === nameIn(opener.text)].includes(true);
			return isSameBlock ? writer : undefined;
		}

		const hasMoved = findInBlock(this.#texts, firstBlock, text).length === 0;
		return hasMoved ? writer : writerOfStray(text, opener);
	}

	/** Whether the writer of a block's first line is known to have written such a line in it too. */
	async #wroteWith({writer, source}: Traced, text: string): Promise<boolean> {
		const link = writer?.attempt.matches.find(({commit}) => commit === source?.commit);
		const ranges = link?.lines?.find(({path}) => path === source?.path)?.ranges;
		return source !== undefined && ranges !== undefined
			&& findInBlock(await this.#versionAt(source), source.line - 1, text).some(at => isInRanges(ranges, at + 1));
	}

	async #versionAt({commit, path}: Trail): Promise<string[]> {
		const version = this.#versions.get(`${commit}:${path}`) ?? await readLinesAt(this.repository, commit, path);
		this.#versions.set(`${commit}:${path}`, version);
		return version;
	}
}

/** The writer of each line of a whole file. */
export async function settleShortLines(repository: Repository, lines: readonly Traced[]) {
	const file = new ShortLines(repository, lines);
	for (const [index, line] of lines.entries()) {
		file.writers[index] = await file.writerOf(line, index);
	}

	return file.writers;
}
