import type {
	PassThrough, Reading, ResumeRequest, StartRequest,
} from '../adapter.js';
import {
	type Argument, carryOver, findOption, hasOption, type OptionTable, parseArguments, splitWords, toWords,
	valueFlagsOf, withoutBlanks, withoutOptions, withValue,
} from '../command-line.js';

const optionTable: OptionTable = {
	one: `--add-dir --add-github-mcp-tool --add-github-mcp-toolset --additional-mcp-config --agent --attachment
		--auto-tier -C --context --disable-mcp-server --dynamic-retrieval --enable-mcp-server --environment-compute-id
		--environment-host --extension-sdk-path --interactive|-i --log-dir --log-level --max-ai-credits
		--max-autopilot-continues --mcp-github-auth --mode --model --name|-n --output-format --plugin-dir --prompt|-p
		--reasoning-effort --session-id --stream --usage-output-file`,
	optional: '--bash-env --connect --mouse --resume|-r --share',
	many: '--allow-tool --allow-url --available-tools --deny-tool --deny-url --excluded-tools --secret-env-vars',
	none: '--silent|-s',
};

const notCarriedOver = splitWords('--prompt --interactive --resume --continue --session-id --name --attachment');
const headlessOnly = splitWords('--output-format --silent --share --share-gist --usage-output-file');
const repeatable = splitWords('--add-dir --allow-tool --allow-url --deny-tool --deny-url --plugin-dir');

export const passThrough: PassThrough = {
	flags: splitWords('-v --version -h --help -C --acp --connect --environment-host'),
	subcommands: splitWords(`app completion config help init instruction login lsp mcp memories plugin sandbox sessions
		skill update version workflow`),
	valueFlags: valueFlagsOf(optionTable),
};

export const parseCommand = (command: readonly string[]) => parseArguments(optionTable, command.slice(1));

export function continuedConversation(parsed: readonly Argument[]): Reading['continues'] {
	const conversation = findOption(parsed, '--resume')?.value;
	if (conversation !== undefined) {
		return {conversation};
	}

	return hasOption(parsed, '--continue') ? 'last' : undefined;
}

export function readCommand(command: readonly string[]): Reading {
	const parsed = parseCommand(command);
	return withoutBlanks({
		prompt: findOption(parsed, '--prompt', '--interactive')?.value,
		model: findOption(parsed, '--model')?.value,
		continues: continuedConversation(parsed),
	});
}

const promptWords = (prompt: string | undefined) => prompt === undefined ? [] : withValue('--prompt', prompt);

export const startCommand = ({prompt, flags}: StartRequest) => ['copilot', ...flags, ...promptWords(prompt)];

export function resumeCommand({conversation, prompt, flags, previous}: ResumeRequest): string[] {
	const dropped = prompt === undefined ? [...notCarriedOver, ...headlessOnly] : notCarriedOver;
	const kept = withoutOptions(parseCommand(previous), dropped);
	const options = carryOver(kept, parseArguments(optionTable, flags), repeatable);
	return ['copilot', `--resume=${conversation}`, ...toWords(options), ...promptWords(prompt)];
}
