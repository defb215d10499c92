// Merges the transcripts of one conversation, its subagents' too, into a single list of entries in order of time.
import type {Entry, Timed} from '../adapter.js';
import {countsForSubagent} from './entries.js';
import {textAt} from './json-fields.js';
import {readJsonLines} from './json-lines.js';

export type Interpreter = {
	/** Sees every line in turn, those of earlier runs too. */
	interpret: (line: unknown) => Entry[];
	/** The tool calls that have had no result. */
	unfinished?: () => Entry[];
	/** Whether a new interpreter with the same memory would make the same of this line, and of those after it. */
	startsAfresh?: (line: unknown) => boolean;
};

export type Transcript = {
	file: string;
	/** Absent for a subagent's. */
	conversation: string | undefined;
	/** The byte at which this run's lines begin, in a transcript without times. */
	offset?: number;
	interpreter: Interpreter;
};

export type OpenTranscript = {conversation: string | undefined; lines: AsyncIterable<Timed>};

/** A line without a time has that of the line before. */
export function timeOf(line: unknown, timeBefore: number): number {
	const time = Date.parse(textAt(line, 'timestamp') ?? '');
	return Number.isNaN(time) ? timeBefore : time;
}

async function * timedLines({file, offset, interpreter}: Transcript, since: number): AsyncGenerator<Timed> {
	let time = since;
	for await (const line of readJsonLines(file, offset)) {
		time = timeOf(line, time);
		yield {time, entries: interpreter.interpret(line)};
	}

	yield {time, entries: interpreter.unfinished?.() ?? []};
}

async function * linesThatCount(
	{conversation, lines}: OpenTranscript,
	since: number,
): AsyncGenerator<Timed, undefined> {
	for await (const {time, entries} of lines) {
		const counted = entries.filter(entry => conversation !== undefined || countsForSubagent(entry));
		if (time >= since && counted.length > 0) {
			yield {time, entries: counted};
		}
	}
}

/** What happened since a time. The conversation and the model are named only when they change. */
export async function * mergeOpened(transcripts: readonly OpenTranscript[], since: number): AsyncGenerator<Entry> {
	type Source = {conversation: string | undefined; lines: AsyncGenerator<Timed, undefined>};
	// The next line of each transcript, earliest first.
	const queue: Array<Timed & {source: Source}> = [];
	const queueNextLine = async (source: Source) => {
		const {value: line} = await source.lines.next();
		if (line) {
			const place = queue.findLastIndex(({time}) => time <= line.time) + 1;
			queue.splice(place, 0, {source, ...line});
		}
	};

	for (const transcript of transcripts) {
		await queueNextLine({conversation: transcript.conversation, lines: linesThatCount(transcript, since)});
	}

	let conversation: string | undefined;
	let model: string | undefined;
	for (let next = queue.shift(); next; next = queue.shift()) {
		const {source, entries, time} = next;
		yield {kind: 'time', time};
		if (source.conversation !== undefined && source.conversation !== conversation) {
			conversation = source.conversation;
			yield {kind: 'conversation', id: conversation};
		}

		for (const entry of entries) {
			if (entry.kind !== 'model') {
				yield entry;
			} else if (entry.name !== model) {
				model = entry.name;
				yield entry;
			}
		}

		await queueNextLine(source);
	}
}

export const mergeTranscripts = (transcripts: readonly Transcript[], since: number) =>
	mergeOpened(transcripts.map(transcript => ({...transcript, lines: timedLines(transcript, since)})), since);
