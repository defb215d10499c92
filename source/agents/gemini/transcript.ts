// Turns the lines of Gemini's transcript into entries.
import type {
	Entry, FileEdit, Memory, Setback,
} from '../adapter.js';
import {
	editEntry, endEntry, modelEntry, patchEdit, replacement, sumOf, textEntry, toolEntry, usageEntry, wholeFile,
} from '../transcripts/entries.js';
import {
	contentAt, countAt, listAt, textAt, textParts, valueAt,
} from '../transcripts/json-fields.js';
import type {Interpreter} from '../transcripts/merge.js';
import {type IsNew, trackSeenIds} from '../transcripts/repeats.js';

/** Gemini can join what a hook printed to the front of the prompt. */
function withoutHookContext(text: string): string {
	if (!text.startsWith('<hook_context>')) {
		return text;
	}

	const closingTag = '</hook_context>';
	const end = text.indexOf(closingTag);
	return end === -1 ? '' : text.slice(end + closingTag.length).trimStart();
}

function promptOf(line: unknown): Entry[] {
	const content = valueAt(line, 'displayContent') ?? valueAt(line, 'content');
	const isToolResult = listAt(content).some(part => valueAt(part, 'functionResponse') !== undefined);
	if (isToolResult) {
		return [];
	}

	const parts = textParts(content).map(text => withoutHookContext(text));
	// The files that a prompt names with `@` follow it.
	const filesStart = parts.findIndex(text => text.trimStart().startsWith('--- Content from referenced files ---'));
	const beforeFiles = filesStart === -1 ? parts : parts.slice(0, filesStart);
	return textEntry('prompt', beforeFiles.filter(text => !/^\s*<(?:session_context|state_snapshot)>/u.test(text)));
}

function answerOf(line: unknown): Entry[] {
	const content = valueAt(line, 'content');
	const spoken = Array.isArray(content) ? content.filter(part => valueAt(part, 'thought') !== true) : content;
	return textEntry('answer', textParts(spoken));
}

const setbacks = new Map<string | undefined, Setback>([['cancelled', 'refused'], ['error', 'failed']]);

function setbackOf(call: unknown): Setback | undefined {
	const isDenied = /denied by policy|not (?:allowed|registered)/iu.test(textAt(call, 'resultDisplay') ?? '');
	const setback = setbacks.get(textAt(call, 'status'));
	return setback && isDenied ? 'refused' : setback;
}

function editOf(call: unknown): FileEdit | undefined {
	const [shown, given] = [valueAt(call, 'resultDisplay'), valueAt(call, 'args')];
	// The user may change the file in an editor before they accept it, and then only the arguments are the agent's.
	const wasModified = Boolean(countAt(shown, 'diffStat', 'user_added_lines'));
	const before = valueAt(shown, 'isNewFile') === true ? null : contentAt(shown, 'originalContent');
	const exact = before === undefined
		? patchEdit(textAt(shown, 'fileDiff'))
		: wholeFile(before, contentAt(shown, 'newContent'));
	const asked = wholeFile(before, contentAt(given, 'content'))
		?? replacement(contentAt(given, 'old_string'), contentAt(given, 'new_string'));
	return wasModified ? undefined : exact ?? asked;
}

function toolCallOf(call: unknown): Entry[] {
	const name = textAt(call, 'name');
	const file = textAt(call, 'args', 'file_path');
	const writes = name === 'write_file' || name === 'replace';
	const hasEdited = writes && textAt(call, 'status') === 'success';
	return [
		...toolEntry(name, {
			reads: name === 'read_file' ? [file] : [],
			writes: writes ? [file] : [],
			command: name === 'run_shell_command' ? textAt(call, 'args', 'command') : undefined,
			setback: setbackOf(call),
		}),
		...(hasEdited ? editEntry(textAt(call, 'resultDisplay', 'filePath') ?? file, editOf(call)) : []),
	];
}

function usageOf(line: unknown, id: string): Entry[] {
	const tokens = (name: string) => countAt(line, 'tokens', name);
	return usageEntry(id, {
		inputTokens: sumOf(tokens('input'), tokens('tool')),
		cachedTokens: tokens('cached'),
		outputTokens: sumOf(tokens('output'), tokens('thoughts')),
	});
}

const unfinishedStates = new Set(['pending', 'validating', 'scheduled', 'awaiting_approval', 'executing']);

/** A message is written again, under the same id, each time that it gains a tool call or a result. */
class GeminiInterpreter implements Interpreter {
	/** The calls of the last message that have no result yet, by id. */
	readonly #waiting = new Map<string, unknown>();
	#message: string | undefined;

	constructor(private readonly isNew: IsNew) {}

	startsAfresh(line: unknown): boolean {
		const id = textAt(line, 'id');
		return id !== undefined && id !== this.#message && this.#waiting.size === 0;
	}

	unfinished(): Entry[] {
		const entries = [...this.#waiting.values()].flatMap(call => toolCallOf(call));
		this.#waiting.clear();
		return entries;
	}

	interpret(line: unknown): Entry[] {
		const type = textAt(line, 'type');
		const id = textAt(line, 'id');
		if (id === undefined || (type !== 'user' && type !== 'gemini')) {
			return [];
		}

		const unanswered = id === this.#message ? [] : this.unfinished();
		this.#message = id;
		const text = type === 'user' ? promptOf(line) : answerOf(line);
		const calls = listAt(line, 'toolCalls');
		return [
			...unanswered,
			...modelEntry(textAt(line, 'model')),
			...(text.length > 0 && this.isNew(id) ? text : []),
			...calls.flatMap((call, index) => this.#entriesOfCall(`${id} ${textAt(call, 'id') ?? index}`, call)),
			...usageOf(line, id),
			...endEntry(type === 'gemini' && text.length > 0 && calls.length === 0),
		];
	}

	#entriesOfCall(id: string, call: unknown): Entry[] {
		if (unfinishedStates.has(textAt(call, 'status') ?? '')) {
			this.#waiting.set(id, call);
			return [];
		}

		this.#waiting.delete(id);
		// A call has a time of its own, which is when it ended.
		const time = Date.parse(textAt(call, 'timestamp') ?? '');
		const when: Entry[] = Number.isNaN(time) ? [] : [{kind: 'time', time}];
		return this.isNew(id) ? [...when, ...toolCallOf(call)] : [];
	}
}

export const createInterpreter = (_memory: Memory, isNew = trackSeenIds()): Interpreter => new GeminiInterpreter(isNew);
