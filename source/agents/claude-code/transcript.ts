// Turns the lines of Claude Code's transcript into entries.
import type {Entry, Memory} from '../adapter.js';
import {
	countsForSubagent, endEntry, folderEntry, modelEntry, sumOf, textEntry, usageEntry,
} from '../transcripts/entries.js';
import {
	amountAt, countAt, listAt, textAt, textParts, valueAt,
} from '../transcripts/json-fields.js';
import type {Interpreter} from '../transcripts/merge.js';
import {type IsNew, trackSeenIds} from '../transcripts/repeats.js';
import {entriesOfCall} from './tool-calls.js';

const injectedTags = [
	'command-(?:name|message|args)',
	'local-command-[a-z]+',
	'bash-(?:input|stdout|stderr)',
	'system-reminder',
	'task-notification',
	'teammate-message',
	'ide_[a-z_]+',
	'user-prompt-submit-hook',
].join('|');

/** Text that Claude Code puts in the user's messages, and that nobody typed as a prompt. */
const injectedText = new RegExp(String.raw`^\s*(?:<(?:${injectedTags})[ >]|\[Request interrupted by user)`, 'u');

const isFromPerson = (message: unknown) =>
	valueAt(message, 'isMeta') !== true && (textAt(message, 'origin', 'kind') ?? 'human') === 'human';

/** A prompt that was typed while the agent was at work. */
const isQueuedPrompt = (attachment: unknown) =>
	textAt(attachment, 'type') === 'queued_command'
	&& textAt(attachment, 'commandMode') === 'prompt'
	&& isFromPerson(attachment);

const isToolCall = (block: unknown) => ['tool_use', 'server_tool_use'].includes(textAt(block, 'type') ?? '');

const promptOf = (content: unknown) => textEntry('prompt', textParts(content).filter(text => !injectedText.test(text)));

function slashCommandOf(content: unknown): string | undefined {
	const [text = ''] = textParts(content);
	const inside = (tag: string) => text.split(`<${tag}>`, 2)[1]?.split(`</${tag}>`, 1)[0];
	const name = text.startsWith('<command-') ? inside('command-name') : undefined;
	return name === undefined ? undefined : `${name} ${inside('command-args') ?? ''}`.trim();
}

/** Each block of a reply has a line of its own, which repeats the count for the whole reply. */
function usageOf(message: unknown): Entry[] {
	const tokens = (name: string) => countAt(message, 'usage', name);
	const cachedTokens = tokens('cache_read_input_tokens');
	return usageEntry(textAt(message, 'id'), {
		// `input_tokens` leaves out both kinds of cached input.
		inputTokens: sumOf(tokens('input_tokens'), cachedTokens, tokens('cache_creation_input_tokens')),
		cachedTokens,
		outputTokens: tokens('output_tokens'),
	});
}

/** What a person typed into a permission dialog: with a no it has a field, and with a yes it follows the result. */
const feedbackOf = (line: unknown) => promptOf(textAt(line, 'userFeedback') ?? valueAt(line, 'message', 'content'));

const isInterruption = (content: unknown) => textParts(content).some(text => text.startsWith('[Request interrupted'));

class ClaudeInterpreter implements Interpreter {
	/** A tool call waits here for its result, which says whether it did anything. */
	readonly #calls = new Map<string | undefined, unknown>();
	#reply: string | undefined;
	/** A slash command is a prompt only if it sets the model to work, as a skill does and /clear does not. */
	#command: string | undefined;

	constructor(private readonly memory: Memory, private readonly isNew: IsNew) {}

	startsAfresh(): boolean {
		return this.#calls.size === 0 && this.#command === undefined;
	}

	unfinished(): Entry[] {
		const entries = [...this.#calls.values()].flatMap(call => entriesOfCall(call));
		this.#calls.clear();
		return entries;
	}

	interpret(line: unknown): Entry[] {
		// A fork begins with a copy of its parent's lines.
		if (!this.isNew(textAt(line, 'uuid'))) {
			return [];
		}

		const entries = [...this.#folderChange(line), ...this.#entriesOf(line)];
		if (valueAt(line, 'forkedFrom') !== undefined) {
			return entries.filter(({kind}) => kind !== 'edit' && kind !== 'usage');
		}

		return valueAt(line, 'isSidechain') === true ? entries.filter(entry => countsForSubagent(entry)) : entries;
	}

	#folderChange(line: unknown): Entry[] {
		const folder = textAt(line, 'cwd');
		if (folder === undefined || folder === this.memory.folder) {
			return [];
		}

		this.memory.folder = folder;
		return folderEntry(folder);
	}

	#entriesOf(line: unknown): Entry[] {
		const type = textAt(line, 'type');
		if (type === 'user') {
			return this.#fromUser(line);
		}

		if (type === 'assistant') {
			return this.#fromModel(valueAt(line, 'message'));
		}

		if (type === 'cost-state') {
			return this.#cost(amountAt(line, 'totalCostUSD') ?? 0);
		}

		if (textAt(line, 'subtype') === 'local_command') {
			this.#command = undefined;
			return [];
		}

		const attachment = valueAt(line, 'attachment');
		return isQueuedPrompt(attachment) ? promptOf(valueAt(attachment, 'prompt')) : [];
	}

	/** The total runs on over every time that the conversation was resumed. */
	#cost(total: number): Entry[] {
		const costUsd = total - Number(this.memory.cost ?? 0);
		this.memory.cost = total;
		return costUsd > 0 ? usageEntry(`cost ${total}`, {costUsd}) : [];
	}

	#fromUser(line: unknown): Entry[] {
		const content = valueAt(line, 'message', 'content');
		const results = listAt(content).filter(block => textAt(block, 'type') === 'tool_result');
		if (results.length > 0) {
			const entries = results.flatMap(result => this.#finishCall(result, line));
			return [...entries, ...(isFromPerson(line) ? feedbackOf(line) : [])];
		}

		if (!isFromPerson(line) || valueAt(line, 'isCompactSummary') === true) {
			return [];
		}

		this.#command = slashCommandOf(content);
		return [...this.unfinished(), ...promptOf(content), ...endEntry(isInterruption(content))];
	}

	#finishCall(result: unknown, line: unknown): Entry[] {
		const id = textAt(result, 'tool_use_id');
		const call = this.#calls.get(id);
		this.#calls.delete(id);
		return entriesOfCall(call, {result, line});
	}

	#fromModel(message: unknown): Entry[] {
		const commandAsPrompt = textEntry('prompt', [this.#command]);
		this.#command = undefined;
		const model = textAt(message, 'model');
		// Claude Code itself writes these, for errors and interruptions.
		if (model === '<synthetic>') {
			return endEntry();
		}

		const unanswered = textAt(message, 'id') === this.#reply ? [] : this.unfinished();
		this.#reply = textAt(message, 'id');
		const content = valueAt(message, 'content');
		const calls = listAt(content).filter(block => isToolCall(block) && this.isNew(textAt(block, 'id')));
		for (const call of calls) {
			this.#calls.set(textAt(call, 'id') ?? String(this.#calls.size), call);
		}

		return [
			...unanswered,
			...commandAsPrompt,
			...modelEntry(model),
			...textEntry('answer', textParts(content)),
			...usageOf(message),
			...endEntry(textAt(message, 'stop_reason') === 'end_turn'),
		];
	}
}

export const createInterpreter = (memory: Memory, isNew = trackSeenIds()): Interpreter =>
	new ClaudeInterpreter(memory, isNew);
