// Codex's command line is `codex [exec] [resume|fork|review] [CONVERSATION] [PROMPT]`, with options anywhere.
import {parse as parseToml} from 'smol-toml';
import {ifPossible} from '../../system/failure.js';
import type {
	PassThrough, Reading, ResumeRequest, StartRequest,
} from '../adapter.js';
import {
	type Argument, carryOver, findOption, hasOption, onlyOptions, operandsOf, type OptionTable, parseArguments,
	splitWords, textBefore, toWords, valueFlagsOf, withoutBlanks, withoutOptions,
} from '../command-line.js';

const optionTable: OptionTable = {
	one: `--add-dir --ask-for-approval|-a --base --cd|-C --color --commit --config|-c --cyber-access-program --disable
		--enable --env --local-provider --model|-m --output-last-message|-o --output-schema --profile|-p --remote
		--remote-auth-token-env --sandbox|-s --thread-source --title`,
	many: '--image|-i',
};

const notCarriedOver = splitWords(`--last --all --include-non-interactive --image --cd --worktree --output-last-message
	--uncommitted --base --commit --title`);

const headlessOnly = splitWords(`--json --color --output-schema --skip-git-repo-check --trust --ephemeral
	--ignore-user-config --ignore-rules --thread-source --cyber-access-program`);

const interactiveOnly = splitWords('--ask-for-approval --search --no-alt-screen --no-daemon');

const repeatable = splitWords('--config --enable --disable --add-dir');

export const passThrough: PassThrough = {
	flags: splitWords('-V --version -h --help -C --cd --worktree --cloud --remote'),
	subcommands: splitWords(`help agents login logout mcp plugin app-server remote-control completion update doctor
		sandbox debug queue archive unarchive delete migrate-rollouts migrate-nfs-db exec-server
		execpolicy features responses-api-proxy stdio-to-uds`),
	valueFlags: valueFlagsOf(optionTable),
};

export type CodexCommand = {
	parsed: Argument[];
	/** The one of `parsed` that is the subcommand `exec`. */
	exec: Argument | undefined;
	/** The one of `parsed` that is the subcommand `resume`, `fork` or `review`. */
	action: Argument | undefined;
	/** It resumes or forks an earlier conversation. */
	opensEarlier: boolean;
	continues: Reading['continues'];
	prompt: string | undefined;
};

const ifOneOf = (argument: Argument | undefined, subcommands: readonly string[]) =>
	argument?.value !== undefined && subcommands.includes(argument.value) ? argument : undefined;

export function parseCommand(command: readonly string[]): CodexCommand {
	const parsed = parseArguments(optionTable, command.slice(1));
	// Counting the `--` keeps the word after it from being taken for a subcommand.
	const [first, second] = parsed.filter(({option}) => option === undefined || option === '--');
	const exec = ifOneOf(first, ['exec', 'e']);
	const action = ifOneOf(exec ? second : first, ['resume', 'fork', 'review']);
	const operands = operandsOf(parsed.filter(argument => argument !== exec && argument !== action));

	const opensEarlier = action !== undefined && action.value !== 'review';
	const takesLast = hasOption(parsed, '--last');
	const conversation = opensEarlier && !takesLast ? operands.shift() : undefined;
	let continues: Reading['continues'];
	if (action?.value === 'resume' && conversation !== undefined) {
		continues = {conversation};
	} else if (action?.value === 'resume' && takesLast) {
		continues = 'last';
	}

	return {
		parsed, exec, action, opensEarlier, continues, prompt: operands[0],
	};
}

/** The value of the last `-c KEY=VALUE` for a key. Codex takes a value that is not TOML as plain text. */
export function configOverride(parsed: readonly Argument[], key: string): string | undefined {
	const settings = onlyOptions(parsed, ['--config']).flatMap(({value}) => value ?? []);
	const setting = settings.findLast(text => textBefore(text, '=').trim() === key);
	if (setting === undefined) {
		return undefined;
	}

	const value = setting.slice(setting.indexOf('=') + 1).trim();
	const decoded = ifPossible(() => parseToml(`value = ${value}`).value);
	return typeof decoded === 'string' ? decoded : value;
}

/** A JSON string is a TOML string, except that TOML wants DEL escaped. */
export const tomlString = (text: string) =>
	JSON.stringify(text.toWellFormed()).replaceAll('\u007F', String.raw`\u007F`);

export function readCommand(command: readonly string[]): Reading {
	const {parsed, prompt, continues} = parseCommand(command);
	return withoutBlanks({
		// `-` stands for stdin.
		prompt: prompt === '-' ? undefined : prompt,
		model: findOption(parsed, '--model')?.value ?? configOverride(parsed, 'model'),
		continues,
	});
}

/** `exec` refuses the interactive options after it, and `resume` most others. A list of images has to come last. */
const headlessCommand = (options: readonly Argument[], action: readonly string[], prompt: string) => [
	'codex',
	...toWords(onlyOptions(options, interactiveOnly)),
	'exec',
	...toWords(withoutOptions(options, [...interactiveOnly, '--image'])),
	...action,
	...toWords(onlyOptions(options, ['--image'])),
	'--',
	prompt,
];

export const startCommand = ({prompt, flags}: StartRequest) =>
	prompt === undefined ? ['codex', ...flags] : headlessCommand(parseArguments(optionTable, flags), [], prompt);

export function resumeCommand({conversation, prompt, flags, previous}: ResumeRequest): string[] {
	const dropped = prompt === undefined ? [...notCarriedOver, ...headlessOnly] : notCarriedOver;
	const kept = withoutOptions(parseCommand(previous).parsed, dropped);
	const options = carryOver(kept, parseArguments(optionTable, flags), repeatable);
	const action = ['resume', conversation];
	return prompt === undefined ? ['codex', ...action, ...toWords(options)] : headlessCommand(options, action, prompt);
}
