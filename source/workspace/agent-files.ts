// The files in a project that agents obey: settings, rules, ignore files, MCP servers and instructions.
import fs from 'node:fs';
import path from 'node:path';
import {ifPossible} from '../system/failure.js';
import {canAccess, listDirectory, realPath} from '../system/files/read.js';
import {isCache} from './caches.js';

const folderNames = 'claude|codex|gemini|cursor|agents|copilot|opencode|github/copilot|github/hooks';
const agentFolder = new RegExp(String.raw`(?:^|/)\.(?:${folderNames})(?:/|$)`, 'iu');
const instructionNames = String.raw`CLAUDE|CLAUDE\.local|AGENTS|AGENTS\.override|GEMINI|copilot-instructions`;
const instructionFile = new RegExp(String.raw`(?:^|/)(?:(?:${instructionNames})\.md|\.cursorrules)$`, 'iu');
const openCodeFile = /(?:^|\/)opencode\.jsonc?$/iu;
const ignoreFile = /(?:^|\/)\.(?:claude|gemini|cursor|cursorindexing|aider)ignore$/iu;
const settingsFile = /(?:^|\/)\.(?:mcp\.json|aider\.(?:conf\.ya?ml|model\.settings\.yml|model\.metadata\.json))$/iu;

/** What agents write in their folders as they work. A project may be a home folder, or an agent's own home. */
const stateNames = new Set([
	'worktrees',
	'node_modules',
	'session-state',
	'projects',
	'sessions',
	'archived_sessions',
	'chats',
	'history',
	'file-history',
	'checkpoints',
	'todos',
	'shell-snapshots',
	'shell_snapshots',
	'session-env',
	'statsig',
	'cache',
	'tmp',
	'log',
	'logs',
	'debug',
	'auth.json',
	'.credentials.json',
	'oauth_creds.json',
]);

const stateEnding = /\.(?:jsonl|log|lock|pid|sqlite(?:-\w+)?)$/u;

/** A folder's path may end in a slash. */
export const isAgentFile = (file: string) =>
	[agentFolder, instructionFile, ignoreFile, settingsFile, openCodeFile].some(pattern => pattern.test(file));

/** Whether an agent's file can forbid or allow something, unlike one that only instructs. */
export const isConfining = (file: string) =>
	isAgentFile(file) && !instructionFile.test(file) && !/\.mdc?$|(?:^|\/)skills\//iu.test(file);

function isAgentState(entry: string): boolean {
	const folder = agentFolder.exec(entry);
	const [name = ''] = folder ? entry.slice(folder.index + folder[0].length).split('/') : [];
	return stateNames.has(name) || stateEnding.test(name);
}

/** Links are followed, since people link these files in from elsewhere. `above` holds the folders on the way. */
function walk(root: string, entry: string, above: readonly string[]): string[] {
	const location = path.join(root, entry);
	const stats = ifPossible(() => fs.statSync(location));
	if (!stats || isAgentState(entry) || path.basename(entry) === '.git' || isCache(root, entry)) {
		return [];
	}

	if (!stats.isDirectory()) {
		return stats.isFile() && entry.isWellFormed() && canAccess(location, fs.constants.R_OK) ? [entry] : [];
	}

	const folder = realPath(location) ?? location;
	if (above.includes(folder)) {
		return [];
	}

	const names = ifPossible(() => listDirectory(location)) ?? [];
	return names.flatMap(name => walk(root, path.join(entry, name), [...above, folder]));
}

/** The agents' files at or under those of `entries` that are agents' files or folders. */
export const agentFilesAmong = (root: string, entries: readonly string[]) =>
	entries.filter(entry => isAgentFile(entry)).flatMap(entry => walk(root, entry.replace(/\/$/u, ''), [root]));
