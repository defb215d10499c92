import path from 'node:path';
import type {
	PassThrough, Reading, ResumeRequest, StartRequest,
} from '../adapter.js';
import {
	type Argument, carryOver, findOption, operandsOf, type OptionTable, parseArguments, splitWords, toWords,
	valueFlagsOf, withoutBlanks, withoutOptions, withValue,
} from '../command-line.js';

const optionTable: OptionTable = {
	one: `--add-dir --api-key --header|-H --mode --model|-m --name|-n --output-format --plugin-dir --sandbox
		--workspace --worktree-base`,
	optional: '--resume --worktree|-w',
	none: '--force|-f --print|-p',
};

const subcommands = splitWords(`about acp create-chat generate-rule help install-shell-integration login logout ls mcp
	models rule sandbox status uninstall-shell-integration update upgrade whoami worker`);

const notCarriedOver = splitWords('--print --continue --resume --workspace --worktree');

const headlessOnly = splitWords('--output-format --stream-partial-output --trust');

const repeatable = splitWords('--add-dir --header --plugin-dir');

export const passThrough: PassThrough = {
	flags: splitWords('-v --version -h --help --list-models -c --cloud -w --worktree --workspace'),
	subcommands,
	valueFlags: valueFlagsOf(optionTable),
};

export type CursorCommand = {
	/** One word, or two as in `cursor agent`. */
	program: string[];
	parsed: Argument[];
	/** The one of `parsed` that asks for the most recent conversation: `--continue`, or the subcommand `resume`. */
	continueLast: Argument | undefined;
	continues: Reading['continues'];
	/** Those of `parsed` that Cursor joins into the prompt. */
	promptParts: Argument[];
};

function continuedConversation(parsed: readonly Argument[], continueLast: Argument | undefined): Reading['continues'] {
	const conversation = findOption(parsed, '--resume')?.value;
	// A number is no id, but a place in Cursor's list of conversations.
	if (conversation !== undefined && !/^-?\d+$/u.test(conversation)) {
		return {conversation};
	}

	return continueLast ? 'last' : undefined;
}

export function parseCommand(command: readonly string[]): CursorCommand {
	const program = command.slice(0, command[1] === 'agent' ? 2 : 1);
	const parsed = parseArguments(optionTable, command.slice(program.length));
	// Counting the `--` keeps the word after it from being taken for a subcommand.
	const first = parsed.find(({option}) => option === undefined || option === '--');
	const continueLast = findOption(parsed, '--continue') ?? (first?.value === 'resume' ? first : undefined);
	return {
		program,
		parsed,
		continueLast,
		continues: continuedConversation(parsed, continueLast),
		promptParts: parsed.filter(argument => argument.option === undefined && argument !== continueLast),
	};
}

export function readCommand(command: readonly string[]): Reading {
	const {parsed, promptParts, continues} = parseCommand(command);
	return withoutBlanks({
		prompt: operandsOf(promptParts).join(' '),
		model: findOption(parsed, '--model')?.value,
		continues,
	});
}

function promptWords(prompt: string | undefined): string[] {
	if (prompt === undefined) {
		return [];
	}

	// Without a space after it, a prompt that is the name of a subcommand would be run as one.
	const isSubcommand = [...subcommands, 'agent', 'resume'].includes(prompt);
	return ['-p', '--', isSubcommand ? `${prompt} ` : prompt];
}

export const startCommand = ({prompt, flags}: StartRequest) => ['cursor-agent', ...flags, ...promptWords(prompt)];

export function resumeCommand({conversation, prompt, flags, previous}: ResumeRequest): string[] {
	const {program, parsed} = parseCommand(previous);
	const dropped = prompt === undefined ? [...notCarriedOver, ...headlessOnly] : notCarriedOver;
	const options = carryOver(withoutOptions(parsed, dropped), parseArguments(optionTable, flags), repeatable);
	const usedOtherName = ['agent', 'cursor'].includes(path.basename(program[0] ?? ''));
	const start = usedOtherName ? program : ['cursor-agent'];
	return [...start, ...withValue('--resume', conversation), ...toWords(options), ...promptWords(prompt)];
}
