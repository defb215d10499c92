import {openAttempt} from '../attempts/project.js';
import {conversationLines, recordedLines} from '../report/conversation.js';
import type {Style} from '../report/style.js';
import {readConversation, readOutput, type Line} from '../store/transcript.js';
import {printable} from '../system/text.js';
import {defineCommand} from './framework/command.js';

const tailLength = 12;

/** An agent's own screen repeats the conversation, so only its end is shown, where an error would be. */
function logLines(conversation: readonly Line[], printed: string, style: Style): string[] {
	const lines = printed === '' ? [] : printable(printed).replace(/\n$/u, '').split('\n');
	if (conversation.length === 0) {
		return lines;
	}

	const tail = lines.filter(line => line.trim() !== '');
	const title = tail.length > tailLength ? `Output, last ${tailLength} lines (--output shows all)` : 'Output';
	return [...conversationLines(conversation, style), ...(tail.length > 0 ? ['', style('bold', title), ...tail.slice(-tailLength).map(line => `  ${line}`)] : [])];
}

export default defineCommand({
	summary: 'Print an attempt\'s conversation, and what its command printed',
	usage: '[ID] [--output]',
	description: 'All of it is plain text, with secrets redacted. Of a long output, the first 512 KB and at least the last 500 KB are kept.',
	flags: {output: {description: 'Print only the command\'s output, in full'}},
	operands: [0, 1],
	examples: ['git ait logs latest', 'git ait logs 7f3kq2md --output | grep -i error'],
	async run({flags, operands: [id = 'latest'], output}) {
		const {project: {store}, attempt} = await openAttempt(id, output.note);
		const [text, stored] = await Promise.all([readOutput(store, attempt), readConversation(store, attempt)]);
		const conversation = text === undefined ? recordedLines(attempt) : stored;
		const lines = logLines(flags.output ? [] : conversation, text ?? '', output.style);
		output.result({id: attempt.id, output: text ?? null, conversation}, () => lines.join('\n'));
		if ((text === undefined || lines.length === 0) && output.format === 'text') {
			output.note(text === undefined ? `The output of ${attempt.shortId} is only in the clone that ran it.` : `${attempt.shortId} printed nothing.`);
		}

		return 0;
	},
});
