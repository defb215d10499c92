// Copilot CLI keeps `session-state/<conversation>/events.jsonl`. Its subagents write to the same file.
import path from 'node:path';
import type {
	Entry, FoundTranscript, Identity, Setback, TranscriptSearch,
} from '../adapter.js';
import {
	countsForSubagent, editEntry, endEntry, folderEntry, modelEntry, patchEdit, replacement, textEntry, toolEntry,
	usageEntry, wholeFile,
} from '../transcripts/entries.js';
import {foundLines} from '../transcripts/found.js';
import {
	contentAt, countAt, listAt, textAt, valueAt,
} from '../transcripts/json-fields.js';
import {
	agentFolder, pathsIn, transcriptsAt, type Surroundings,
} from '../transcripts/locations.js';
import type {Interpreter} from '../transcripts/merge.js';

export const copilotHome = (place: Surroundings) => agentFolder(place, 'COPILOT_HOME', '.copilot');

function setbackOf(outcome: unknown): Setback | undefined {
	if (valueAt(outcome, 'success') !== false) {
		return undefined;
	}

	return /denied|rejected/u.test(textAt(outcome, 'error', 'code') ?? '') ? 'refused' : 'failed';
}

function filesWritten(call: unknown, outcome: unknown): Array<string | undefined> {
	const edited = listAt(outcome, 'fileEdits').map(edit => textAt(edit, 'path'));
	const isFileTool = ['create', 'edit'].includes(textAt(call, 'toolName') ?? '');
	return edited.length === 0 && isFileTool ? [textAt(call, 'arguments', 'path')] : edited;
}

function editsOf(call: unknown, outcome: unknown): Entry[] {
	const given = valueAt(call, 'arguments');
	const patches = textAt(outcome, 'result', 'detailedContent')?.split(/^diff --git /mu) ?? [];
	return filesWritten(call, outcome).flatMap(file => {
		const patch = patches.find(patch => patch.split('\n', 1)[0]?.endsWith(file ?? ''));
		// Its `create` refuses a file that exists.
		const edit = wholeFile(null, contentAt(given, 'file_text'))
			?? patchEdit(patch)
			?? replacement(contentAt(given, 'old_str'), contentAt(given, 'new_str'));
		return editEntry(file, edit);
	});
}

function toolCallOf(call: unknown, outcome?: unknown): Entry[] {
	const name = textAt(call, 'toolName');
	const setback = setbackOf(outcome);
	return [
		...toolEntry(name, {
			reads: name === 'view' ? [textAt(call, 'arguments', 'path')] : [],
			writes: filesWritten(call, outcome),
			command: name === 'bash' || name === 'powershell' ? textAt(call, 'arguments', 'command') : undefined,
			setback,
		}),
		...(valueAt(outcome, 'success') === true ? editsOf(call, outcome) : []),
	];
}

function replyOf(reply: unknown): Entry[] {
	return [
		...modelEntry(textAt(reply, 'model')),
		...textEntry('answer', [textAt(reply, 'content')]),
		...endEntry(listAt(reply, 'toolRequests').length === 0),
	];
}

const usageOf = (key: string | undefined, usage: unknown) => usageEntry(key, {
	inputTokens: countAt(usage, 'inputTokens'),
	cachedTokens: countAt(usage, 'cacheReadTokens'),
	outputTokens: countAt(usage, 'outputTokens'),
});

/** Copilot sends messages of its own too, such as a skill's text. Those name their source. */
const promptOf = (message: unknown) =>
	(textAt(message, 'source') ?? 'user') === 'user' ? textEntry('prompt', [textAt(message, 'content')]) : [];

function createInterpreter(): Interpreter {
	const calls = new Map<string | undefined, unknown>();

	function unfinished(): Entry[] {
		const entries = [...calls.values()].flatMap(call => toolCallOf(call));
		calls.clear();
		return entries;
	}

	function startCall(call: unknown): Entry[] {
		calls.set(textAt(call, 'toolCallId'), call);
		return [];
	}

	function finishCall(outcome: unknown): Entry[] {
		const id = textAt(outcome, 'toolCallId');
		const call = calls.get(id);
		calls.delete(id);
		return toolCallOf(call, outcome);
	}

	const readers = new Map<string | undefined, (data: unknown, id: string | undefined) => Entry[]>([
		['session.start', data => folderEntry(textAt(data, 'context', 'cwd'))],
		['session.resume', data => folderEntry(textAt(data, 'context', 'cwd'))],
		['session.shutdown', () => [...unfinished(), ...endEntry()]],
		['abort', () => [...unfinished(), ...endEntry()]],
		['session.usage_record', (data, id) => usageOf(id, valueAt(data, 'usage'))],
		['user.message', promptOf],
		['assistant.message', replyOf],
		['tool.execution_start', startCall],
		['tool.execution_complete', finishCall],
	]);
	return {
		unfinished,
		startsAfresh: () => calls.size === 0,
		interpret(line) {
			const data = valueAt(line, 'data');
			const entries = readers.get(textAt(line, 'type'))?.(data, textAt(line, 'id')) ?? [];
			const isSubagent = (textAt(line, 'agentId') ?? textAt(data, 'parentToolCallId')) !== undefined;
			return isSubagent ? entries.filter(entry => countsForSubagent(entry)) : entries;
		},
	};
}

function identityIn(line: unknown, conversation: string): Identity | undefined {
	const folder = textAt(line, 'data', 'context', 'cwd');
	return folder === undefined ? undefined : {conversation, folder};
}

export function findCopilot(search: TranscriptSearch): FoundTranscript[] {
	return pathsIn(path.join(copilotHome(search), 'session-state')).flatMap(folder => {
		const conversation = path.basename(folder);
		const format = {identityIn: (line: unknown) => identityIn(line, conversation), createInterpreter};
		const files = transcriptsAt(path.join(folder, 'events.jsonl'), search.since);
		return files.map(file => foundLines(file, format, conversation));
	});
}
