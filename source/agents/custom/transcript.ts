// A custom agent may write entries, one JSON object a line, to the file that we name for it.
import path from 'node:path';
import type {AgentRun, Entry} from '../adapter.js';
import {
	modelEntry, textEntry, toolEntry, usageEntry,
} from '../transcripts/entries.js';
import {countAt, listAt, textAt} from '../transcripts/json-fields.js';
import {readJsonLines} from '../transcripts/json-lines.js';

export const transcriptIn = (scratch: string) => path.join(scratch, 'transcript.jsonl');

function entriesOf(line: unknown, lineNumber: number): Entry[] {
	const kind = textAt(line, 'kind') ?? '';
	switch (kind) {
		case 'conversation': {
			const id = textAt(line, 'id');
			return id === undefined ? [] : [{kind, id}];
		}

		case 'model': {
			return modelEntry(textAt(line, 'name'));
		}

		case 'prompt':
		case 'answer': {
			return textEntry(kind, [textAt(line, 'text')]);
		}

		case 'tool': {
			return toolEntry(textAt(line, 'name'), {
				reads: listAt(line, 'reads').map(file => textAt(file)),
				writes: listAt(line, 'writes').map(file => textAt(file)),
				command: textAt(line, 'command'),
			});
		}

		case 'usage': {
			return usageEntry(textAt(line, 'key') ?? `line ${lineNumber}`, {
				inputTokens: countAt(line, 'usage', 'inputTokens'),
				cachedTokens: countAt(line, 'usage', 'cachedTokens'),
				outputTokens: countAt(line, 'usage', 'outputTokens'),
			});
		}

		default: {
			return [];
		}
	}
}

export async function * readCustom({scratch, notes}: AgentRun): AsyncGenerator<Entry> {
	if (notes.conversation !== undefined) {
		yield {kind: 'conversation', id: notes.conversation};
	}

	let lineNumber = 0;
	for await (const line of readJsonLines(transcriptIn(scratch))) {
		lineNumber++;
		yield * entriesOf(line, lineNumber);
	}
}
