// An adapter made from settings. Placeholders stand for whole arguments, so no text ever passes through a shell.
import {randomUUID} from 'node:crypto';
import path from 'node:path';
import type {CustomAdapter} from '../../config/adapter-schema.js';
import {usageFailure} from '../../system/failure.js';
import {writeAtomically} from '../../system/files/write.js';
import type {Adapter, Entry} from '../adapter.js';
import {reading} from '../command-line.js';
import {
	modelNamed, said, tokensUsed, toolCall,
} from '../transcripts/entries.js';
import {
	countAt, listAt, readJsonLines, textAt,
} from '../transcripts/json-lines.js';

type Template = readonly string[];

const isPlaceholder = (word: string) => /^\{[A-Za-z]+\}$/u.test(word);

/** The words before and after the user's flags. Without `{flags}`, those follow the program and its subcommands. */
function aroundFlags(template: Template): [Template, Template] {
	const marked = template.indexOf('{flags}');
	const place = marked === -1 ? template.findIndex(word => word.startsWith('-') || isPlaceholder(word)) : marked;
	return place === -1 ? [template, []] : [template.slice(0, place), template.slice(place).filter(word => word !== '{flags}')];
}

function fill(template: Template, flags: readonly string[], values: Record<string, string>): string[] {
	const [head, tail] = aroundFlags(template);
	const filled = (words: Template) => words.map((word, index) => {
		const value = isPlaceholder(word) ? values[word] : undefined;
		// The space keeps text from being taken for an option by the agent, or for a placeholder by `prepare`.
		return value !== undefined && (isPlaceholder(value) || (value.startsWith('-') && words[index - 1] !== '--')) ? ` ${value}` : value ?? word;
	});
	return [...filled(head), ...flags, ...filled(tail)];
}

/** Undoes `fill`, if the command has the template's shape. */
function match(template: Template, command: readonly string[]): {flags: string[]; values: Map<string, string>} | undefined {
	const [head, tail] = aroundFlags(template);
	const end = command.length - tail.length;
	const flags = command.slice(head.length, end);
	const given = [...command.slice(0, head.length), ...command.slice(end)];
	const pairs = [...head, ...tail].map((word, index) => [word, given[index] ?? ''] as const);
	const fits = pairs.every(([word, value], index) => isPlaceholder(word) ? !value.startsWith('-') || given[index - 1] === '--' : index === 0 || word === value);
	// In `agent --model big`, the last word is no prompt.
	const mayBeValue = isPlaceholder(tail[0] ?? '') && /^-[^=]*$/u.test(flags.at(-1) ?? '');
	return end >= head.length && fits && !mayBeValue ? {flags, values: new Map(pairs)} : undefined;
}

function entriesOf(line: unknown, number: number): Entry[] {
	const kind = textAt(line, 'kind') ?? '';
	const files = (key: string) => listAt(line, key).map(file => textAt(file));
	const tokens = (name: string) => countAt(line, 'usage', name);
	const id = textAt(line, 'id');
	switch (kind) {
		case 'conversation': {
			return id === undefined ? [] : [{kind, id}];
		}

		case 'model': {
			return modelNamed(textAt(line, 'name'));
		}

		case 'prompt':
		case 'answer': {
			return said(kind, [textAt(line, 'text')]);
		}

		case 'tool': {
			return toolCall(textAt(line, 'name'), {reads: files('reads'), writes: files('writes'), command: textAt(line, 'command')});
		}

		case 'usage': {
			return tokensUsed(textAt(line, 'key') ?? `line ${number}`, {inputTokens: tokens('inputTokens'), cachedTokens: tokens('cachedTokens'), outputTokens: tokens('outputTokens')});
		}

		default: {
			return [];
		}
	}
}

const transcriptIn = (scratch: string) => path.join(scratch, 'transcript.jsonl');

export function customAdapter(name: string, {commands, headless, resume, passThrough}: CustomAdapter): Adapter {
	const [program = name, ...others] = commands ?? [];
	const matchAny = (command: readonly string[]) => (resume && match(resume, command)) ?? match(headless, command);
	return {
		name,
		commands: [{name: program}, ...others.map(name => ({name}))],
		passThrough: {flags: passThrough?.flags ?? ['-h', '--help', '--version'], subcommands: passThrough?.subcommands ?? [], valueFlags: passThrough?.valueFlags ?? []},
		isVerified: false,
		markers: [],
		loads: [],

		readCommand: command => reading({prompt: matchAny(command)?.values.get('{prompt}')?.trimStart()}),
		start: ({prompt, flags}) => prompt === undefined ? [program, ...flags] : fill(headless, flags, {'{prompt}': prompt}),
		...(resume && {
			resume({conversation, prompt, flags, previous}) {
				if (prompt === undefined) {
					throw usageFailure(`The adapter ${name} resumes only with a prompt.`, 'Add --prompt TEXT.');
				}

				return fill(resume, [...matchAny(previous)?.flags ?? [], ...flags], {'{prompt}': prompt, '{conversation}': conversation});
			},
		}),
		prepare({command, scratch, contextFile, conversation: continued}) {
			const transcript = transcriptIn(scratch);
			writeAtomically(transcript, '');
			// We choose the id if the agent takes one from us, or can resume without. Otherwise its transcript has to name it.
			const conversation = continued ?? (command.includes('{conversation}') || resume?.includes('{conversation}') === false ? randomUUID() : undefined);
			const values = new Map([['{contextFile}', contextFile], ['{transcriptFile}', transcript], ['{conversation}', conversation]]);
			return {
				command: command.map(word => values.get(word) ?? word),
				environment: {AIT_TRANSCRIPT_FILE: transcript},
				notes: conversation === undefined ? undefined : {conversation},
			};
		},
		async * read({scratch, notes}) {
			if (notes.conversation !== undefined) {
				yield {kind: 'conversation', id: notes.conversation};
			}

			let number = 0;
			for await (const line of readJsonLines(transcriptIn(scratch))) {
				yield * entriesOf(line, ++number);
			}
		},
	};
}
