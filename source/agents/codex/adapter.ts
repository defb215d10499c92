// Codex skips hooks that the user has not approved, so it gets its context as developer instructions.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {parse as parseToml} from 'smol-toml';
import {ifPossible} from '../../system/failure.js';
import {parentsOf} from '../../system/files/paths.js';
import type {Adapter, AgentLaunch, Prepared} from '../adapter.js';
import {
	type Argument, findOption, hasOption, maxArgumentBytes, onlyOptions, programOf, withoutOptions,
} from '../command-line.js';
import {textAt, valueAt} from '../transcripts/json-fields.js';
import {textOfFile} from '../transcripts/locations.js';
import {
	configOverride, parseCommand, passThrough, readCommand, resumeCommand, startCommand, tomlString,
} from './command-line.js';
import {hooks} from './hooks.js';
import {carryPathRules} from './path-rules.js';
import {codexHome, findCodex, readCodex} from './transcript-files.js';

const instructionsKey = 'developer_instructions';
const firstKnownDaemonRelease = 177;

/** One for each folder from the one that Codex starts in up to the top of the checkout. */
function projectConfigFiles({root, directory}: AgentLaunch): string[] {
	const folders = ['', ...parentsOf(path.join(path.relative(root, directory), '.codex'))];
	return folders.toReversed().map(folder => path.join(root, folder, '.codex/config.toml'));
}

/** The settings files outside the project. The first that has a setting wins. */
function userConfigFiles(launch: AgentLaunch, parsed: readonly Argument[]): string[] {
	const files = [];
	const profile = findOption(parsed, '--profile')?.value;
	if (profile !== undefined) {
		files.push(path.join(codexHome(launch), `${profile}.config.toml`));
	}

	if (!hasOption(parsed, '--ignore-user-config')) {
		files.push(path.join(codexHome(launch), 'config.toml'));
	}

	return [...files, '/etc/codex/config.toml'];
}

const readConfig = (file: string) => parseToml(textOfFile(file) ?? '', {integersAsBigInt: 'asNeeded'});

/** All the settings that can be read. The first that has a setting wins. */
function readConfigs(launch: AgentLaunch, parsed: readonly Argument[]): unknown[] {
	const overrides = onlyOptions(parsed, ['--config']).toReversed();
	const passed = overrides.map(({value = ''}) => ifPossible(() => parseToml(value)));
	const files = [...projectConfigFiles(launch), ...userConfigFiles(launch, parsed)];
	return [...passed, ...files.map(file => ifPossible(() => readConfig(file)))];
}

/** The instructions that Codex would use without us: empty if there are none, and undefined if we cannot tell. */
function userInstructions(launch: AgentLaunch, parsed: readonly Argument[]): string | undefined {
	const passed = configOverride(parsed, instructionsKey);
	if (passed !== undefined) {
		return passed;
	}

	// Whether a project's file counts depends on trust, which is for Codex to judge.
	if (projectConfigFiles(launch).some(file => textOfFile(file)?.includes(instructionsKey))) {
		return undefined;
	}

	const files = userConfigFiles(launch, parsed);
	return ifPossible(() => {
		const values = files.map(file => valueAt(readConfig(file), instructionsKey));
		return textAt(values.find(value => value !== undefined)) ?? '';
	});
}

const instructionsSetting = (...paragraphs: string[]) =>
	`${instructionsKey}=${tomlString(paragraphs.filter(Boolean).join('\n\n'))}`;

const contextFileHint = 'The file named by $AIT_CONTEXT_FILE holds the current context of this attempt.';

/** Returns the option that adds the context to the user's instructions, or only a hint if the context is too long. */
function handOverContext(launch: AgentLaunch, parsed: readonly Argument[]): string[] {
	const context = textOfFile(launch.contextFile) ?? '';
	const instructions = userInstructions(launch, parsed);
	if (context === '' || instructions === undefined) {
		return [];
	}

	const inFull = instructionsSetting(instructions, context, contextFileHint);
	const hintOnly = instructionsSetting(instructions, `${contextFileHint} Read it first.`);
	const setting = [inFull, hintOnly].find(text => Buffer.byteLength(text) < maxArgumentBytes);
	return setting === undefined ? [] : ['-c', setting];
}

/** Releases from before the daemon refuse the option that turns it off. */
function hasDaemon({ask}: AgentLaunch): boolean {
	const version = /^codex\S* (?<major>\d+)\.(?<minor>\d+)/mu.exec(ask(['--version']))?.groups;
	const mayBeOlder = version?.major === '0' && Number(version.minor) < firstKnownDaemonRelease;
	return !mayBeOlder || ask(['--help']).includes('--no-daemon');
}

function prepare(launch: AgentLaunch): Prepared {
	const {parsed, exec, action, opensEarlier, continues} = parseCommand(launch.command);
	const program: Argument = {words: [programOf(launch.command)]};
	const settings = [...handOverContext(launch, parsed), ...carryPathRules(launch, readConfigs(launch, parsed))];
	const additions: Array<{after: Argument | undefined; words: string[]}> = [
		// Beside the user's last `-c`, so that ours neither loses to theirs nor hides those of an outer command.
		{after: findOption(parsed, '--config') ?? program, words: settings},
	];

	// The shared daemon would run commands in the environment of whichever session started it.
	const isInteractive = exec === undefined && action?.value !== 'review';
	if (isInteractive && !hasOption(parsed, '--no-daemon', '--remote', '--cloud') && hasDaemon(launch)) {
		additions.push({after: action ?? program, words: ['--no-daemon']});
	}

	// An old conversation would go on in its old folder, which may be the user's checkout.
	if (opensEarlier && !hasOption(parsed, '--cd', '--worktree')) {
		additions.push({after: exec ?? action, words: ['-C', launch.directory]});
	}

	// The attempt's own conversation takes the place of `--last`.
	let kept = parsed;
	if (continues === 'last' && launch.conversation !== undefined) {
		kept = withoutOptions(parsed, ['--last']);
		additions.push({after: action, words: [launch.conversation]});
	}

	const addedAfter = (argument: Argument) => additions.flatMap(({after, words}) => after === argument ? words : []);
	return {command: [program, ...kept].flatMap(argument => [...argument.words, ...addedAfter(argument)])};
}

export const codex: Adapter = {
	name: 'codex',
	commands: [{name: 'codex'}],
	passThrough,
	isVerified: true,
	markers: ['CODEX_THREAD_ID'],
	// In a subagent's commands, the thread is the subagent's and the session its parent's.
	conversationVariables: ['CODEX_SESSION_ID', 'CODEX_THREAD_ID'],
	loads: ['AGENTS.md'],

	readCommand,
	start: startCommand,
	resume: resumeCommand,
	prepare,
	read: readCodex,
	find: findCodex,
	hooks,
};
