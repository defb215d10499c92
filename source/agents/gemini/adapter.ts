// Gemini has no hooks for a single call. It reads GEMINI.md in each folder that it is given, so it gets its context
// from a folder that holds only that file.
import path from 'node:path';
import {writeAtomically} from '../../system/files/write.js';
import type {Adapter, AgentLaunch, Prepared} from '../adapter.js';
import {programOf, replaceOption, withValue} from '../command-line.js';
import {textOfFile} from '../transcripts/locations.js';
import {
	continuedConversation, parseCommand, passThrough, readCommand, resumeCommand, startCommand,
} from './command-line.js';
import {hooks} from './hooks.js';
import {findUnprotected} from './policies.js';
import {findGemini, readGemini, transcriptElsewhere} from './transcript-files.js';
import {carryTrust} from './trust.js';

/** Returns the option that gives Gemini the context. */
function handOverContext({scratch, contextFile}: AgentLaunch): string[] {
	const context = textOfFile(contextFile) ?? '';
	const folder = path.join(scratch, 'gemini-context');
	// Gemini would split the path at a comma, and be given folders that nobody meant.
	if (context === '' || folder.includes(',')) {
		return [];
	}

	// It would also replace `@path` with the content of that file.
	writeAtomically(path.join(folder, 'GEMINI.md'), context.replaceAll(/(?<=^|\s)@/gu, String.raw`\@`));
	// It reads GEMINI.md in the folders above too, up to a `.git`. Those of the user's checkout are not this attempt's.
	writeAtomically(path.join(folder, '.git'), '');
	return ['--include-directories', folder];
}

/** The user's arguments, with any `--resume` changed so that it finds the right conversation from this folder. */
function argumentsOf(launch: AgentLaunch): string[] {
	const asTyped = launch.command.slice(1);
	const parsed = parseCommand(launch.command);
	const continues = continuedConversation(parsed);
	const conversation = continues === 'last' ? launch.conversation : continues?.conversation;
	if (conversation === undefined) {
		return asTyped;
	}

	// A conversation belongs to a folder. From any other it can only be imported.
	const file = transcriptElsewhere(launch, conversation);
	if (file !== undefined) {
		return replaceOption(parsed, '--resume', ['--session-file', file]);
	}

	return continues === 'last' ? replaceOption(parsed, '--resume', withValue('--resume', conversation)) : asTyped;
}

function prepare(launch: AgentLaunch): Prepared {
	const words = argumentsOf(launch);
	// Our option goes last, since it takes a list and could swallow a prompt that followed it.
	const endOfOptions = words.includes('--') ? words.indexOf('--') : words.length;
	return {
		command: [programOf(launch.command), ...words.toSpliced(endOfOptions, 0, ...handOverContext(launch))],
		environment: carryTrust(launch),
	};
}

export const gemini: Adapter = {
	name: 'gemini',
	commands: [{name: 'gemini'}],
	passThrough,
	isVerified: true,
	markers: ['GEMINI_CLI'],
	loads: ['GEMINI.md'],

	readCommand,
	start: startCommand,
	resume: resumeCommand,
	prepare,
	findUnprotected,
	read: readGemini,
	find: findGemini,
	hooks,
};
