// Git's diff pairs any two equal lines, so it may trace a closing brace or a `return null` to another function's.
// A short line keeps the writer that it was traced to only while it is in the block that it was written in.
import type {Repository} from '../git/repository.js';
import {ownsLine} from './claims.js';
import {readLinesAt} from './edits/commits.js';
import {hasWords} from './evidence.js';
import {isClosing, isShort, openerOf} from './lines/blocks.js';
import {lettersOf} from './lines/tokens.js';
import type {Trail, Writer} from './writers.js';

/** A line, with the place in history that it was traced to. An uncommitted one may have none. */
export type Traced = {text: string; writer: Writer | undefined; source: Trail | undefined};

const isSameWriter = (a: Writer | undefined, b: Writer | undefined) =>
	a?.attempt.id === b?.attempt.id && a?.turn?.number === b?.turn?.number;

const openerText = (texts: readonly string[], index: number) => lettersOf(texts[openerOf(texts, index) ?? -1] ?? '');

/** Whether the writer of a block's first line is known to have written such a line in it too. */
function wroteWithOpener({writer, source}: Traced, version: readonly string[], text: string): boolean {
	const link = writer?.attempt.matches.find(({commit, lines}) => commit === source?.commit && lines);
	return link !== undefined && source !== undefined && version.some((other, index) => index >= source.line
		&& lettersOf(other) === lettersOf(text)
		&& isClosing(other) === isClosing(text)
		&& ownsLine({lines: new Map(link.lines?.map(({path, ranges}) => [path, ranges]))}, source.path, index + 1)
		&& openerOf(version, index) === source.line - 1);
}

/** The writer of each line of a whole file. */
export async function settleShortLines(repository: Repository, lines: readonly Traced[]) {
	const texts = lines.map(({text}) => text);
	const present = new Set(texts.map(text => lettersOf(text)));
	const versions = new Map<string, string[]>();
	async function versionAt({commit, path}: Trail): Promise<string[]> {
		const version = versions.get(`${commit}:${path}`) ?? await readLinesAt(repository, commit, path);
		versions.set(`${commit}:${path}`, version);
		return version;
	}

	const isOpeners = async (opener: Traced, text: string) =>
		opener.writer && opener.source && wroteWithOpener(opener, await versionAt(opener.source), text);

	const writers = lines.map(({writer}) => writer);
	async function settle({text, writer, source}: Traced, index: number): Promise<Writer | undefined> {
		const start = source && isShort(text) ? openerOf(texts, index) : undefined;
		const opener = lines[start ?? -1];
		if (!source || !opener || isSameWriter(opener.writer, writer)) {
			return writer;
		}

		// A block has only one last line.
		if (!hasWords(text) && isClosing(text) && await isOpeners(opener, text)) {
			return opener.writer;
		}

		const isAlone = !writers.slice(start, index).some(other => isSameWriter(other, writer));
		const version = isAlone ? await versionAt(source) : [];
		const firstOpener = openerText(version, source.line - 1);
		if (firstOpener === '' || firstOpener === lettersOf(opener.text)) {
			return writer;
		}

		if (present.has(firstOpener) || await isOpeners(opener, text)) {
			return opener.writer;
		}

		// Otherwise this block may be a rewrite of its first one, or a new one in that one's place.
		const isOnlyRenamed = start === index - 1 && openerOf(version, source.line - 1) === source.line - 2;
		return isOnlyRenamed ? writer : undefined;
	}

	for (const [index, line] of lines.entries()) {
		writers[index] = await settle(line, index);
	}

	return writers;
}
