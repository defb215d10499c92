// Aider has no conversation ids and keeps its history in the repository. So each run gets history files of its own, an
// id from us, and on resume the conversation as we recorded it.
import {randomUUID} from 'node:crypto';
import path from 'node:path';
import {writeAtomically} from '../../system/files/write.js';
import type {Adapter, AgentLaunch, Prepared} from '../adapter.js';
import {
	type Argument, findOption, hasOption, programOf,
} from '../command-line.js';
import {homeOf, sizeOf, textOfFile} from '../transcripts/locations.js';
import {
	parseCommand, passThrough, readCommand, resumeCommand, startCommand,
} from './command-line.js';
import {chatHistory, readAider} from './transcript.js';

/** What the user has set an option to, in any of the places that Aider looks. */
type UserSetting = (option: string) => string | undefined;

/** The rest of the first line that starts with a pattern, without its comment and quotes. */
function valueAfter(pattern: string, text: string): string | undefined {
	const rest = new RegExp(`^${pattern}(.*)$`, 'mu').exec(text)?.[1];
	return rest?.replace(/\s#.*/u, '').trim().replace(/^(["'])(.*)\1$/u, '$2');
}

/** A YAML list on lines of its own reads as empty text, which still shows that it is set. */
function readUserSettings({root, directory, environment}: AgentLaunch, parsed: readonly Argument[]): UserSetting {
	const readAll = (option: string, usualName: string) => {
		const usualFiles = [directory, root, homeOf(environment)].map(folder => path.join(folder, usualName));
		const files = [findOption(parsed, option)?.value, ...usualFiles].filter(file => file !== undefined);
		return files.map(file => textOfFile(path.resolve(directory, file)) ?? '').join('\n');
	};

	const dotenv = readAll('--env-file', '.env');
	const config = readAll('--config', '.aider.conf.yml');
	return option => {
		const name = option.slice('--'.length);
		const variable = `AIDER_${name.replaceAll('-', '_').toUpperCase()}`;
		return findOption(parsed, option)?.value
			?? valueAfter(`(?:export )?${variable}=`, dotenv)
			?? environment[variable]
			?? valueAfter(`${name} *:`, config);
	};
}

/** Returns the options that give Aider the context. */
function handOverContext(launch: AgentLaunch, parsed: readonly Argument[], userSetting: UserSetting): string[] {
	const {scratch, contextFile} = launch;
	if (sizeOf(contextFile) === 0) {
		return [];
	}

	if (hasOption(parsed, '--read') || userSetting('--read') === undefined) {
		return ['--read', contextFile];
	}

	// `--read` on the command line would displace the list in the user's settings. Aider's /read-only adds to it.
	const commandsFile = path.join(scratch, 'aider-commands');
	writeAtomically(commandsFile, `/read-only "${contextFile}"\n`);
	return userSetting('--load') === undefined ? ['--load', commandsFile] : [];
}

function prepare(launch: AgentLaunch): Prepared {
	const {command, scratch, directory, history = []} = launch;
	const parsed = parseCommand(command);
	const userSetting = readUserSettings(launch, parsed);
	const added = handOverContext(launch, parsed, userSetting);

	/** The file that the user chose for an option. Failing that, it makes one in the scratch folder and passes it. */
	const chooseFile = (option: string, name: string, content = '') => {
		const chosen = userSetting(option);
		if (chosen !== undefined) {
			return path.resolve(directory, chosen);
		}

		const file = path.join(scratch, name);
		writeAtomically(file, content);
		added.push(option, file);
		return file;
	};

	const chat = chooseFile('--chat-history-file', 'aider-chat.md', chatHistory(history));
	// This log is written on this machine alone, and does not turn analytics on.
	const events = chooseFile('--analytics-log', 'aider-events.jsonl');
	chooseFile('--input-history-file', 'aider-input');
	if (!hasOption(parsed, '--gitignore', '--no-gitignore')) {
		added.push('--no-gitignore');
	}

	return {
		command: [programOf(command), ...added, ...command.slice(1)],
		notes: {
			conversation: launch.conversation ?? randomUUID(),
			context: launch.contextFile,
			chat,
			chatOffset: String(sizeOf(chat)),
			events,
			eventsOffset: String(sizeOf(events)),
		},
	};
}

export const aider: Adapter = {
	name: 'aider',
	commands: [{name: 'aider'}],
	passThrough,
	isVerified: false,
	markers: [],
	loads: [],

	readCommand,
	start: startCommand,
	resume: resumeCommand,
	prepare,
	read: readAider,
};
