import type {
	PassThrough, Reading, ResumeRequest, StartRequest,
} from '../adapter.js';
import {
	type Argument, carryOver, findOption, hasOption, operandsOf, type OptionTable, parseArguments, splitWords,
	toWords, valueFlagsOf, withoutBlanks, withoutOptions, withValue,
} from '../command-line.js';

const optionTable: OptionTable = {
	one: `--agent --agents --append-system-prompt --append-system-prompt-file --autocompact --debug-file --effort
		--environment --fallback-model --input-format --json-schema --max-budget-usd --max-thinking-tokens --max-turns
		--model --name|-n --output-format --permission-mode --permission-prompt-tool --permission-prompts --plugin-dir
		--plugin-url --remote-control-session-name-prefix --session-id --setting-sources --settings --system-prompt
		--system-prompt-file --system-prompt-snapshot --teammate-mode`,
	optional: '--cloud --debug|-d --from-pr --prompt-suggestions --remote-control --resume|-r --teleport --worktree|-w',
	many: `--add-dir --allowed-tools|--allowedTools --betas --disallowed-tools|--disallowedTools --file --mcp-config
		--tools`,
	none: '--continue|-c --print|-p',
};

// `--help` hides daemon, project, rc and remote-control.
const subcommands = splitWords(`accept-program agents attach auth auto-mode daemon doctor gateway import install kill
	logs mcp plugin plugins project purge rc remote-control respawn rm setup-token stop ultrareview update upgrade`);

const notCarriedOver = splitWords(`--print --continue --resume --session-id --fork-session --from-pr --teleport --file
	--input-format --replay-user-messages`);

const headlessOnly = splitWords(`--output-format --json-schema --include-partial-messages --include-hook-events
	--forward-subagent-text --max-budget-usd --max-turns --no-session-persistence --permission-prompt-tool
	--permission-prompts`);

const repeatable = splitWords('--add-dir --allowed-tools --disallowed-tools --mcp-config --plugin-dir --plugin-url');

export const passThrough: PassThrough = {
	flags: splitWords('-v --version -h --help --bg --background -w --worktree --cloud --environment --desktop'),
	subcommands,
	valueFlags: valueFlagsOf(optionTable),
};

export const parseCommand = (command: readonly string[]) => parseArguments(optionTable, command.slice(1));

export function continuedConversation(parsed: readonly Argument[]): Reading['continues'] {
	if (hasOption(parsed, '--fork-session')) {
		return undefined;
	}

	const conversation = findOption(parsed, '--resume')?.value;
	if (conversation !== undefined) {
		return {conversation};
	}

	return hasOption(parsed, '--continue') ? 'last' : undefined;
}

export function readCommand(command: readonly string[]): Reading {
	const parsed = parseCommand(command);
	return withoutBlanks({
		prompt: operandsOf(parsed)[0],
		model: findOption(parsed, '--model')?.value,
		continues: continuedConversation(parsed),
	});
}

/**
The `--` stops a list such as --allowedTools from swallowing the prompt. It does not stop a prompt such as "update"
from being run as a subcommand, but a space after the prompt does.
*/
function promptWords(prompt: string | undefined): string[] {
	if (prompt === undefined) {
		return [];
	}

	return ['-p', '--', subcommands.includes(prompt) ? `${prompt} ` : prompt];
}

export const startCommand = ({prompt, flags}: StartRequest) => ['claude', ...flags, ...promptWords(prompt)];

export function resumeCommand({conversation, prompt, flags, previous}: ResumeRequest): string[] {
	const dropped = prompt === undefined ? [...notCarriedOver, ...headlessOnly] : notCarriedOver;
	const kept = withoutOptions(parseCommand(previous), dropped);
	const options = carryOver(kept, parseArguments(optionTable, flags), repeatable);
	return ['claude', ...withValue('--resume', conversation), ...toWords(options), ...promptWords(prompt)];
}
