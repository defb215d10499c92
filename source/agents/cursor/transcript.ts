// Cursor keeps `projects/<folder>/agent-transcripts/<id>/<id>.jsonl`, without times, model or tokens. It prints the
// model and the tokens when it is asked for JSON.
import fs from 'node:fs';
import path from 'node:path';
import {ifPossible} from '../../system/failure.js';
import type {
	AgentPlace, AgentRun, Entry, Notes,
} from '../adapter.js';
import {textBefore} from '../command-line.js';
import {
	modelEntry, sumOf, textEntry, toolEntry, usageEntry,
} from '../transcripts/entries.js';
import {
	countAt, fieldsAt, listAt, textAt, textParts, valueAt,
} from '../transcripts/json-fields.js';
import {parseLine} from '../transcripts/json-lines.js';
import {
	homeOf, isSafeFileName, pathsIn, sizeOf, spellingsOf, transcriptsAt,
} from '../transcripts/locations.js';
import {mergeTranscripts, type Transcript} from '../transcripts/merge.js';

/** Marks the context that we add to a prompt, so that it is not recorded as part of that prompt. */
export const contextTag = 'git-ait-context';

const slugOf = (text: string) => text.split(/[^A-Za-z\d]+/u).filter(Boolean).join('-');

type Search = {
	since: number;
	/** Its transcripts are found wherever it was held. */
	conversation: string | undefined;
	/** Also find those of all the conversations that were held in the checkout. */
	includesCheckout: boolean;
};

function findTranscripts(place: AgentPlace, {since, conversation, includesCheckout}: Search): string[] {
	const folders = [place.root, place.directory].flatMap(folder => spellingsOf(folder));
	const slugs = new Set(folders.map(folder => slugOf(folder)));
	return pathsIn(path.join(homeOf(place.environment), '.cursor', 'projects')).flatMap(project => {
		const folder = path.join(project, 'agent-transcripts');
		if (includesCheckout && slugs.has(slugOf(path.basename(project)))) {
			return transcriptsAt(folder, since, 3);
		}

		if (conversation !== undefined && isSafeFileName(conversation)) {
			return transcriptsAt(path.join(folder, conversation), since, 2);
		}

		return [];
	});
}

/** Where each transcript ends before the run, by its path. */
export function noteOffsets(place: AgentPlace, conversation: string | undefined): Notes {
	const files = findTranscripts(place, {since: 0, conversation, includesCheckout: true});
	return Object.fromEntries(files.map(file => [file, String(sizeOf(file))]));
}

/** What was typed stands in a tag of its own, among those that Cursor adds. */
function userQueryIn(text: string): string {
	const start = text.indexOf('<user_query>');
	const end = text.lastIndexOf('</user_query>');
	if (start !== -1 && end > start) {
		return text.slice(start + '<user_query>'.length, end);
	}

	const isAddedByCursor = /^\s*<[a-z_]+>/u.test(text);
	return isAddedByCursor ? '' : text;
}

const promptIn = (text: string) => textBefore(userQueryIn(text), `<${contextTag}>`).trim();

function toolCallOf(name: string | undefined, input: unknown): Entry[] {
	if (name === undefined) {
		return [];
	}

	const file = textAt(input, 'path') ?? textAt(input, 'file_path');
	return toolEntry(name, {
		reads: /^read(?:file)?$/iu.test(name) ? [file] : [],
		writes: /^(?:write|edit|strreplace|delete)$/iu.test(name) ? [file] : [],
		command: textAt(input, 'command'),
	});
}

/** Reads a line of the transcript, or of the printed JSON. */
function entriesOf(line: unknown): Entry[] {
	const content = valueAt(line, 'message', 'content');
	const role = textAt(line, 'role') ?? textAt(line, 'type');
	if (role === 'user') {
		return textEntry('prompt', textParts(content).map(text => promptIn(text)));
	}

	if (role === 'assistant') {
		const calls = listAt(content)
			.filter(block => textAt(block, 'type') === 'tool_use')
			.flatMap(block => toolCallOf(textAt(block, 'name'), valueAt(block, 'input')));
		return [...textEntry('answer', textParts(content)), ...calls];
	}

	// The printed JSON names a tool by a key, as in `readToolCall`.
	if (role === 'tool_call' && textAt(line, 'subtype') === 'started') {
		return fieldsAt(line, 'tool_call')
			.filter(([key]) => /.ToolCall$/u.test(key))
			.flatMap(([key, call]) => toolCallOf(key.replace(/ToolCall$/u, ''), valueAt(call, 'args')));
	}

	return [];
}

function modelOrUsageOf(event: unknown): Entry[] {
	const type = textAt(event, 'type');
	if (type === 'system') {
		return modelEntry(textAt(event, 'model'));
	}

	if (type !== 'result') {
		return [];
	}

	const tokens = (name: string) => countAt(event, 'usage', name);
	return usageEntry('result', {
		// Cursor's `inputTokens` leaves out both kinds of cached input.
		inputTokens: sumOf(tokens('inputTokens'), tokens('cacheReadTokens'), tokens('cacheWriteTokens')),
		cachedTokens: tokens('cacheReadTokens'),
		outputTokens: tokens('outputTokens'),
	});
}

/** The conversation as Cursor printed it, for a run that left no transcript. */
function printedConversation(id: string, events: readonly unknown[]): Entry[] {
	const entries = events.flatMap(event => entriesOf(event));
	const hasAnswer = entries.some(({kind}) => kind === 'answer');
	const finalAnswer = hasAnswer ? [] : textEntry('answer', [textAt(events.at(-1), 'result')]);
	return [{kind: 'conversation', id}, ...entries, ...finalAnswer];
}

function transcriptOf(file: string, notes: Notes): Transcript {
	const isSubagent = path.basename(path.dirname(file)) === 'subagents';
	return {
		file,
		conversation: isSubagent ? undefined : path.basename(file, '.jsonl'),
		offset: Number(notes[file] ?? 0),
		interpreter: {interpret: entriesOf},
	};
}

const changedAt = (file: string) => ifPossible(() => fs.statSync(file).mtimeMs) ?? 0;

export async function * readCursor(run: AgentRun): AsyncGenerator<Entry> {
	const {notes, since} = run;
	const printed = run.output.split('\n')
		.map(line => parseLine(line))
		.filter(event => textAt(event, 'session_id') !== undefined);
	const printedId = textAt(printed[0], 'session_id');
	const conversation = notes.only ?? printedId ?? notes.conversation;
	const files = findTranscripts(run, {since, conversation, includesCheckout: notes.only === undefined});

	// The lines have no times to merge them by, so the files are read one after another.
	let hasEntries = false;
	for (const file of files.toSorted((a, b) => changedAt(a) - changedAt(b))) {
		for await (const entry of mergeTranscripts([transcriptOf(file, notes)], since)) {
			hasEntries = true;
			yield entry;
		}
	}

	if (!hasEntries && printedId !== undefined) {
		yield * printedConversation(printedId, printed);
	}

	yield * printed.flatMap(event => modelOrUsageOf(event));
}
