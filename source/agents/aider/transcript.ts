// Aider's history is Markdown. Prompts start with `####` and its own messages with `>`; both end in two spaces, which tells
// them from the headings and quotations in an answer.
import path from 'node:path';
import type {AgentRun, Entry} from '../adapter.js';
import {
	modelNamed, said, tokensUsed, toolCall,
} from '../transcripts/entries.js';
import {
	countAt, longestLine, readJsonLines, readLines, textAt,
} from '../transcripts/json-lines.js';

/** A conversation in the form that `--restore-chat-history` reads. */
export const chatHistory = (entries: readonly Entry[]) => entries.map(entry => {
	if (entry.kind === 'prompt') {
		return `\n${entry.text.split('\n').map(line => `#### ${line}  \n`).join('')}`;
	}

	return entry.kind === 'answer' ? `\n${entry.text}\n\n` : '';
}).join('');

/** `/ask QUESTION` and its like are logged a second time without the command. */
function typed(text: string): Entry[] {
	const command = /^(?:!|\/run |\/test |\/(?=git ))(.+)/su.exec(text)?.[1];
	if (command !== undefined) {
		return toolCall('run', {command: command.trim()});
	}

	return /^\/[\w-]+(?:\s|$)/u.test(text) || text === '<blank>' || /\[(?:Yes|No)\]: \w+$/u.test(text) ? [] : said('prompt', [text]);
}

function announced(text: string, contextFile = ''): Entry[] {
	const edited = /^Applied edit to (.+)/u.exec(text)?.[1];
	const added = /^Added (.+) to (?:the chat|read-only files)/u.exec(text)?.[1];
	const command = /^Running (.+)/u.exec(text)?.[1];
	const isOurs = added?.endsWith(path.join(...contextFile.split(path.sep).slice(-2)));
	return [
		...modelNamed(/^(?:Main model|Model): (\S+) with /u.exec(text)?.[1]),
		...(edited === undefined ? [] : toolCall('edit', {writes: [edited]})),
		...(added === undefined || isOurs ? [] : toolCall('add', {reads: [added]})),
		...(command === undefined ? [] : toolCall('run', {command})),
	];
}

type Voice = 'prompt' | 'answer' | 'aider';

function voiceOf(line: string, previous: string, current: Voice): Voice {
	if (line.startsWith('#### ') && line.endsWith('  ')) {
		return 'prompt';
	}

	if (/^(?:> Tokens: |# aider chat started at )/u.test(line) || (line.startsWith('>') && line.endsWith('  '))) {
		return 'aider';
	}

	// An answer follows an empty line. Anything else is a further line of one of Aider's messages.
	return current === 'answer' || previous === '' ? 'answer' : 'aider';
}

async function * readChat(file: string, offset: number, contextFile: string | undefined): AsyncGenerator<Entry> {
	let voice: Voice = 'aider';
	let text = '';
	let previous = '';
	const spoken = () => voice === 'prompt' ? typed(text.trim()) : said('answer', [text.trim()]);
	for await (const line of readLines(file, offset)) {
		const next = voiceOf(line, previous, voice);
		if (next !== voice) {
			yield * spoken();
			text = '';
		}

		voice = next;
		previous = line;
		if (voice === 'aider') {
			yield * announced(line.startsWith('> ') ? line.slice(2).trim() : '', contextFile);
		} else if (text.length < longestLine / 16) {
			text += `${voice === 'prompt' ? line.slice('#### '.length, -2) : line}\n`;
		}
	}

	yield * spoken();
}

export async function * readAider({notes}: AgentRun): AsyncGenerator<Entry> {
	if (notes.chat === undefined || notes.events === undefined) {
		return;
	}

	let {conversation} = notes;
	for await (const entry of readChat(notes.chat, Number(notes.chatOffset), notes.context)) {
		if (conversation !== undefined) {
			yield {kind: 'conversation', id: conversation};
			conversation = undefined;
		}

		yield entry;
	}

	// The history's own counts are rounded. These are exact, but do not say how much was cached.
	let replies = 0;
	for await (const line of readJsonLines(notes.events, Number(notes.eventsOffset))) {
		if (textAt(line, 'event') === 'message_send') {
			yield * tokensUsed(`reply ${++replies}`, {inputTokens: countAt(line, 'properties', 'prompt_tokens'), outputTokens: countAt(line, 'properties', 'completion_tokens')});
		}
	}
}
