// Merges the transcripts of one run, its subagents' too, into a single list of entries in order of time.
import type {Entry} from '../adapter.js';
import {countsForSubagent} from './entries.js';
import {textAt} from './json-fields.js';
import {readJsonLines} from './json-lines.js';

export type Transcript = {
	file: string;
	/** Absent for a subagent's. */
	conversation: string | undefined;
	/** The byte at which this run's lines begin, in a transcript without times. */
	offset?: number;
	/** Sees every line in turn, those of earlier runs too. */
	interpret: (line: unknown) => Entry[];
};

type TimedLine = {time: number; entries: Entry[]};

type OpenTranscript = {conversation: string | undefined; lines: AsyncGenerator<TimedLine, undefined>};

/** A line without a time has that of the line before. */
async function * timedLines(transcript: Transcript, since: number): AsyncGenerator<TimedLine, undefined> {
	const {file, conversation, offset, interpret} = transcript;
	let time = since;
	for await (const line of readJsonLines(file, offset)) {
		const stamp = Date.parse(textAt(line, 'timestamp') ?? '');
		time = Number.isNaN(stamp) ? time : stamp;
		const entries = interpret(line).filter(entry => conversation !== undefined || countsForSubagent(entry));
		if (time >= since && entries.length > 0) {
			yield {time, entries};
		}
	}
}

/** What happened since a time. The conversation and the model are named only when they change. */
export async function * mergeTranscripts(transcripts: readonly Transcript[], since: number): AsyncGenerator<Entry> {
	// The next line of each transcript, earliest first.
	const queue: Array<TimedLine & {source: OpenTranscript}> = [];
	const queueNextLine = async (source: OpenTranscript) => {
		const {value: line} = await source.lines.next();
		if (line) {
			const place = queue.findLastIndex(({time}) => time <= line.time) + 1;
			queue.splice(place, 0, {source, ...line});
		}
	};

	for (const transcript of transcripts) {
		await queueNextLine({conversation: transcript.conversation, lines: timedLines(transcript, since)});
	}

	let conversation: string | undefined;
	let model: string | undefined;
	for (let next = queue.shift(); next; next = queue.shift()) {
		const {source, entries} = next;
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
