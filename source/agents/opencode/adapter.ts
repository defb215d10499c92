// OpenCode merges the settings in a variable with the user's own, so it gets its context as one more instruction file.
import type {Environment} from '../../system/process/environment.js';
import type {Adapter, AgentLaunch, Prepared} from '../adapter.js';
import {programOf, replaceOption} from '../command-line.js';
import {readFound} from '../transcripts/found.js';
import {fieldsAt, textsAt} from '../transcripts/json-fields.js';
import {parseSettings, textOfFile} from '../transcripts/locations.js';
import {
	continuedConversation, parseCommand, passThrough, readCommand, resumeCommand, startCommand,
} from './command-line.js';
import {hooks} from './hooks.js';
import {findOpenCode} from './transcript.js';

function handOverContext({contextFile, environment}: AgentLaunch): Environment {
	const given = parseSettings(environment.OPENCODE_CONFIG_CONTENT ?? '{}');
	if (!textOfFile(contextFile) || given === undefined) {
		return {};
	}

	const instructions = [...textsAt(given, 'instructions'), contextFile];
	return {OPENCODE_CONFIG_CONTENT: JSON.stringify({...Object.fromEntries(fieldsAt(given)), instructions})};
}

function prepare(launch: AgentLaunch): Prepared {
	const parsed = parseCommand(launch.command);
	const continues = continuedConversation(parsed);
	const conversation = continues === 'last' ? launch.conversation : continues?.conversation;
	// --continue takes the most recent conversation of any worktree.
	const words = continues === 'last' && conversation !== undefined
		? replaceOption(parsed, '--continue', ['--session', conversation])
		: launch.command.slice(1);
	return {
		command: [programOf(launch.command), ...words],
		// OpenCode believes PWD over the folder that it is started in.
		environment: {...handOverContext(launch), PWD: launch.directory},
		notes: conversation === undefined ? undefined : {conversation},
	};
}

export const opencode: Adapter = {
	name: 'opencode',
	commands: [{name: 'opencode'}],
	passThrough,
	isVerified: true,
	markers: ['OPENCODE'],
	loads: ['AGENTS.md'],
	readCommand,
	start: startCommand,
	resume: resumeCommand,
	prepare,
	read: run => readFound(findOpenCode, run),
	find: findOpenCode,
	hooks,
};
