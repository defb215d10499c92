// Claude Code gets its context from a hook in a plugin made for the run. Unlike --settings and --append-system-prompt,
// a plugin displaces nothing of the user's, and takes effect on resume too.
import path from 'node:path';
import {remove, writeAtomically} from '../../system/files/write.js';
import type {Adapter, AgentLaunch, Prepared} from '../adapter.js';
import {
	type Argument, findOption, hasOption, programOf, replaceOption, withValue,
} from '../command-line.js';
import {valueAt} from '../transcripts/json-fields.js';
import {textOfFile} from '../transcripts/locations.js';
import {
	continuedConversation, parseCommand, passThrough, readCommand, resumeCommand, startCommand,
} from './command-line.js';
import {hooks} from './hooks.js';
import {carryPathRules, readSettings} from './path-rules.js';
import {findClaudeCode, readClaudeCode, sessionLog} from './transcript-files.js';

/** Returns the plugin's folder. Its hook logs what Claude Code tells it of the conversation, and prints the context. */
function writePlugin(scratch: string, context: string): string {
	const plugin = path.join(scratch, 'claude-plugin');
	const write = (file: string, value: unknown) => {
		writeAtomically(path.join(plugin, file), JSON.stringify(value));
	};

	const log = `"$CLAUDE_PLUGIN_ROOT/../${sessionLog}"`;
	const hook = {type: 'command', command: `{ cat; echo; } >>${log}; cat "$CLAUDE_PLUGIN_ROOT/context.json"`};
	const hookOutput = {hookSpecificOutput: {hookEventName: 'SessionStart', additionalContext: context}};
	write('.claude-plugin/plugin.json', {name: 'git-ait', description: 'Hands over the context of this attempt'});
	write('hooks/hooks.json', {hooks: {SessionStart: [{hooks: [hook]}]}});
	write('context.json', context === '' ? {} : hookOutput);
	return plugin;
}

function runsOurHook(launch: AgentLaunch, parsed: readonly Argument[]): boolean {
	const turnsHooksOff = (settings: unknown) =>
		['disableAllHooks', 'allowManagedHooksOnly'].some(key => valueAt(settings, key) === true);
	return !hasOption(parsed, '--bare', '--safe-mode')
		&& launch.environment.CLAUDE_CODE_SIMPLE !== '1'
		&& !readSettings(launch, parsed).some(settings => turnsHooksOff(settings));
}

/** The options that give Claude Code the context, or else a warning. */
function handOverContext(launch: AgentLaunch, parsed: readonly Argument[]): {words: string[]; warning?: string} {
	const {scratch, contextFile} = launch;
	const context = textOfFile(contextFile) ?? '';
	remove(path.join(scratch, sessionLog));
	if (runsOurHook(launch, parsed)) {
		return {words: [`--plugin-dir=${writePlugin(scratch, context)}`]};
	}

	if (context === '') {
		return {words: []};
	}

	// Only the last addition to the system prompt counts, so the user's own is left to stand.
	if (hasOption(parsed, '--append-system-prompt', '--append-system-prompt-file')) {
		return {words: [], warning: 'Claude Code gets no context: its hooks are off, and you add a system prompt.'};
	}

	return {words: [`--append-system-prompt-file=${contextFile}`]};
}

function prepare(launch: AgentLaunch): Prepared {
	const parsed = parseCommand(launch.command);
	const continues = continuedConversation(parsed);
	const named = typeof continues === 'object' ? continues.conversation : findOption(parsed, '--session-id')?.value;
	const conversation = launch.conversation ?? named;
	// --continue takes the most recent conversation in this folder. That may be another one, or there may be none,
	// and then Claude Code silently starts afresh.
	const words = continues === 'last' && conversation !== undefined
		? replaceOption(parsed, '--continue', withValue('--resume', conversation))
		: launch.command.slice(1);
	const {words: contextWords, warning} = handOverContext(launch, parsed);
	return {
		command: [programOf(launch.command), ...carryPathRules(launch, parsed), ...contextWords, ...words],
		warning,
		notes: conversation === undefined ? undefined : {conversation},
	};
}

export const claudeCode: Adapter = {
	name: 'claude-code',
	commands: [{name: 'claude'}],
	passThrough,
	isVerified: true,
	markers: ['CLAUDECODE'],
	conversationVariables: ['CLAUDE_CODE_SESSION_ID'],
	loads: ['CLAUDE.md', '.claude/CLAUDE.md'],

	readCommand,
	start: startCommand,
	resume: resumeCommand,
	prepare,
	read: readClaudeCode,
	find: findClaudeCode,
	hooks,
};
