// Repeats, for the workspace, the user's rules that name the checkout by its absolute path.
import path from 'node:path';
import {parentsOf} from '../../system/files/paths.js';
import {writeAtomically} from '../../system/files/write.js';
import type {AgentLaunch} from '../adapter.js';
import {
	type Argument, findOption, hasOption, onlyOptions,
} from '../command-line.js';
import {asAbsolute, missedInCopy, originsOf} from '../path-rules.js';
import {textsAt} from '../transcripts/json-fields.js';
import {
	agentFolder, jsonOfFile, parseSettings, pathsIn,
} from '../transcripts/locations.js';

const managedFolders = ['/etc/claude-code', '/Library/Application Support/ClaudeCode'];
const fileRule = /^(?<tool>Read|Edit|Write|MultiEdit|NotebookEdit|Glob|Grep)\((?<pattern>.+)\)$/su;

function settingsFiles(launch: AgentLaunch): string[] {
	const {checkout, root, directory} = launch;
	const folders = ['', ...parentsOf(path.join(path.relative(root, directory), '.claude'))];
	const ofProject = folders.flatMap(folder =>
		['settings.json', 'settings.local.json'].map(name => path.join(checkout, folder, '.claude', name)));
	const managed = managedFolders.flatMap(folder =>
		[path.join(folder, 'managed-settings.json'), ...pathsIn(path.join(folder, 'managed-settings.d'))]);
	return [...ofProject, path.join(agentFolder(launch, 'CLAUDE_CONFIG_DIR', '.claude'), 'settings.json'), ...managed];
}

/** `--settings` takes JSON or a file. `--disallowed-tools` takes rules with spaces or commas between them. */
function settingsInArguments({directory}: AgentLaunch, parsed: readonly Argument[]): unknown[] {
	const given = findOption(parsed, '--settings')?.value;
	const lists = onlyOptions(parsed, ['--disallowed-tools']).flatMap(({words}) => words);
	const settings: unknown[] = [{permissions: {deny: lists.flatMap(list => list.match(/\w+\([^)]*\)/gu) ?? [])}}];
	if (given !== undefined) {
		settings.push(parseSettings(given) ?? jsonOfFile(path.resolve(directory, given)));
	}

	return settings;
}

/** Patterns have gitignore's syntax. */
const escapeWildcards = (file: string) => file.replaceAll(/[*?[\]\\]/gu, String.raw`\$&`);

function patternsForWorkspace(pattern: string, launch: AgentLaunch, escape = (file: string) => file): string[] {
	const absolute = asAbsolute(pattern, launch);
	if (absolute === undefined) {
		return [];
	}

	return originsOf(launch).flatMap(origin =>
		missedInCopy(absolute, origin).map(rest => path.join(escape(origin.copy), rest)));
}

function rulesForWorkspace(rule: string, launch: AgentLaunch): string[] {
	const {tool, pattern} = fileRule.exec(rule)?.groups ?? {};
	if (tool === undefined || pattern === undefined) {
		// Such as `Bash(/home/me/app/deploy.sh:*)`.
		const moved = rule.replaceAll(`${launch.checkout}/`, () => `${launch.root}/`);
		return moved === rule ? [] : [moved];
	}

	// An absolute path has two slashes in front. With one, it starts at the project.
	const isFromProject = /^\/(?!\/)/u.test(pattern);
	const patterns = isFromProject ? [] : patternsForWorkspace(pattern, launch, escapeWildcards);
	return patterns.map(moved => `${tool}(/${moved})`);
}

/** Every set of settings that may apply to a run. */
export const readSettings = (launch: AgentLaunch, parsed: readonly Argument[]): unknown[] =>
	[...settingsFiles(launch).map(file => jsonOfFile(file)), ...settingsInArguments(launch, parsed)];

/** Returns the options that add the rules. They only ever forbid, or make Claude Code ask. */
export function carryPathRules(launch: AgentLaunch, parsed: readonly Argument[]): string[] {
	const settings = readSettings(launch, parsed);
	const listed = (...keys: string[]) => [...new Set(settings.flatMap(each => textsAt(each, ...keys)))];
	const rules = (kind: string) => listed('permissions', kind).flatMap(rule => rulesForWorkspace(rule, launch));
	const paths = (kind: string) =>
		listed('sandbox', 'filesystem', kind).flatMap(pattern => patternsForWorkspace(pattern, launch));

	const permissions = {deny: rules('deny'), ask: rules('ask')};
	const filesystem = {denyRead: paths('denyRead'), denyWrite: paths('denyWrite')};
	const asDenials = [
		...permissions.deny,
		...permissions.ask,
		...filesystem.denyRead.map(pattern => `Read(/${pattern})`),
		...filesystem.denyWrite.map(pattern => `Edit(/${pattern})`),
	];

	// Only the last `--settings` counts, so the user's own is left to stand. The other option can do nothing but deny.
	if (asDenials.length === 0 || hasOption(parsed, '--settings')) {
		return asDenials.map(rule => `--disallowed-tools=${rule}`);
	}

	const file = path.join(launch.scratch, 'claude-settings.json');
	writeAtomically(file, JSON.stringify({permissions, sandbox: {filesystem}}));
	return [`--settings=${file}`];
}
