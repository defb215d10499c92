// Cursor's agent has no option for context. It joins its operands into one prompt, so the context is one more operand,
// after the user's.
import {Buffer} from 'node:buffer';
import type {Adapter, AgentLaunch, Prepared} from '../adapter.js';
import {maxArgumentBytes, withValue} from '../command-line.js';
import {textOfFile} from '../transcripts/locations.js';
import {
	parseCommand, passThrough, readCommand, resumeCommand, startCommand,
} from './command-line.js';
import {findUnprotected} from './permissions.js';
import {contextTag, noteOffsets, readCursor} from './transcript.js';

/** Returns the operand that gives Cursor the context, or only a hint if the context is too long. */
function handOverContext(contextFile: string): string[] {
	const context = textOfFile(contextFile)?.replaceAll('\0', '') ?? '';
	if (context === '') {
		return [];
	}

	const fits = Buffer.byteLength(context) < maxArgumentBytes;
	const text = fits ? context : 'First read the file named by $AIT_CONTEXT_FILE.';
	return [`\n\n<${contextTag}>\n${text}\n</${contextTag}>`];
}

function prepare(launch: AgentLaunch): Prepared {
	const {program, parsed, continueLast, continues, promptParts} = parseCommand(launch.command);
	const conversation = continues === 'last' ? launch.conversation : continues?.conversation;
	const words = parsed.flatMap(argument => {
		if (argument === continueLast && continues === 'last' && conversation !== undefined) {
			return withValue('--resume', conversation);
		}

		const endsPrompt = argument === promptParts.at(-1);
		return endsPrompt ? [...argument.words, ...handOverContext(launch.contextFile)] : argument.words;
	});

	const notes = noteOffsets(launch, conversation);
	if (conversation !== undefined) {
		notes.conversation = conversation;
	}

	return {command: [...program, ...words], notes};
}

export const cursor: Adapter = {
	name: 'cursor',
	commands: [{name: 'cursor-agent'}, {name: 'agent', proof: 'cursor-agent'}, {name: 'cursor', subcommand: 'agent'}],
	passThrough,
	isVerified: false,
	markers: ['CURSOR_AGENT'],
	conversationVariables: ['CURSOR_CONVERSATION_ID'],
	loads: ['AGENTS.md', 'CLAUDE.md', '.cursorrules', '.cursor/rules'],

	readCommand,
	start: startCommand,
	resume: resumeCommand,
	prepare,
	findUnprotected,
	read: readCursor,
	notesFor: conversation => ({only: conversation}),
};
