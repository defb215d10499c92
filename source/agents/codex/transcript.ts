// Codex keeps one file for each conversation and each subagent under `sessions/YYYY/MM/DD/`, whatever its folder.
import path from 'node:path';
import type {AgentPlace, AgentRun, Entry} from '../adapter.js';
import {
	firstSightings, modelNamed, said, tokensUsed, toolCall,
} from '../transcripts/entries.js';
import {
	agentFolder, isInCheckout, type Transcript, transcriptsAt, weave,
} from '../transcripts/files.js';
import {
	countAt, fieldsAt, findInLines, listAt, textAt, textParts, valueAt,
} from '../transcripts/json-lines.js';

export const codexHome = (place: AgentPlace) => agentFolder(place, 'CODEX_HOME', '.codex');

function commandOf(item: unknown): Entry[] {
	const words = listAt(item, 'command').filter(word => typeof word === 'string');
	const isScript = words.length === 3 && /^-l?c$/u.test(words[1]!);
	return toolCall('exec_command', {
		command: (isScript ? words[2] : textAt(words.join(' '))) ?? textAt(item, 'command'),
		reads: listAt(item, 'parsed_cmd').filter(part => textAt(part, 'type') === 'read').map(part => textAt(part, 'path')),
	});
}

const items = new Map<string | undefined, (item: unknown) => Entry[]>([
	['UserMessage', item => said('prompt', textParts(valueAt(item, 'content')))],
	['AgentMessage', item => said('answer', textParts(valueAt(item, 'content')))],
	['CommandExecution', commandOf],
	['FileChange', item => toolCall('apply_patch', {writes: fieldsAt(item, 'changes').flatMap(([file, change]) => [file, textAt(change, 'move_path')])})],
	['ImageView', item => toolCall('view_image', {reads: [textAt(item, 'path')]})],
	['WebSearch', () => toolCall('web_search')],
	['McpToolCall', item => toolCall(`${textAt(item, 'server') ?? 'mcp'}.${textAt(item, 'tool') ?? 'tool'}`)],
	['DynamicToolCall', item => toolCall(textAt(item, 'tool'))],
	['CollabAgentToolCall', item => toolCall(textAt(item, 'tool'))],
]);

/** Completed items, unlike the messages sent to the model, hold no injected text. Of the many counts, one is per reply. */
function entriesOf(type: string | undefined, payload: unknown, isNew: (id: string | undefined) => boolean): Entry[] {
	if (type === 'turn_context') {
		return modelNamed(textAt(payload, 'model'));
	}

	if (type === 'token_usage_record') {
		const tokens = (name: string) => countAt(payload, 'usage', name);
		return tokensUsed(textAt(payload, 'response_id'), {inputTokens: tokens('input_tokens'), cachedTokens: tokens('cached_input_tokens'), outputTokens: tokens('output_tokens')});
	}

	const item = type === 'event_msg' && textAt(payload, 'type') === 'item_completed' ? valueAt(payload, 'item') : undefined;
	const id = textAt(item, 'id');
	const read = items.get(textAt(item, 'type'));
	return read && isNew(id === undefined ? id : `${textAt(payload, 'turn_id') ?? ''} ${id}`) ? read(item) : [];
}

/** A conversation can move between folders, so each turn belongs to the checkout that it was taken in. */
function interpreter(isOurs: (directory: string) => boolean, isNew: (id: string | undefined) => boolean): Transcript['interpret'] {
	let isHere = false;
	return line => {
		const type = textAt(line, 'type');
		const payload = valueAt(line, 'payload');
		const directory = type === 'session_meta' || type === 'turn_context' ? textAt(payload, 'cwd') : undefined;
		isHere = directory === undefined ? isHere : isOurs(directory);
		return isHere ? entriesOf(type, payload, isNew) : [];
	};
}

export async function * readCodex(run: AgentRun): AsyncGenerator<Entry> {
	const {root, since, notes: {only}} = run;
	const isOurs = (directory: string) => only !== undefined || isInCheckout(directory, root);
	const isNew = firstSightings();
	const transcripts: Transcript[] = [];
	for (const file of transcriptsAt(path.join(codexHome(run), 'sessions'), since, 4)) {
		const header = await findInLines(file, line => textAt(line, 'type') === 'session_meta' ? valueAt(line, 'payload') : undefined);
		const id = textAt(header, 'id');
		const subagent = valueAt(header, 'source', 'subagent') ?? valueAt(header, 'source', 'internal');
		const family = [id, textAt(header, 'session_id'), textAt(subagent, 'thread_spawn', 'parent_thread_id')];
		const beganElsewhere = Date.parse(textAt(header, 'timestamp') ?? '') >= since && !isOurs(textAt(header, 'cwd') ?? '');
		if (id !== undefined && !beganElsewhere && (only === undefined || family.includes(only))) {
			transcripts.push({file, conversation: subagent === undefined ? id : undefined, interpret: interpreter(isOurs, isNew)});
		}
	}

	yield * weave(transcripts, since);
}
