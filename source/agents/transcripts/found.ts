// Transcripts that were found on this machine. Each is read a little at a time, as it grows.
import fs from 'node:fs';
import path from 'node:path';
import {ifPossible} from '../../system/failure.js';
import type {
	AgentRun, Bookmark, Entry, FoundTranscript, Identity, Memory, Timed, TranscriptSearch,
} from '../adapter.js';
import {textAt} from './json-fields.js';
import {parseLine, readPlacedLines} from './json-lines.js';
import {isInCheckout, sizeOf} from './locations.js';
import {
	mergeOpened, timeOf, type Interpreter, type OpenTranscript,
} from './merge.js';

/** An agent's way of writing JSON Lines. */
type Format = {
	identityIn: (line: unknown) => Identity | undefined;
	createInterpreter: (memory: Memory) => Interpreter;
};

export const newBookmark = (): Bookmark => ({
	offset: 0, restart: 0, time: 0, memory: {},
});

/** Some transcripts hold only notes of the agent's own, such as a summary, and no conversation. */
const isNote = (line: unknown) => /summary|snapshot|queue|title|prompt|mode|state/u.test(textAt(line, 'type') ?? '');

async function identify(file: string, {identityIn}: Format): Promise<Identity | undefined> {
	fs.accessSync(file, fs.constants.R_OK);
	let isUnderstood = true;
	for await (const {text, isEnded} of readPlacedLines(file)) {
		const line = parseLine(text);
		const identity = identityIn(line);
		if (identity) {
			return identity;
		}

		isUnderstood &&= !isEnded || text.trim() === '' || isNote(line);
	}

	if (!isUnderstood) {
		throw new Error('it is damaged, or in a form that this git-ait does not know');
	}

	return undefined;
}

async function * readOn(file: string, {createInterpreter}: Format, bookmark: Bookmark): AsyncGenerator<Timed> {
	// A file that has shrunk was written anew, and then only times tell what has been read.
	const readUntil = sizeOf(file) < bookmark.offset ? bookmark.time : -1;
	if (readUntil !== -1) {
		Object.assign(bookmark, newBookmark());
	}

	const memory = {...bookmark.memory};
	const interpreter = createInterpreter(memory);
	const alreadyRead = bookmark.offset;
	let start = bookmark.restart;
	for await (const {text, end, isEnded} of readPlacedLines(file, start)) {
		const line = parseLine(text);
		if (line === undefined && !isEnded) {
			return;
		}

		if (interpreter.startsAfresh?.(line) ?? true) {
			Object.assign(bookmark, {restart: start, memory: {...memory}});
		}

		const entries = interpreter.interpret(line);
		start = end;
		if (end > alreadyRead) {
			Object.assign(bookmark, {offset: end, time: timeOf(line, bookmark.time)});
			yield {time: bookmark.time, entries: bookmark.time > readUntil ? entries : []};
		}
	}
}

export function foundLines(file: string, format: Format, key = path.basename(file)): FoundTranscript {
	const stats = ifPossible(() => fs.statSync(file));
	return {
		key,
		file,
		stamp: `${stats?.size} ${stats?.ctimeMs}`,
		identify: async () => identify(file, format),
		read: bookmark => readOn(file, format, bookmark),
	};
}

/** Reads a run of ours from the transcripts that `find` gives: those held in its workspace, and the one it resumed. */
export async function * readFound(
	find: (search: TranscriptSearch) => FoundTranscript[],
	{root, since, environment, notes}: AgentRun,
	{isNamedOnly = false} = {},
): AsyncGenerator<Entry> {
	const transcripts: OpenTranscript[] = [];
	for (const found of find({
		environment, since, roots: [root], conversations: notes.conversation ? [notes.conversation] : [],
	})) {
		const identity = await found.identify().catch(() => undefined);
		const isNamed = identity?.conversation === notes.conversation;
		if (identity && (isNamed || (!isNamedOnly && isInCheckout(identity.folder, root)))) {
			const conversation = identity.isSubagent ? undefined : identity.conversation;
			transcripts.push({conversation, lines: found.read(newBookmark())});
		}
	}

	yield * mergeOpened(transcripts, since);
}
