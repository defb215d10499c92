// Aider has no conversation ids and keeps its history in the repository. So each run gets history files of its own, an id
// from us, and on resume the conversation as we recorded it.
import {randomUUID} from 'node:crypto';
import path from 'node:path';
import {writeAtomically} from '../../system/files/write.js';
import type {Adapter, AgentLaunch} from '../adapter.js';
import {
	type Argument, carryOver, findOption, type Grammar, operandsOf, parseArguments, reading, spell, valueFlagsOf, without, withValue, wordsIn,
} from '../command-line.js';
import {homeOf, sizeOf, textOfFile} from '../transcripts/files.js';
import {chatHistory, readAider} from './transcript.js';

const grammar: Grammar = {
	one: `--aiderignore --alias --analytics-log --analytics-posthog-host --analytics-posthog-project-api-key --anthropic-api-key --api-key --apply
		--assistant-output-color --cache-keepalive-pings --chat-history-file --chat-language --code-theme --commit-language --commit-prompt
		--completion-menu-bg-color --completion-menu-color --completion-menu-current-bg-color --completion-menu-current-color --config|-c
		--edit-format|--chat-mode --editor --editor-edit-format --editor-model --encoding --env-file --file --input-history-file --line-endings --lint-cmd
		--llm-history-file --load --map-multiplier-no-files --map-refresh --map-tokens --max-chat-history-tokens --message|--msg|-m --message-file|-f --model
		--model-metadata-file --model-settings-file --notifications-command --openai-api-base --openai-api-deployment-id --openai-api-key --openai-api-type
		--openai-api-version --openai-organization-id --read --reasoning-effort --set-env --test-cmd --thinking-tokens --timeout --tool-error-color
		--tool-output-color --tool-warning-color --user-input-color --voice-format --voice-input-device --voice-language --weak-model`,
};

const ofOneCall = '--message --message-file --apply --apply-clipboard-edits --commit --lint --test --exit --restore-chat-history --no-restore-chat-history';

const parse = (command: readonly string[]) => parseArguments(grammar, command.slice(1));

const asking = (prompt: string | undefined) => prompt === undefined ? [] : withValue('--message', prompt);

/** What the user has set an option to, in any of the places that Aider looks. A list on lines of its own reads as empty. */
function settingsOf({root, directory, environment}: AgentLaunch, parsed: readonly Argument[]): (option: string) => string | undefined {
	const texts = (option: string, name: string) => [findOption(parsed, option)?.value, ...[directory, root, homeOf(environment)].map(folder => path.join(folder, name))]
		.map(file => file === undefined ? '' : textOfFile(path.resolve(directory, file)) ?? '');
	const variables = texts('--env-file', '.env').join('\n');
	const config = texts('--config', '.aider.conf.yml').join('\n');
	const valueIn = (text: string, key: string) => new RegExp(`^${key}(.*)$`, 'mu').exec(text)?.[1]!.replace(/\s#.*/u, '').trim().replace(/^(["'])(.*)\1$/u, '$2');
	return option => {
		const variable = `AIDER_${option.slice(2).replaceAll('-', '_').toUpperCase()}`;
		return findOption(parsed, option)?.value ?? valueIn(variables, `(?:export )?${variable}=`) ?? environment[variable] ?? valueIn(config, `${option.slice(2)} *:`);
	};
}

/** `--read` on the command line would displace a list in the user's settings, so then a command adds ours instead. */
function handOver({scratch, contextFile}: AgentLaunch, parsed: readonly Argument[], setting: (option: string) => string | undefined): string[] {
	if (sizeOf(contextFile) === 0) {
		return [];
	}

	if (findOption(parsed, '--read') !== undefined || setting('--read') === undefined) {
		return ['--read', contextFile];
	}

	const commands = path.join(scratch, 'aider-commands');
	writeAtomically(commands, `/read-only "${contextFile}"\n`);
	return setting('--load') === undefined ? ['--load', commands] : [];
}

export const aider: Adapter = {
	name: 'aider',
	commands: [{name: 'aider'}],
	passThrough: {
		flags: wordsIn(`--version -h --help --list-models --models --upgrade --update --install-main-branch --just-check-update --shell-completions
			--show-repo-map --show-prompts --commit`),
		subcommands: [],
		valueFlags: valueFlagsOf(grammar),
	},
	isVerified: false,
	markers: [],
	loads: [],

	readCommand(command) {
		const parsed = parse(command);
		return reading({
			prompt: findOption(parsed, '--message')?.value,
			model: findOption(parsed, '--model')?.value,
			continues: findOption(parsed, '--restore-chat-history') && 'last',
		});
	},
	start: ({prompt, flags}) => ['aider', ...flags, ...asking(prompt)],
	resume({prompt, flags, previous}) {
		const kept = without(parse(previous), ofOneCall);
		const options = carryOver(kept, parseArguments(grammar, flags), '--alias --api-key --file --lint-cmd --read --set-env');
		return ['aider', '--restore-chat-history', ...operandsOf(kept).flatMap(file => withValue('--file', file)), ...spell(options), ...asking(prompt)];
	},
	prepare(launch) {
		const {command, scratch, directory, history = []} = launch;
		const parsed = parse(command);
		const setting = settingsOf(launch, parsed);
		const added = handOver(launch, parsed, setting);
		const place = (option: string, name: string, content = '') => {
			const own = setting(option);
			if (own === undefined) {
				writeAtomically(path.join(scratch, name), content);
				added.push(option, path.join(scratch, name));
			}

			return own === undefined ? path.join(scratch, name) : path.resolve(directory, own);
		};

		const chat = place('--chat-history-file', 'aider-chat.md', chatHistory(history));
		// This log is written on this machine alone, and does not turn analytics on.
		const events = place('--analytics-log', 'aider-events.jsonl');
		place('--input-history-file', 'aider-input');
		if (!findOption(parsed, '--gitignore', '--no-gitignore')) {
			added.push('--no-gitignore');
		}

		return {
			command: [command[0]!, ...added, ...command.slice(1)],
			notes: {
				conversation: launch.conversation ?? randomUUID(), context: launch.contextFile, chat, chatOffset: String(sizeOf(chat)), events, eventsOffset: String(sizeOf(events)),
			},
		};
	},
	read: readAider,
};
