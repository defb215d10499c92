// Boils a transcript of any length down to what is stored, in bounded memory.
import path from 'node:path';
import type {Entry} from '../../agents/adapter.js';
import type {Conversation, Usage} from '../../store/records/event-data.js';
import {addUsage} from '../../store/records/fold-conversation.js';
import type {Line} from '../../store/refs/transcript.js';
import {isWithin} from '../../system/files/paths.js';
import {plainOutput} from '../../system/text/printable.js';

/** Limits on the stored transcript. Lengths are in characters. */
const transcriptLimits = {
	textLength: 20_000,
	commandLength: 2000,
	nameLength: 200,
	pathLength: 1000,
	filesPerTool: 50,
	prompts: 2000,
	/** Of the lines besides prompts, this much is kept from the start and as much again from the end. */
	halfLength: 1024 * 1024,
};

/** The shared record holds less than the transcript. */
const recordLimits = {
	allPromptsLength: 100_000,
	/** However many prompts there are, each may be this long. */
	minPromptLength: 200,
	answerLength: 4000,
	commandLength: 300,
	files: 500,
	commands: 100,
	refusedTools: 10,
};

/** A cut never ends within a word, where it could leave half a secret that no rule knows. */
function cut(text: string, limit: number): string {
	if (text.length <= limit) {
		return text;
	}

	const lastSpace = Math.max(0, ...[' ', '\n', '\t'].map(space => text.lastIndexOf(space, limit)));
	return `${text.slice(0, lastSpace)} …`;
}

function shortPlainText(text: string, limit: number): string {
	const plain = plainOutput(cut(text, limit).replaceAll(/\r\n?/gu, '\n')).trim();
	// A slice of a string keeps all of the original in memory, so the result is copied.
	return structuredClone(plain);
}

/** A count of tokens that is negative, fractional or absurdly large is taken as not known. */
function validCount(amount: number | undefined): number | undefined {
	const isValid = amount !== undefined && Number.isInteger(amount) && amount >= 0 && amount < 2 ** 32;
	return isValid ? amount : undefined;
}

function addUpToLimit(set: Set<string>, items: readonly string[], limit: number): void {
	const room = Math.max(limit - set.size, 0);
	for (const item of items.slice(0, room)) {
		set.add(item);
	}
}

const lengthOf = (line: Line) => JSON.stringify(line).length;

/** The start and the end of a conversation. From the middle of a long one, only the prompts stay. */
class KeptLines {
	readonly #start: Line[] = [];
	readonly #end: Line[] = [];
	#startLength = 0;
	#endLength = 0;
	#omitted = 0;

	get all(): Line[] {
		const gap: Line[] = this.#omitted > 0 ? [{kind: 'gap', count: this.#omitted}] : [];
		return [...this.#start, ...gap, ...this.#end];
	}

	add(line: Line): void {
		if (this.#startLength < transcriptLimits.halfLength) {
			this.#start.push(line);
			this.#startLength += lengthOf(line);
			return;
		}

		this.#end.push(line);
		this.#endLength += lengthOf(line);
		while (this.#endLength > transcriptLimits.halfLength) {
			this.#dropOldestOfEnd();
		}
	}

	#dropOldestOfEnd(): void {
		const oldest = this.#end.shift();
		if (!oldest) {
			throw new Error('The end of a conversation is over its limit, yet has no lines.');
		}

		this.#endLength -= lengthOf(oldest);
		if (oldest.kind === 'prompt') {
			this.#start.push({...oldest, text: cut(oldest.text, transcriptLimits.commandLength)});
		} else {
			this.#omitted++;
		}
	}
}

export class Digest {
	readonly #conversations = new Set<string>();
	readonly #usage = new Map<string, Usage>();
	readonly #prompts: string[] = [];
	/** The last answer to each prompt. */
	readonly #answers: Array<string | undefined> = [];
	readonly #reads = new Set<string>();
	readonly #writes = new Set<string>();
	readonly #commands = new Set<string>();
	readonly #refusedTools = new Set<string>();
	readonly #lines = new KeptLines();
	#toolCalls = 0;
	#model: string | undefined;
	#answer: string | undefined;

	constructor(public place: {root: string; directory: string}) {}

	/** In order of last mention. */
	get conversations(): string[] {
		return [...this.#conversations];
	}

	get lines(): Line[] {
		return this.#lines.all;
	}

	get summary(): Omit<Conversation, 'agent' | 'part'> {
		const evenShare = Math.floor(recordLimits.allPromptsLength / Math.max(this.#prompts.length, 1));
		const promptLength = Math.max(recordLimits.minPromptLength, evenShare);
		const answerLength = Math.min(promptLength, recordLimits.answerLength);
		const turns = this.#answers.map(text => ({answer: text && cut(text, answerLength)}));
		let usage: Usage | undefined;
		for (const part of this.#usage.values()) {
			usage = addUsage(usage, part);
		}

		return {
			conversation: this.conversations.at(-1),
			model: this.#model,
			prompts: this.#prompts.map(prompt => cut(prompt, promptLength)),
			answer: this.#answer === undefined ? undefined : cut(this.#answer, recordLimits.answerLength),
			turns: turns.length > 1 ? turns : undefined,
			usage,
			toolCalls: this.#toolCalls,
			...(this.#refusedTools.size > 0 && {refusedTools: [...this.#refusedTools]}),
			filesRead: [...this.#reads],
			filesWritten: [...this.#writes],
			commands: [...this.#commands],
		};
	}

	add(entry: Entry): void {
		switch (entry.kind) {
			case 'conversation': {
				this.#conversations.delete(entry.id);
				this.#conversations.add(entry.id.slice(0, transcriptLimits.nameLength));
				break;
			}

			case 'model': {
				this.#model = shortPlainText(entry.name, transcriptLimits.nameLength);
				break;
			}

			case 'usage': {
				this.#usage.set(entry.key, {
					inputTokens: validCount(entry.usage.inputTokens),
					cachedTokens: validCount(entry.usage.cachedTokens),
					outputTokens: validCount(entry.usage.outputTokens),
					costUsd: entry.usage.costUsd,
				});
				break;
			}

			case 'prompt': {
				if (this.#prompts.length < transcriptLimits.prompts) {
					const text = shortPlainText(entry.text, transcriptLimits.textLength);
					this.#prompts.push(text);
					this.#answers.push(undefined);
					this.#lines.add({kind: 'prompt', text});
				}

				break;
			}

			case 'answer': {
				this.#answer = shortPlainText(entry.text, transcriptLimits.textLength);
				this.#answers.fill(cut(this.#answer, recordLimits.answerLength), -1);
				this.#lines.add({kind: 'answer', text: this.#answer});
				break;
			}

			case 'tool': {
				this.#addTool(entry);
				break;
			}

			// These are for timeline.ts.
			case 'edit':
			case 'folder':
			case 'time':
			case 'end':
		}
	}

	#addTool({name, reads = [], writes = [], command, setback}: Extract<Entry, {kind: 'tool'}>): void {
		const line = {
			kind: 'tool' as const,
			name: shortPlainText(name, transcriptLimits.nameLength),
			reads: setback ? [] : this.#storedPaths(reads),
			writes: setback ? [] : this.#storedPaths(writes),
			...(setback && {setback, meant: this.#storedPaths([...reads, ...writes])}),
			command: command ? shortPlainText(command, transcriptLimits.commandLength) : command,
		};
		this.#toolCalls++;
		addUpToLimit(this.#reads, line.reads, recordLimits.files);
		addUpToLimit(this.#writes, line.writes, recordLimits.files);
		if (setback === 'refused') {
			addUpToLimit(this.#refusedTools, [line.name], recordLimits.refusedTools);
		} else if (line.command) {
			addUpToLimit(this.#commands, [cut(line.command, recordLimits.commandLength)], recordLimits.commands);
		}

		this.#lines.add(line);
	}

	/** Relative to the top of the checkout for files inside it, and absolute for others. */
	#storedPaths(files: readonly string[]): string[] {
		const {root, directory} = this.place;
		return files.slice(0, transcriptLimits.filesPerTool).map(file => {
			const absolute = path.resolve(directory, shortPlainText(file, transcriptLimits.pathLength));
			return isWithin(absolute, root) ? path.relative(root, absolute) || '.' : absolute;
		});
	}
}
