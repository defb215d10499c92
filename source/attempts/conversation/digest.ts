// Boils a transcript of any length down to what is stored, in bounded memory.
import path from 'node:path';
import type {Entry} from '../../agents/adapter.js';
import type {Conversation, Usage} from '../../store/records/events.js';
import {addUsage} from '../../store/records/fold-conversation.js';
import type {Line} from '../../store/refs/transcript.js';
import {isWithin} from '../../system/files/paths.js';
import {plainOutput} from '../../system/text/printable.js';

const longestText = 20_000;
const longestCommand = 2000;
/** Of the lines besides prompts, this much is kept from the start and as much again from the end. */
const halfBudget = 1024 * 1024;
const maxPrompts = 2000;
/** The shared record holds less than the transcript. */
const recorded = {
	promptText: 100_000, answer: 4000, files: 500, commands: 100, command: 300,
};

/** A cut never ends within a word, where it could leave half a secret that no rule knows. */
function cut(text: string, limit: number): string {
	return text.length <= limit ? text : `${text.slice(0, Math.max(...[' ', '\n', '\t'].map(space => text.lastIndexOf(space, limit)), 0))} …`;
}

/** A slice of a string keeps all of it alive, so the result is copied. */
const tidy = (text: string, limit: number) => structuredClone(plainOutput(cut(text, limit).replaceAll(/\r\n?/gu, '\n')).trim());

/** A count that no record would take is not known. */
const whole = (amount: number | undefined) => amount !== undefined && Number.isInteger(amount) && amount >= 0 && amount < 2 ** 32 ? amount : undefined;

const sizeOf = (line: Line) => JSON.stringify(line).length;

export class Digest {
	readonly #conversations = new Set<string>();
	readonly #usage = new Map<string, Usage>();
	readonly #prompts: string[] = [];
	readonly #reads = new Set<string>();
	readonly #writes = new Set<string>();
	readonly #commands = new Set<string>();
	readonly #start: Line[] = [];
	readonly #end: Line[] = [];
	#startSize = 0;
	#endSize = 0;
	#omitted = 0;
	#toolCalls = 0;
	#model: string | undefined;
	#answer: string | undefined;

	constructor(private readonly place: {root: string; directory: string}) {}

	/** In order of last mention. */
	get conversations(): string[] {
		return [...this.#conversations];
	}

	get lines(): Line[] {
		return [...this.#start, ...(this.#omitted > 0 ? [{kind: 'gap' as const, count: this.#omitted}] : []), ...this.#end];
	}

	get summary(): Omit<Conversation, 'agent' | 'part'> {
		const share = Math.max(200, Math.floor(recorded.promptText / Math.max(this.#prompts.length, 1)));
		let usage: Usage | undefined;
		for (const part of this.#usage.values()) {
			usage = addUsage(usage, part);
		}

		return {
			conversation: this.conversations.at(-1),
			model: this.#model,
			prompts: this.#prompts.map(prompt => cut(prompt, share)),
			answer: this.#answer && cut(this.#answer, recorded.answer),
			usage,
			toolCalls: this.#toolCalls,
			filesRead: [...this.#reads],
			filesWritten: [...this.#writes],
			commands: [...this.#commands],
		};
	}

	add(entry: Entry): void {
		switch (entry.kind) {
			case 'conversation': {
				this.#conversations.delete(entry.id);
				this.#conversations.add(entry.id.slice(0, 200));
				break;
			}

			case 'model': {
				this.#model = tidy(entry.name, 200);
				break;
			}

			case 'usage': {
				const {inputTokens, cachedTokens, outputTokens} = entry.usage;
				this.#usage.set(entry.key, {inputTokens: whole(inputTokens), cachedTokens: whole(cachedTokens), outputTokens: whole(outputTokens)});
				break;
			}

			case 'prompt': {
				if (this.#prompts.length < maxPrompts) {
					this.#prompts.push(tidy(entry.text, longestText));
					this.#keep({kind: 'prompt', text: this.#prompts.at(-1)!});
				}

				break;
			}

			case 'answer': {
				this.#answer = tidy(entry.text, longestText);
				this.#keep({kind: 'answer', text: this.#answer});
				break;
			}

			case 'tool': {
				this.#addTool(entry);
				break;
			}
		}
	}

	#addTool({name, reads = [], writes = [], command}: Extract<Entry, {kind: 'tool'}>): void {
		const {root, directory} = this.place;
		const relative = (files: string[]) => files.slice(0, 50).map(file => path.resolve(directory, tidy(file, 1000))).map(file => isWithin(file, root) ? path.relative(root, file) || '.' : file);
		const line = {
			kind: 'tool' as const, name: tidy(name, 200), reads: relative(reads), writes: relative(writes), command: command && tidy(command, longestCommand),
		};
		const note = (set: Set<string>, items: string[], limit: number) => {
			for (const item of items.slice(0, Math.max(limit - set.size, 0))) {
				set.add(item);
			}
		};

		this.#toolCalls++;
		note(this.#reads, line.reads, recorded.files);
		note(this.#writes, line.writes, recorded.files);
		note(this.#commands, line.command ? [cut(line.command, recorded.command)] : [], recorded.commands);
		this.#keep(line);
	}

	/** From the middle of a long conversation, only the prompts stay. */
	#keep(line: Line): void {
		if (this.#startSize < halfBudget) {
			this.#start.push(line);
			this.#startSize += sizeOf(line);
			return;
		}

		this.#end.push(line);
		this.#endSize += sizeOf(line);
		while (this.#endSize > halfBudget) {
			const oldest = this.#end.shift()!;
			this.#endSize -= sizeOf(oldest);
			if (oldest.kind === 'prompt') {
				this.#start.push({...oldest, text: cut(oldest.text, longestCommand)});
			} else {
				this.#omitted++;
			}
		}
	}
}
