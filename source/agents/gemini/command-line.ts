import type {
	PassThrough, Reading, ResumeRequest, StartRequest,
} from '../adapter.js';
import {
	type Argument, carryOver, findOption, hasOption, operandsOf, type OptionTable, parseArguments, splitWords,
	toWords, valueFlagsOf, withoutBlanks, withoutOptions, withValue,
} from '../command-line.js';

const optionTable: OptionTable = {
	one: `--admin-policy --allowed-mcp-server-names --allowed-tools --approval-mode --delete-session --extensions|-e
		--include-directories --model|-m --output-format|-o --policy --prompt|-p --prompt-interactive|-i
		--session-file --session-id`,
	optional: '--resume|-r --worktree|-w',
	none: '--debug|-d --sandbox|-s --yolo|-y',
};

const notCarriedOver = splitWords('--prompt --prompt-interactive --resume --session-file --session-id --worktree');

const headlessOnly = ['--output-format'];

const repeatable = splitWords(`--admin-policy --allowed-mcp-server-names --allowed-tools --extensions
	--include-directories --policy`);

/** Gemini refuses these two together, so either replaces both. */
const approvalOptions = ['--yolo', '--approval-mode'];

export const passThrough: PassThrough = {
	flags: splitWords(`-v --version -h --help -l --list-extensions --list-models --list-sessions --delete-session --acp
		--experimental-acp -w --worktree`),
	subcommands: splitWords('mcp extension extensions skill skills hook hooks gemma models'),
	valueFlags: valueFlagsOf(optionTable),
};

export const parseCommand = (command: readonly string[]) => parseArguments(optionTable, command.slice(1));

export function continuedConversation(parsed: readonly Argument[]): Reading['continues'] {
	const resume = findOption(parsed, '--resume');
	if (!resume) {
		return undefined;
	}

	const conversation = resume.value;
	if (conversation === undefined || conversation === '' || conversation === 'latest') {
		return 'last';
	}

	// A number is no id, but a place in Gemini's list of conversations.
	return /^\d+$/u.test(conversation) ? undefined : {conversation};
}

export function readCommand(command: readonly string[]): Reading {
	const parsed = parseCommand(command);
	return withoutBlanks({
		prompt: findOption(parsed, '--prompt', '--prompt-interactive')?.value ?? operandsOf(parsed).join(' '),
		model: findOption(parsed, '--model')?.value,
		continues: continuedConversation(parsed),
	});
}

const promptWords = (prompt: string | undefined) => prompt === undefined ? [] : withValue('--prompt', prompt);

export const startCommand = ({prompt, flags}: StartRequest) => ['gemini', ...flags, ...promptWords(prompt)];

export function resumeCommand({conversation, prompt, flags, previous}: ResumeRequest): string[] {
	const added = parseArguments(optionTable, flags);
	const dropped = prompt === undefined ? [...notCarriedOver, ...headlessOnly] : [...notCarriedOver];
	if (hasOption(added, ...approvalOptions)) {
		dropped.push(...approvalOptions);
	}

	const options = carryOver(withoutOptions(parseCommand(previous), dropped), added, repeatable);
	return ['gemini', ...withValue('--resume', conversation), ...toWords(options), ...promptWords(prompt)];
}
