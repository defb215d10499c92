import type {
	PassThrough, Reading, ResumeRequest, StartRequest,
} from '../adapter.js';
import {
	carryOver, findOption, hasOption, operandsOf, type OptionTable, parseArguments, splitWords, toWords, valueFlagsOf,
	withoutBlanks, withoutOptions, withValue,
} from '../command-line.js';

const optionTable: OptionTable = {
	one: `--aiderignore --alias --analytics-log --analytics-posthog-host --analytics-posthog-project-api-key
		--anthropic-api-key --api-key --apply --assistant-output-color --cache-keepalive-pings --chat-history-file
		--chat-language --code-theme --commit-language --commit-prompt --completion-menu-bg-color
		--completion-menu-color --completion-menu-current-bg-color --completion-menu-current-color --config|-c
		--edit-format|--chat-mode --editor --editor-edit-format --editor-model --encoding --env-file --file
		--input-history-file --line-endings --lint-cmd --llm-history-file --load --map-multiplier-no-files
		--map-refresh --map-tokens --max-chat-history-tokens --message|--msg|-m --message-file|-f --model
		--model-metadata-file --model-settings-file --notifications-command --openai-api-base
		--openai-api-deployment-id --openai-api-key --openai-api-type --openai-api-version --openai-organization-id
		--read --reasoning-effort --set-env --test-cmd --thinking-tokens --timeout --tool-error-color
		--tool-output-color --tool-warning-color --user-input-color --voice-format --voice-input-device
		--voice-language --weak-model`,
};

const notCarriedOver = splitWords(`--message --message-file --apply --apply-clipboard-edits --commit --lint --test
	--exit --restore-chat-history --no-restore-chat-history`);

const repeatable = splitWords('--alias --api-key --file --lint-cmd --read --set-env');

export const passThrough: PassThrough = {
	flags: splitWords(`--version -h --help --list-models --models --upgrade --update --install-main-branch
		--just-check-update --shell-completions --show-repo-map --show-prompts --commit`),
	subcommands: [],
	valueFlags: valueFlagsOf(optionTable),
};

export const parseCommand = (command: readonly string[]) => parseArguments(optionTable, command.slice(1));

export function readCommand(command: readonly string[]): Reading {
	const parsed = parseCommand(command);
	return withoutBlanks({
		prompt: findOption(parsed, '--message')?.value,
		model: findOption(parsed, '--model')?.value,
		continues: hasOption(parsed, '--restore-chat-history') ? 'last' : undefined,
	});
}

const promptWords = (prompt: string | undefined) => prompt === undefined ? [] : withValue('--message', prompt);

export const startCommand = ({prompt, flags}: StartRequest) => ['aider', ...flags, ...promptWords(prompt)];

export function resumeCommand({prompt, flags, previous}: ResumeRequest): string[] {
	const kept = withoutOptions(parseCommand(previous), notCarriedOver);
	// Aider's operands are the files to edit.
	const files = operandsOf(kept).flatMap(file => withValue('--file', file));
	const options = carryOver(kept, parseArguments(optionTable, flags), repeatable);
	return ['aider', '--restore-chat-history', ...files, ...toWords(options), ...promptWords(prompt)];
}
