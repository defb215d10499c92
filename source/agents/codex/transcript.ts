// Turns the lines of Codex's transcript into entries.
import type {
	Entry, FileEdit, Memory, Setback,
} from '../adapter.js';
import {
	editEntry, endEntry, folderEntry, modelEntry, patchEdit, textEntry, toolEntry, usageEntry, wholeFile,
} from '../transcripts/entries.js';
import {
	contentAt, countAt, fieldsAt, listAt, textAt, textParts, valueAt,
} from '../transcripts/json-fields.js';
import type {Interpreter} from '../transcripts/merge.js';
import {type IsNew, trackSeenIds} from '../transcripts/repeats.js';
import {entriesOfCall, inputOf} from './model-calls.js';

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
	return toolEntry('exec_command', {
		command: commandText(item),
		reads: reads.map(part => textAt(part, 'path')),
		setback: textAt(item, 'status') === 'declined' ? 'refused' : undefined,
	});
}

function editOf(change: unknown): FileEdit | undefined {
	const content = contentAt(change, 'content');
	if (textAt(change, 'type') === 'delete') {
		return {form: 'whole', before: content, after: null};
	}

	// To add a file that exists replaces it.
	return patchEdit(textAt(change, 'unified_diff')) ?? wholeFile(undefined, content);
}

function setbackOfPatch(item: unknown): Setback | undefined {
	const status = textAt(item, 'status');
	if (status === 'declined') {
		return 'refused';
	}

	return status === 'failed' || valueAt(item, 'success') === false ? 'failed' : undefined;
}

function fileChangeOf(item: unknown): Entry[] {
	const changes = fieldsAt(item, 'changes');
	const writes = changes.flatMap(([file, change]) => [file, textAt(change, 'move_path')]);
	const setback = setbackOfPatch(item);
	const edits = changes.flatMap(([file, change]) => editEntry(textAt(change, 'move_path') ?? file, editOf(change)));
	return [...toolEntry('apply_patch', {writes, setback}), ...(setback ? [] : edits)];
}

type Readers = ReadonlyMap<string | undefined, (item: unknown) => Entry[]>;

/** Completed items, unlike the messages sent to the model, hold no text that Codex injected. */
const itemReaders: Readers = new Map([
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

/** What older releases write in place of items. */
const eventReaders: Readers = new Map([
	['user_message', event => textEntry('prompt', [textAt(event, 'message')])],
	['agent_message', event => textEntry('answer', [textAt(event, 'message')])],
	['exec_command_end', commandOf],
	['patch_apply_end', fileChangeOf],
]);

const usageOf = (key: string | undefined, counts: unknown) => usageEntry(key, {
	inputTokens: countAt(counts, 'input_tokens'),
	cachedTokens: countAt(counts, 'cached_input_tokens'),
	outputTokens: countAt(counts, 'output_tokens'),
});

/** Older releases have only this count. It is repeated, so the total so far is what names a reply. */
const tokenCountOf = (info: unknown) =>
	usageOf(`total ${JSON.stringify(valueAt(info, 'total_token_usage'))}`, valueAt(info, 'last_token_usage'));

class CodexInterpreter implements Interpreter {
	/** The last thing that was said or done, and whether an item told of it. A release may tell of it in both ways. */
	#last: {text: string; isItem: boolean} | undefined;
	/** The inputs of the model's calls that nothing has told the end of, by id. */
	readonly #calls = new Map<string | undefined, string>();

	constructor(private readonly memory: Memory, private readonly isNew: IsNew) {}

	startsAfresh(line: unknown): boolean {
		return textAt(line, 'type') !== 'event_msg' && this.#calls.size === 0;
	}

	interpret(line: unknown): Entry[] {
		const type = textAt(line, 'type');
		const payload = valueAt(line, 'payload');
		if (type === 'session_meta' || type === 'turn_context') {
			return [...folderEntry(textAt(payload, 'cwd')), ...modelEntry(textAt(payload, 'model'))];
		}

		if (type === 'token_usage_record') {
			this.memory.hasUsageRecords = true;
			return usageOf(textAt(payload, 'response_id'), valueAt(payload, 'usage'));
		}

		if (type === 'response_item' && !this.memory.hasItems) {
			return this.#fromModel(payload);
		}

		return type === 'event_msg' ? this.#fromEvent(payload) : [];
	}

	#fromModel(item: unknown): Entry[] {
		const id = textAt(item, 'call_id');
		const [input, earlier] = [inputOf(item), this.#calls.get(id)];
		if (input !== undefined) {
			this.#calls.set(id, input);
			return [];
		}

		this.#calls.delete(id);
		return earlier === undefined ? [] : entriesOfCall(earlier, textAt(item, 'output') ?? '');
	}

	#fromEvent(event: unknown): Entry[] {
		const type = textAt(event, 'type');
		if (type === 'token_count') {
			return this.memory.hasUsageRecords ? [] : tokenCountOf(valueAt(event, 'info'));
		}

		if (type === 'task_complete' || type === 'turn_aborted') {
			this.#calls.clear();
			return endEntry();
		}

		if (type !== 'item_completed') {
			const entries = eventReaders.get(type)?.(event);
			if (entries) {
				this.#calls.delete(textAt(event, 'call_id'));
			}

			return this.#once(entries, false);
		}

		this.memory.hasItems = true;
		this.#calls.clear();
		const item = valueAt(event, 'item');
		const id = textAt(item, 'id');
		const isNew = this.isNew(id === undefined ? undefined : `${textAt(event, 'turn_id') ?? ''} ${id}`);
		return isNew ? this.#once(itemReaders.get(textAt(item, 'type'))?.(item), true) : [];
	}

	#once(entries: Entry[] | undefined, isItem: boolean): Entry[] {
		if (!entries) {
			return [];
		}

		const text = JSON.stringify(entries[0]) ?? '';
		const isRepeat = this.#last?.text === text && this.#last.isItem !== isItem;
		this.#last = isRepeat ? undefined : {text, isItem};
		return isRepeat ? [] : entries;
	}
}

export const createInterpreter = (memory: Memory, isNew = trackSeenIds()): Interpreter =>
	new CodexInterpreter(memory, isNew);
