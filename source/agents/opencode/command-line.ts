// OpenCode's command line is `opencode [FOLDER]` for its screen, and `opencode run MESSAGE…` without one.
import type {
	PassThrough, Reading, ResumeRequest, StartRequest,
} from '../adapter.js';
import {
	type Argument, carryOver, findOption, hasOption, operandsOf, type OptionTable, parseArguments, splitWords, toWords,
	valueFlagsOf, withoutBlanks, withoutOptions,
} from '../command-line.js';

const optionTable: OptionTable = {
	one: `--agent --attach --command --dir --format --hostname --log-level --mdns-domain --model|-m --password|-p --port
		--prompt --replay-limit --session|-s --title --username|-u --variant`,
	many: '--cors --file|-f',
	none: '--continue|-c --interactive|-i',
};

const notCarriedOver = splitWords('--continue --session --fork --prompt --file --title --command --interactive');
const headlessOnly = splitWords('--format --thinking --variant');
const interactiveOnly = splitWords('--cors --hostname --mdns --mdns-domain --mini --no-replay --replay-limit');

export const passThrough: PassThrough = {
	flags: splitWords('-v --version -h --help --attach --dir'),
	subcommands: splitWords(`acp agent attach auth completion db debug export github import mcp models plug plugin pr
		providers serve session stats uninstall upgrade web`),
	valueFlags: valueFlagsOf(optionTable),
};

export const parseCommand = (command: readonly string[]) => parseArguments(optionTable, command.slice(1));

export function continuedConversation(parsed: readonly Argument[]): Reading['continues'] {
	if (hasOption(parsed, '--fork')) {
		return undefined;
	}

	const conversation = findOption(parsed, '--session')?.value;
	if (conversation !== undefined) {
		return {conversation};
	}

	return hasOption(parsed, '--continue') ? 'last' : undefined;
}

export function readCommand(command: readonly string[]): Reading {
	const parsed = parseCommand(command);
	const [subcommand, ...message] = operandsOf(parsed);
	return withoutBlanks({
		prompt: subcommand === 'run' ? message.join(' ') : findOption(parsed, '--prompt')?.value,
		model: findOption(parsed, '--model')?.value,
		continues: continuedConversation(parsed),
	});
}

export const startCommand = ({prompt, flags}: StartRequest) =>
	prompt === undefined ? ['opencode', ...flags] : ['opencode', 'run', ...flags, '--', prompt];

export function resumeCommand({conversation, prompt, flags, previous}: ResumeRequest): string[] {
	const dropped = [...notCarriedOver, ...(prompt === undefined ? headlessOnly : interactiveOnly)];
	const options = carryOver(withoutOptions(parseCommand(previous), dropped), parseArguments(optionTable, flags), []);
	return startCommand({prompt, flags: ['--session', conversation, ...toWords(options)]});
}
