// Aider's history is Markdown. Prompts start with `####` and Aider's own messages with `>`. Both end in two spaces,
// which tells them from the headings and quotations in an answer.
import path from 'node:path';
import type {AgentRun, Entry} from '../adapter.js';
import {
	modelEntry, textEntry, toolEntry, usageEntry,
} from '../transcripts/entries.js';
import {amountAt, countAt, textAt} from '../transcripts/json-fields.js';
import {readJsonLines, readLines} from '../transcripts/json-lines.js';

const promptStart = '#### ';
const messageStart = '> ';
const lineEnd = '  ';

/** Once a prompt or an answer is this long, its further lines are left out. */
const maxTextLength = 1024 * 1024;

function historyText(entry: Entry): string {
	if (entry.kind === 'prompt') {
		const lines = entry.text.split('\n').map(line => `${promptStart}${line}${lineEnd}\n`);
		return `\n${lines.join('')}`;
	}

	return entry.kind === 'answer' ? `\n${entry.text}\n\n` : '';
}

/** A conversation in the form that `--restore-chat-history` reads. */
export const chatHistory = (entries: readonly Entry[]) => entries.map(entry => historyText(entry)).join('');

function fromUser(text: string): Entry[] {
	const shellCommand = /^(?:!|\/run |\/test |\/(?=git ))(.+)/su.exec(text)?.[1];
	if (shellCommand !== undefined) {
		return toolEntry('run', {command: shellCommand.trim()});
	}

	// `/ask QUESTION` and its like are logged a second time without the command, so no prompt is lost here.
	const isSlashCommand = /^\/[\w-]+(?:\s|$)/u.test(text);
	const isConfirmation = /\[(?:Yes|No)\]: \w+$/u.test(text);
	return isSlashCommand || isConfirmation || text === '<blank>' ? [] : textEntry('prompt', [text]);
}

/** Aider may print a relative path, so only the file's name and its folder's are compared. */
const isContextFile = (file: string, contextFile = '') =>
	file.endsWith(path.join(...contextFile.split(path.sep).slice(-2)));

function fromAider(message: string, contextFile: string | undefined): Entry[] {
	const edited = /^Applied edit to (.+)/u.exec(message)?.[1];
	if (edited !== undefined) {
		return toolEntry('edit', {writes: [edited]});
	}

	const added = /^Added (.+) to (?:the chat|read-only files)/u.exec(message)?.[1];
	if (added !== undefined) {
		return isContextFile(added, contextFile) ? [] : toolEntry('add', {reads: [added]});
	}

	const command = /^Running (.+)/u.exec(message)?.[1];
	if (command !== undefined) {
		return toolEntry('run', {command});
	}

	return modelEntry(/^(?:Main model|Model): (\S+) with /u.exec(message)?.[1]);
}

type Speaker = 'user' | 'model' | 'aider';

function speakerOf(line: string, previousLine: string, previousSpeaker: Speaker): Speaker {
	if (line.startsWith(promptStart) && line.endsWith(lineEnd)) {
		return 'user';
	}

	if (/^(?:> Tokens: |# aider chat started at )/u.test(line) || (line.startsWith('>') && line.endsWith(lineEnd))) {
		return 'aider';
	}

	// An answer follows an empty line. Anything else is a further line of one of Aider's messages.
	return previousSpeaker === 'model' || previousLine === '' ? 'model' : 'aider';
}

async function * readChat(file: string, offset: number, contextFile: string | undefined): AsyncGenerator<Entry> {
	let speaker: Speaker = 'aider';
	let text = '';
	let previousLine = '';
	const entriesOfText = () => speaker === 'user' ? fromUser(text.trim()) : textEntry('answer', [text.trim()]);
	for await (const line of readLines(file, offset)) {
		const nextSpeaker = speakerOf(line, previousLine, speaker);
		if (nextSpeaker !== speaker) {
			yield * entriesOfText();
			text = '';
		}

		speaker = nextSpeaker;
		previousLine = line;
		if (speaker === 'aider') {
			const message = line.startsWith(messageStart) ? line.slice(messageStart.length).trim() : '';
			yield * fromAider(message, contextFile);
		} else if (text.length < maxTextLength) {
			const content = speaker === 'user' ? line.slice(promptStart.length, -lineEnd.length) : line;
			text += `${content}\n`;
		}
	}

	yield * entriesOfText();
}

/** The history's own token counts are rounded. Those in the event log are exact, but do not say how much was cached. */
async function * readUsage(file: string, offset: number): AsyncGenerator<Entry> {
	let replies = 0;
	for await (const line of readJsonLines(file, offset)) {
		if (textAt(line, 'event') === 'message_send') {
			replies++;
			yield * usageEntry(`reply ${replies}`, {
				inputTokens: countAt(line, 'properties', 'prompt_tokens'),
				outputTokens: countAt(line, 'properties', 'completion_tokens'),
				costUsd: amountAt(line, 'properties', 'cost'),
			});
		}
	}
}

export async function * readAider({notes}: AgentRun): AsyncGenerator<Entry> {
	if (notes.chat === undefined || notes.events === undefined) {
		return;
	}

	// The conversation is named only once something has been said in it.
	let isFirst = true;
	for await (const entry of readChat(notes.chat, Number(notes.chatOffset), notes.context)) {
		if (isFirst && notes.conversation !== undefined) {
			yield {kind: 'conversation', id: notes.conversation};
		}

		isFirst = false;
		yield entry;
	}

	yield * readUsage(notes.events, Number(notes.eventsOffset));
}
