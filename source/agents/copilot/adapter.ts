// GitHub Copilot CLI reads instructions from each folder that a variable names, so it gets its context from one more.
import path from 'node:path';
import {writeAtomically} from '../../system/files/write.js';
import type {Environment} from '../../system/process/environment.js';
import type {Adapter, AgentLaunch, Prepared} from '../adapter.js';
import {programOf, replaceOption} from '../command-line.js';
import {readFound} from '../transcripts/found.js';
import {textOfFile} from '../transcripts/locations.js';
import {
	continuedConversation, parseCommand, passThrough, readCommand, resumeCommand, startCommand,
} from './command-line.js';
import {hooks} from './hooks.js';
import {findCopilot} from './transcript.js';

function handOverContext({scratch, contextFile, environment}: AgentLaunch): Environment {
	const context = textOfFile(contextFile) ?? '';
	const folder = path.join(scratch, 'copilot-context');
	// Copilot would split the path at a comma.
	if (context === '' || folder.includes(',')) {
		return {};
	}

	const forEveryFile = '---\napplyTo: "**"\n---\n';
	writeAtomically(path.join(folder, '.github/instructions/ait.instructions.md'), forEveryFile + context);
	return {
		COPILOT_CUSTOM_INSTRUCTIONS_DIRS: [environment.COPILOT_CUSTOM_INSTRUCTIONS_DIRS, folder]
			.filter(Boolean)
			.join(','),
	};
}

function prepare(launch: AgentLaunch): Prepared {
	const parsed = parseCommand(launch.command);
	const continues = continuedConversation(parsed);
	const conversation = continues === 'last' ? launch.conversation : continues?.conversation;
	// --continue takes the most recent conversation, wherever it was held.
	const words = continues === 'last' && conversation !== undefined
		? replaceOption(parsed, '--continue', [`--resume=${conversation}`])
		: launch.command.slice(1);
	// An old conversation would go on in its old folder, which may be the user's checkout.
	const folderWords = conversation === undefined ? [] : ['-C', launch.directory];
	return {
		command: [programOf(launch.command), ...folderWords, ...words],
		environment: handOverContext(launch),
		notes: conversation === undefined ? undefined : {conversation},
	};
}

export const copilot: Adapter = {
	name: 'copilot',
	commands: [{name: 'copilot'}],
	passThrough,
	isVerified: true,
	markers: ['COPILOT_CLI'],
	conversationVariables: ['COPILOT_AGENT_SESSION_ID'],
	loads: ['AGENTS.md', 'CLAUDE.md', 'GEMINI.md', '.github/copilot-instructions.md', '.github/instructions'],
	readCommand,
	start: startCommand,
	resume: resumeCommand,
	prepare,
	read: run => readFound(findCopilot, run),
	find: findCopilot,
	hooks,
};
