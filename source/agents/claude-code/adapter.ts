// Claude Code gets its context from a hook in a plugin made for the run. Unlike --settings and --append-system-prompt,
// a plugin displaces nothing of the user's, and is heard on resume too.
import path from 'node:path';
import {remove, writeAtomically} from '../../system/files/write.js';
import type {Adapter, AgentLaunch, Reading} from '../adapter.js';
import {
	type Argument, carryOver, findOption, type Grammar, operandsOf, parseArguments, reading, spell, valueFlagsOf, without, withValue, wordsIn,
} from '../command-line.js';
import {textOfFile} from '../transcripts/files.js';
import {textAt} from '../transcripts/json-lines.js';
import {readClaudeCode, sessionLog} from './transcript.js';

const grammar: Grammar = {
	one: `--agent --agents --append-system-prompt --append-system-prompt-file --autocompact --debug-file --effort --environment --fallback-model
		--input-format --json-schema --max-budget-usd --max-thinking-tokens --max-turns --model --name|-n --output-format --permission-mode
		--permission-prompt-tool --permission-prompts --plugin-dir --plugin-url --remote-control-session-name-prefix --session-id --setting-sources
		--settings --system-prompt --system-prompt-file --system-prompt-snapshot --teammate-mode`,
	optional: '--cloud --debug|-d --from-pr --prompt-suggestions --remote-control --resume|-r --teleport --worktree|-w',
	many: '--add-dir --allowed-tools|--allowedTools --betas --disallowed-tools|--disallowedTools --file --mcp-config --tools',
	none: '--continue|-c --print|-p',
};

const subcommands = wordsIn(`accept-program agents attach auth auto-mode doctor gateway import install kill logs mcp plugin plugins purge respawn rm
	setup-token stop ultrareview update upgrade`);

const ofOneCall = '--print --continue --resume --session-id --fork-session --from-pr --teleport --file --input-format --replay-user-messages';
const headlessOnly = `--output-format --json-schema --include-partial-messages --include-hook-events --forward-subagent-text --max-budget-usd --max-turns
	--no-session-persistence --permission-prompt-tool --permission-prompts`;
const addUp = '--add-dir --allowed-tools --disallowed-tools --mcp-config --plugin-dir --plugin-url';

const parse = (command: readonly string[]) => parseArguments(grammar, command.slice(1));

// The `--` stops a list such as --allowedTools from swallowing the prompt. It does not stop "update" from being run as a command.
const asking = (prompt: string | undefined) => prompt === undefined ? [] : ['-p', '--', subcommands.includes(prompt) ? `${prompt} ` : prompt];

function continued(parsed: readonly Argument[]): Reading['continues'] {
	const conversation = findOption(parsed, '--resume')?.value;
	if (findOption(parsed, '--fork-session')) {
		return undefined;
	}

	return conversation === undefined ? findOption(parsed, '--continue') && 'last' : {conversation};
}

function writePlugin(scratch: string, context: string): string {
	const plugin = path.join(scratch, 'claude-plugin');
	const write = (file: string, value: unknown) => {
		writeAtomically(path.join(plugin, file), JSON.stringify(value));
	};

	const log = `"$CLAUDE_PLUGIN_ROOT/../${sessionLog}"`;
	write('.claude-plugin/plugin.json', {name: 'git-ait', description: 'Hands over the context of this attempt'});
	write('hooks/hooks.json', {hooks: {SessionStart: [{hooks: [{type: 'command', command: `{ cat; echo; } >>${log}; cat "$CLAUDE_PLUGIN_ROOT/context.json"`}]}]}});
	write('context.json', context === '' ? {} : {hookSpecificOutput: {hookEventName: 'SessionStart', additionalContext: context}});
	return plugin;
}

/** Only the last addition to the system prompt counts, so the user's own is left to stand. */
function handOver({scratch, contextFile, environment}: AgentLaunch, parsed: readonly Argument[]): string[] {
	const context = textOfFile(contextFile) ?? '';
	remove(path.join(scratch, sessionLog));
	if (!findOption(parsed, '--bare', '--safe-mode') && environment.CLAUDE_CODE_SIMPLE !== '1') {
		return [`--plugin-dir=${writePlugin(scratch, context)}`];
	}

	return context === '' || findOption(parsed, '--append-system-prompt', '--append-system-prompt-file') ? [] : [`--append-system-prompt-file=${contextFile}`];
}

export const claudeCode: Adapter = {
	name: 'claude-code',
	commands: [{name: 'claude'}],
	passThrough: {
		flags: wordsIn('-v --version -h --help --bg --background -w --worktree --cloud --environment --desktop'),
		subcommands,
		valueFlags: valueFlagsOf(grammar),
	},
	isVerified: true,
	markers: ['CLAUDECODE'],
	loads: ['CLAUDE.md', '.claude/CLAUDE.md'],

	readCommand(command) {
		const parsed = parse(command);
		return reading({prompt: operandsOf(parsed)[0], model: findOption(parsed, '--model')?.value, continues: continued(parsed)});
	},
	start: ({prompt, flags}) => ['claude', ...flags, ...asking(prompt)],
	resume({conversation, prompt, flags, previous}) {
		const kept = without(parse(previous), prompt === undefined ? `${ofOneCall} ${headlessOnly}` : ofOneCall);
		return ['claude', ...withValue('--resume', conversation), ...spell(carryOver(kept, parseArguments(grammar, flags), addUp)), ...asking(prompt)];
	},
	prepare(launch) {
		const parsed = parse(launch.command);
		const continues = continued(parsed);
		const conversation = launch.conversation ?? (typeof continues === 'object' ? continues.conversation : findOption(parsed, '--session-id')?.value);
		// The most recent in this folder may be another conversation, or none, and then Claude silently starts afresh.
		const words = continues === 'last' && conversation !== undefined
			? parsed.flatMap(({option, words}) => option === '--continue' ? withValue('--resume', conversation) : words)
			: launch.command.slice(1);
		return {command: [launch.command[0]!, ...handOver(launch, parsed), ...words], notes: conversation === undefined ? undefined : {conversation}};
	},
	read: readClaudeCode,
	recognise(environment) {
		const conversation = textAt(environment, 'CLAUDE_CODE_SESSION_ID');
		return {conversation, notes: {only: conversation ?? ''}};
	},
};
