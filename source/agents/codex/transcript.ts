// Codex keeps one file for each conversation and each subagent under `sessions/YYYY/MM/DD/`, whatever its folder.
import path from 'node:path';
import type {AgentPlace, AgentRun, Entry} from '../adapter.js';
import {
	modelEntry, textEntry, toolEntry, usageEntry,
} from '../transcripts/entries.js';
import {
	countAt, fieldsAt, listAt, textAt, textParts, valueAt,
} from '../transcripts/json-fields.js';
import {findInLines} from '../transcripts/json-lines.js';
import {agentFolder, isInCheckout, transcriptsAt} from '../transcripts/locations.js';
import {mergeTranscripts, type Transcript} from '../transcripts/merge.js';
import {type IsNew, trackSeenIds} from '../transcripts/repeats.js';

export const codexHome = (place: AgentPlace) => agentFolder(place, 'CODEX_HOME', '.codex');

/** Of `bash -lc SCRIPT`, only the script. */
function commandText(item: unknown): string | undefined {
	const words = listAt(item, 'command').filter(word => typeof word === 'string');
	const [, flag, script] = words;
	if (words.length === 3 && (flag === '-c' || flag === '-lc')) {
		return script;
	}

	return textAt(words.join(' ')) ?? textAt(item, 'command');
}

function commandOf(item: unknown): Entry[] {
	const reads = listAt(item, 'parsed_cmd').filter(part => textAt(part, 'type') === 'read');
	return toolEntry('exec_command', {command: commandText(item), reads: reads.map(part => textAt(part, 'path'))});
}

function fileChangeOf(item: unknown): Entry[] {
	const writes = fieldsAt(item, 'changes').flatMap(([file, change]) => [file, textAt(change, 'move_path')]);
	return toolEntry('apply_patch', {writes});
}

const itemReaders = new Map<string | undefined, (item: unknown) => Entry[]>([
	['UserMessage', item => textEntry('prompt', textParts(valueAt(item, 'content')))],
	['AgentMessage', item => textEntry('answer', textParts(valueAt(item, 'content')))],
	['CommandExecution', commandOf],
	['FileChange', fileChangeOf],
	['ImageView', item => toolEntry('view_image', {reads: [textAt(item, 'path')]})],
	['WebSearch', () => toolEntry('web_search')],
	['McpToolCall', item => toolEntry(`${textAt(item, 'server') ?? 'mcp'}.${textAt(item, 'tool') ?? 'tool'}`)],
	['DynamicToolCall', item => toolEntry(textAt(item, 'tool'))],
	['CollabAgentToolCall', item => toolEntry(textAt(item, 'tool'))],
]);

function completedItemOf(payload: unknown, isNew: IsNew): Entry[] {
	const item = valueAt(payload, 'item');
	const read = itemReaders.get(textAt(item, 'type'));
	const id = textAt(item, 'id');
	const idInTurn = id === undefined ? undefined : `${textAt(payload, 'turn_id') ?? ''} ${id}`;
	return read && isNew(idInTurn) ? read(item) : [];
}

function usageOf(payload: unknown): Entry[] {
	const tokens = (name: string) => countAt(payload, 'usage', name);
	return usageEntry(textAt(payload, 'response_id'), {
		inputTokens: tokens('input_tokens'),
		cachedTokens: tokens('cached_input_tokens'),
		outputTokens: tokens('output_tokens'),
	});
}

function entriesOf(type: string | undefined, payload: unknown, isNew: IsNew): Entry[] {
	if (type === 'turn_context') {
		return modelEntry(textAt(payload, 'model'));
	}

	// Codex writes several kinds of token count. This is the kind that comes once for each reply.
	if (type === 'token_usage_record') {
		return usageOf(payload);
	}

	// Completed items, unlike the messages sent to the model, hold no text that Codex injected.
	const isCompletedItem = type === 'event_msg' && textAt(payload, 'type') === 'item_completed';
	return isCompletedItem ? completedItemOf(payload, isNew) : [];
}

/** A conversation can move between folders, so each turn belongs to the checkout that it was taken in. */
function createInterpreter(isOurFolder: (directory: string) => boolean, isNew: IsNew): Transcript['interpret'] {
	let isOurTurn = false;
	return line => {
		const type = textAt(line, 'type');
		const payload = valueAt(line, 'payload');
		const directory = type === 'session_meta' || type === 'turn_context' ? textAt(payload, 'cwd') : undefined;
		if (directory !== undefined) {
			isOurTurn = isOurFolder(directory);
		}

		return isOurTurn ? entriesOf(type, payload, isNew) : [];
	};
}

const headerIn = (line: unknown) => textAt(line, 'type') === 'session_meta' ? valueAt(line, 'payload') : undefined;

export async function * readCodex(run: AgentRun): AsyncGenerator<Entry> {
	const {root, since, notes: {only}} = run;
	const isOurFolder = (directory: string) => only !== undefined || isInCheckout(directory, root);
	const isNew = trackSeenIds();
	const transcripts: Transcript[] = [];
	for (const file of transcriptsAt(path.join(codexHome(run), 'sessions'), since, 4)) {
		const header = await findInLines(file, headerIn);
		const id = textAt(header, 'id');
		const subagent = valueAt(header, 'source', 'subagent') ?? valueAt(header, 'source', 'internal');
		const parentId = textAt(subagent, 'thread_spawn', 'parent_thread_id');
		const isWanted = only === undefined || [id, textAt(header, 'session_id'), parentId].includes(only);
		const beganDuringRun = Date.parse(textAt(header, 'timestamp') ?? '') >= since;
		const beganElsewhere = beganDuringRun && !isOurFolder(textAt(header, 'cwd') ?? '');
		if (id !== undefined && isWanted && !beganElsewhere) {
			const conversation = subagent === undefined ? id : undefined;
			transcripts.push({file, conversation, interpret: createInterpreter(isOurFolder, isNew)});
		}
	}

	yield * mergeTranscripts(transcripts, since);
}
